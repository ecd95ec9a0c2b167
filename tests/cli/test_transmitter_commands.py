"""`eirp` and `emissions`, on the demo site, whose radios give 5 W."""

import io
import json
import math
import shlex

import pytest

from bsfield.cli import main
from bsfield.rf.profiles import PROFILES
from bsfield_sim import Simulator
from tests.transmitter import mask_trace

SITE = ["--site", str(PROFILES / "demo/site.toml"), "--carrier", "A-1800"]
DEMO = [*SITE, "--kit", str(PROFILES / "demo/kit.toml")]
PORT = "--power 5W --attenuator 40"


@pytest.fixture
def run(capsys, monkeypatch, tmp_path):
    """The exit status, the JSON or the text, and the messages."""
    monkeypatch.chdir(tmp_path)

    def command(line, *more, keys=""):
        monkeypatch.setattr("sys.stdin", io.StringIO(keys))
        status = main([*shlex.split(line), *more])
        out, err = capsys.readouterr()
        return status, json.loads(out) if "--json" in line else out, err

    return command


@pytest.fixture
def radio():
    with Simulator(speed=math.inf) as simulator:
        simulator.command('SIM:PORT COND;PORT:CARR "A-1800";CABL ON')
        yield simulator


def test_eirp_of_the_forms_sum(run):
    status, found, _err = run(
        "eirp --json --power '46 dBm' --gain 17 --feeder-loss 6 --feeder-length 30 "
        "--connector-loss 0.1 --connectors 4 --technology lte --bandwidth '20 MHz'"
    )
    assert (status, found["verdict"], found["exempt"]) == (0, "pass", False)
    assert (found["eirp_dbm"], found["judged_dbm"]) == pytest.approx((60.8, 55.237), abs=0.001)


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("--power 46dBm --gain 17", (1, "fail", False, 63)),
        ("--power 2W --gain 10", (0, "pass", True, 43.01)),
        ("--read 57dBm", (0, "pass", False, 57)),
        (
            "--power 40dBm --gain 17 --feeder-loss 5 --feeder-length 40 --feeder-length 20",
            (0, "pass", False, 56),
        ),
    ],
)
def test_exit_status_follows_the_verdict(run, options, expected):
    status, found, _err = run(f"eirp --json {options}")
    assert (status, found["verdict"], found["exempt"], round(found["eirp_dbm"], 2)) == expected


def test_text_shows_both_figures_and_never_rounds_onto_the_limit(run):
    out = run("eirp --power 46dBm --gain 16 --technology LTE --bandwidth 20MHz")[1]
    assert all(words in out for words in ("62.00", "56.44", "Only the figure in 5 MHz"))
    assert "EIRP 57.001 dBm，限值 57 dBm：不符合" in run("eirp --lang zh-TW --read 57.001dBm")[1]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("eirp --gain 17", "--power: This is missing"),
        ("eirp --power 46 --gain 17", "--power: Cannot read"),
        ("eirp --power 46dBm", "--gain: This is missing"),
        ("eirp --power 46dBm --gain nan", "--gain: Cannot read"),
        ("eirp --power 46dBm --gain 17 --feeder-loss 6", "--feeder-length: This is missing"),
        ("eirp --power 46dBm --gain 17 --feeder-loss -6 --feeder-length 9", "--feeder-loss: It"),
        ("eirp --power 46dBm --gain 17 --connector-loss 1 --connectors 1.5", "whole number"),
        ("eirp --power 46dBm --gain 17 --feeder-loss 1;2;3 --feeder-length 1;2", "each of the 3"),
        ("eirp --power 46dBm --gain 17 --technology LTE", "together"),
        ("eirp --power 46dBm --gain 17 --technology 5G", "LTE, NR, UMTS, GSM"),
        ("eirp --power 46dBm --gain 17 --table none.csv", "--table:"),
        ("eirp --read 50dBm --gain 17", "--gain: It has no use"),
        ("eirp --distance 40", "--resource: This is missing"),
        ("eirp --read 50dBm --job new.bsjob", "no job file"),
        (f"emissions {PORT}", "either saved traces"),
        ("emissions t.csv --power 5W", "--attenuator: This is missing"),
        (f"emissions t.csv {PORT} --domain aclr", "mask, spurious"),
    ],
)
def test_bad_input_says_which_option(run, line, words):
    status, out, err = run(line)
    assert (status, out, words in err) == (2, "", True), err


