import json
import math
from unittest.mock import Mock

import pytest
import pyvisa

from bsfield.cli import main
from bsfield_sim import Simulator


@pytest.fixture(autouse=True)
def search(monkeypatch):
    search = Mock(return_value=("ASRL3::INSTR",))
    monkeypatch.setattr(pyvisa.ResourceManager, "list_resources", search)
    return search


@pytest.fixture
def analyser():
    with Simulator("rs-fsh", speed=math.inf) as simulator:
        yield simulator


@pytest.fixture
def doctor(capsys):
    def run(*arguments):
        status = main(["doctor", *map(str, arguments), "--json"])
        return status, json.loads(capsys.readouterr().out)

    return run


def outcomes(report):
    return {check["name"]: check["outcome"] for check in report["checks"]}


def test_with_no_resource_only_the_laptop_is_checked(doctor, search):
    status, report = doctor()
    assert status == 0
    assert list(outcomes(report)) == ["system", "backend", "serial", "folder", "pdf"]
    assert (report["identity"], report["commands"], report["found"]) == (None, [], None)
    search.assert_not_called()


def test_instruments_are_looked_for_when_asked(doctor):
    assert doctor("--search")[1]["found"] == ["ASRL3::INSTR"]


def test_a_settings_folder_that_cannot_be_made_fails(doctor, tmp_path):
    (tmp_path / "home").write_bytes(b"")
    status, report = doctor()
    assert (status, outcomes(report)["folder"]) == (3, "failed")


def test_a_saved_transcript_replays_with_the_instrument_off(doctor, analyser, tmp_path):
    status, live = doctor("--resource", analyser.resource, "--save", tmp_path / "fsh.json")
    analyser.stop()
    assert (status, live["driver"], live["simulated"]) == (0, "rs-fsh", True)
    assert outcomes(live)["trace_format"] == "ok"
    assert {c["text"]: c["reply"] for c in live["commands"]}["DET?"] == "RMS"
    assert doctor("--replay", tmp_path / "fsh.json") == (0, live)


def test_a_failure_is_status_3_and_its_transcript_is_saved(doctor, analyser, tmp_path):
    analyser.command("SIM:FAULT no-rms")
    status, report = doctor("--resource", analyser.resource, "--save", tmp_path / "fsh.json")
    assert (status, outcomes(report)["setup"]) == (3, "failed")
    assert doctor("--replay", tmp_path / "fsh.json")[0] == 3


def test_an_instrument_that_is_off_fails_at_the_link(doctor, analyser):
    analyser.stop()
    status, report = doctor("--resource", analyser.resource)
    assert (status, outcomes(report)["link"]) == (3, "failed")


def test_saving_never_overwrites_another_kind_of_file(doctor, analyser, tmp_path):
    job = tmp_path / "roof.job"
    job.write_bytes(b"SQLite format 3")
    assert doctor("--resource", analyser.resource, "--save", job)[0] == 2
    assert job.read_bytes() == b"SQLite format 3"


@pytest.mark.parametrize(
    ("arguments", "told"),
    [
        (["--resource", "my analyser"], "not an instrument's address"),
        (["--backend", "@nothing"], "cannot be loaded"),
        (["--save", "a.json"], "Give --resource"),
        (["--replay", "absent.json"], "absent.json"),
        (["--profile", "absent.toml"], "absent.toml"),
        (["--replay", "a.json", "--resource", "analyser"], "either"),
    ],
)
def test_bad_input_is_status_2(doctor, arguments, told):
    status, report = doctor(*arguments)
    assert status == 2
    assert told in report["error"]


def test_the_table_is_in_chinese_and_says_that_it_is_simulated(analyser, capsys):
    assert main(["doctor", "--resource", analyser.resource, "--lang", "zh-TW"]) == 0
    printed = capsys.readouterr().out
    for text in ("TRAC:DATA? TRACE1", "與 ASCII 軌跡一致", "模擬"):
        assert text in printed