def test_all_four_methods_go_into_a_job_that_verifies(run, radio, tmp_path):
    (tmp_path / "t.csv").write_text("Set (dBm),Actual (dBm)\n36,36.5\n38,38.5\n", encoding="utf-8")
    live = ["--resource", radio.resource]
    results = [
        run(f"eirp --json --job j.bsjob {PORT} --gain 15 --connected", *DEMO, *live),
        run("eirp --json --job j.bsjob --carrier A-700 --power 37dBm --gain 15 --table t.csv"),
        run("eirp --json --job j.bsjob --site DEMO-001 --carrier A-3500 --read 60dBm"),
    ]
    radio.command("SIM:PORT ANT")
    results.append(run("eirp --json --job j.bsjob --carrier A-2600 --distance 9.8", *live))
    assert [(status, found["method"]) for status, found, _err in results] == [
        (0, "port"),
        (0, "setting"),
        (0, "read"),
        (1, "air"),
    ]
    assert [found["eirp_dbm"] for _s, found, _e in results[:2]] == pytest.approx(
        [52, 52.5], abs=0.1
    )
    assert "near field" in results[3][2]
    status, shown, _err = run("eirp --json --job j.bsjob")
    assert (status, len(shown["carriers"]), len(shown["missing"])) == (1, 4, 8)
    assert "Not done" in run("eirp --job j.bsjob")[1]
    assert run("verify j.bsjob --json")[1]["intact"]


def test_port_is_not_swept_before_enter_nor_ever_through_too_small_an_attenuator(run, radio):
    live = [*DEMO, "--resource", radio.resource]
    status, _out, err = run("eirp --power 5W --attenuator 20 --gain 15 --connected", *live)
    assert (status, "Do not connect it" in err) == (2, True)
    status, _out, err = run(f"eirp {PORT} --gain 15", *live)
    assert (status, "That is safe" in err, "--connected" in err) == (2, True, True)
    assert not any("TRAC? " in message or "DATA?" in message for message in radio.received)
    status, out, err = run(f"eirp {PORT} --gain 15", *live, keys="\n\n")
    assert (status, "SIMULATED" in out, "disconnect the port" in err) == (0, True, True)


def test_faulty_radio_is_shown_over_its_mask(run, radio):
    live = [*DEMO, "--resource", radio.resource]
    status, clean, _err = run(f"emissions --json {PORT} --connected", *live)
    assert (status, clean["verdict"], clean["untested"], clean["simulated"]) == (
        0,
        "pass",
        [],
        True,
    )
    radio.command("SIM:PORT:TRAN FAULTY")
    status, out, _err = run(f"emissions {PORT} --connected --job j.bsjob", *live)
    assert (status, "▓▓▓" in out, "3GPP TS 36.104 Category A" in out) == (1, True, True)
    (test,) = run("emissions --json --job j.bsjob")[1]["tests"]
    assert test["worst"]["margin_db"] == pytest.approx(-10, abs=0.4)


def test_saved_trace_is_judged_kept_and_needs_a_valid_kit(run, tmp_path):
    trace = mask_trace(tones=[(1870, -12)])
    rows = (f"{hz:.0f},{db:.3f}" for hz, db in zip(trace.frequencies_hz, trace.levels, strict=True))
    text = "\n".join(["Frequency (Hz),Level (dBm)", *rows])
    (tmp_path / "t.csv").write_text(text, encoding="utf-8")
    line = "emissions t.csv --json --power 40W --attenuator 40 --no-cable"
    assert "--rbw" in run(line, *DEMO)[2]
    assert run(f"{line} --rbw 20kHz --on 1999-01-01", *DEMO)[1]["valid"] is False
    status, found, _err = run(f"{line} --rbw 20kHz --job j.bsjob", *DEMO)
    assert (status, found["verdict"]) == (1, "fail")
    assert found["worst"]["margin_db"] == pytest.approx(-1, abs=0.05)
    assert found["worst"]["frequency_hz"] == pytest.approx(1870e6, abs=0.1e6)
    assert run("verify j.bsjob --json")[1]["intact"]
