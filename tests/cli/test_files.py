"""`trace`, `table`, `analyse`, `assess`, `convert` and `check`, from real files."""

import io
import json
import math
import random
import sys

import pytest

from bsfield.cli import main
from bsfield_sim import Simulator
from tests.importers.damage import damaged
from tests.importers.formats import KIT, READINGS, SITE, TABLES, TRACES


class Desk:
    """A folder of files, and the command line."""

    def __init__(self, folder, capsys):
        self.folder, self._capsys = folder, capsys

    def file(self, name, text, encoding="utf-8"):
        (self.folder / name).write_bytes(text if isinstance(text, bytes) else text.encode(encoding))
        return self.folder / name

    def kit(self, text=KIT):
        self.file("af.csv", TABLES["af"])
        return self.file("kit.toml", text)

    def text(self, *words):
        return main(list(map(str, words))), self._capsys.readouterr().out

    def json(self, *words):
        status, printed = self.text(*words, "--json")
        return status, json.loads(printed)

    def analyse(self, *words, site=SITE):
        site_file = self.file("site.toml", site)
        return self.json("analyse", *words, "--site", site_file, "--kit", self.kit())


@pytest.fixture
def desk(tmp_path, capsys, monkeypatch):
    monkeypatch.setenv("BSFIELD_DEBUG", "1")
    return Desk(tmp_path, capsys)


def band(centre_mhz, head="Date,2026-06-01\nRBW,1 MHz\n", columns="Max hold (dBm)", levels="{}"):
    """A 20 MHz carrier at −40, which in an RBW of 1 MHz is −40 + 10 log(20 / 1.06) = −27.24."""
    rows = (
        f"{centre_mhz + step + 0.5}," + levels.format(-40 if -10 <= step < 10 else -90)
        for step in range(-50, 50)
    )
    return "\n".join([f"{head}Frequency (MHz),{columns}", *rows, ""])


def test_the_real_samples_give_their_expected_figures(desk, samples):
    expected = json.loads((samples / "expected.json").read_text(encoding="utf-8"))
    assert len(expected) == 28
    for name, figures in expected.items():
        status, found = desk.json("trace" if "unit" in figures else "table", samples / name)
        assert status == 0, name
        assert {key: found[key] for key in figures} == pytest.approx(figures, abs=6e-4), name


def test_the_real_fsh8_trace_is_no_max_hold_and_gives_clarify(desk, samples):
    status, point = desk.json(
        *("analyse", samples / "traces/rs-fsh8-gsm-umts-900-downlink.csv"),
        *("--site", samples / "example/site.toml", "--kit", samples / "example/kit.toml"),
    )
    powers_dbm = [carrier["power_dbm"] for carrier in point["carriers"]]
    assert powers_dbm == pytest.approx([-83.95, -90.16, -91.66], abs=0.05)
    assert point["total_mw_cm2"] == pytest.approx(1.03e-10, abs=0.005e-10)
    assert (status, point["limit_mw_cm2"], point["verdict"]) == (1, 0.45, "clarify")


@pytest.mark.parametrize("name", TRACES)
def test_trace_gives_the_first_traces_figures(desk, name):
    status, found = desk.json("trace", desk.file("t", TRACES[name]))
    keys = ("points", "start_hz", "stop_hz", "peak_level", "peak_hz")
    assert (status, [found[key] for key in keys]) == (0, [3, 900e6, 902e6, -40.25, 901e6])


def test_trace_lists_the_others_and_says_what_a_verdict_lacks(desk):
    path = desk.file("t.csv", TRACES["fieldfox"])
    status, text = desk.text("trace", path)
    assert status == 0
    for part in ("-40.25 dBm at 901 MHz", "`analyse` uses “SA Max Hold”", "--rbw"):
        assert part in text
    assert desk.json("trace", path, "--trace", "max")[1]["peak_level"] == -30


def test_a_long_traces_plot_keeps_its_one_narrow_peak(desk):
    rows = (f"{700 + n / 100},{-12.5 if n == 4321 else -90}\n" for n in range(10_000))
    assert "\n-12.5┤" in desk.text("trace", desk.file("t.csv", "MHz,dBm\n" + "".join(rows)))[1]


def test_table_plots_what_was_read(desk):
    path = desk.file("af.csv", TABLES["af"])
    status, text = desk.text("table", path)
    assert status == 0
    for part in ("antenna factor (dB/m)", "700–2000 MHz", "\n35.5┤", "\n26.5┤"):
        assert part in text
    assert "天線因子" in desk.text("table", path, "--lang", "zh-TW")[1]


def test_a_flat_table_is_plotted_on_a_big5_console(desk, monkeypatch):
    console = io.TextIOWrapper(io.BytesIO(), encoding="cp950", write_through=True)
    monkeypatch.setattr(sys, "stdout", console)
    assert main(["table", str(desk.file("pad.csv", "MHz,Loss\n700,10\n900,10\n"))]) == 0
    assert b"10.00+****" in console.buffer.getvalue()


def test_table_asks_for_the_kind_of_a_bare_table_and_says_what_it_inferred(desk):
    path = desk.file("bare.csv", "700,1\n900,2\n")
    assert desk.json("table", path)[0] == 2
    status, found = desk.json("table", path, "--kind", "loss")
    assert (status, found["kind"], found["first_db"], found["last_db"]) == (0, "loss", 1, 2)
    assert "MHz was taken" in found["warnings"][0]


def test_analyse_makes_one_point_of_a_file_for_each_band(desk):
    """The table gives 26.5 + 2.75 × 68 / 300 dB/m at 768 MHz, 29.25 + 6.25 × 0.84 at 1840."""
    status, point = desk.analyse(desk.file("a.csv", band(768)), desk.file("b.csv", band(1840)))
    fields_dbuv_m = [-27.243 + 107 + factor_db + 1.2 for factor_db in (27.123, 34.5)]
    total_mw_cm2 = sum((10 ** (field / 20) / 1e6) ** 2 / 3770 for field in fields_dbuv_m)
    assert point["total_mw_cm2"] == pytest.approx(total_mw_cm2, rel=1e-3)
    assert (status, point["limit_mw_cm2"], point["verdict"]) == (0, 0.35, "pass")
    assert (point["kit_checked_on"], point["duration_s"]) == ("2026-06-01", None)


def test_analyse_prefers_max_hold_aloud_and_an_option_picks_another(desk):
    two = {"columns": "Clear write (dBm),Max hold (dBm)", "levels": "{0},{0}"}
    files = [desk.file(f"{mhz}.csv", band(mhz, **two)) for mhz in (768, 1840)]
    status, point = desk.analyse(*files)
    assert status == 0
    assert any("max-hold trace “Max hold (dBm)” was used" in text for text in point["warnings"])
    status, point = desk.analyse(*files, "--trace", "clear")
    assert (status, point["verdict"]) == (1, "clarify")


def test_analyse_gives_no_verdict_until_unit_and_rbw_are_supplied(desk):
    files = [desk.file(f"{mhz}.csv", band(mhz, "", "Level")) for mhz in (768, 1840)]
    status, refusal = desk.analyse(*files, "--on", "115/06/01")
    assert (status, refusal["error"].count("--unit"), refusal["error"].count("--rbw")) == (2, 2, 2)
    status, point = desk.analyse(*files, "--on", "115/06/01", "--unit", "dBµV", "--rbw", "1 MHz")
    assert point["carriers"][0]["power_dbm"] == pytest.approx(-27.243 - 107, abs=1e-3)
    assert sum("taken on trust" in text for text in point["warnings"]) == 4


def test_an_option_overrules_nothing_that_the_file_states(desk):
    point = desk.analyse(desk.file("a.csv", band(768)), "--rbw", "3 MHz", "--unit", "dBuV")[1]
    assert point["carriers"][0]["power_dbm"] == pytest.approx(-27.243, abs=1e-3)
    per_hertz = desk.file("b.csv", band(768, columns="PSD (dBm/Hz)"))
    assert desk.analyse(per_hertz, "--unit", "dBm")[0] == 2


def test_a_foreign_serial_number_gives_no_point_and_no_job(desk):
    path = desk.file("a.csv", "Serial,555555\n" + band(768))
    status, refusal = desk.analyse(path, "--point", "P1", "--job", desk.folder / "job")
    assert (status, refusal["valid"]) == (1, False)
    assert "555555" in refusal["problems"][0]
    assert not (desk.folder / "job").exists()


def test_an_analysed_point_is_kept_in_the_job_and_verifies(desk):
    head = "Date,06/07/2026\nRBW,1 MHz\n"
    files = [desk.file(f"{mhz}.csv", band(mhz, head)) for mhz in (768, 1840)]
    job = desk.folder / "job.bsfield"
    assert desk.analyse(*files, "--job", job)[0] == 2
    point = desk.analyse(*files, "--job", job, "--point", "頂樓")[1]
    (stored,) = desk.json("show", job)[1]["points"]
    assert (stored["point"], stored["total_mw_cm2"]) == ("頂樓", point["total_mw_cm2"])
    assert desk.json("verify", job)[1]["intact"]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["plain", "fsh", "xseries", "rtl_power"])
def test_no_damaged_trace_takes_analyse_or_its_plot_to_a_traceback(desk, name):
    site = 'id = "S"\n[[carriers]]\nname = "A"\ncentre = "901 MHz"\nbandwidth = "1 MHz"\n'
    options, rng = ("--on", "2026-06-01", "--unit", "dBm", "--rbw", "1 MHz"), random.Random(name)
    for _round in range(12):
        path = desk.file("t.csv", damaged(TRACES[name].replace("123456", "101234").encode(), rng))
        assert desk.analyse(path, *options, site=site)[0] in (0, 1, 2)
        assert desk.text("trace", path)[0] in (0, 2)


def test_assess_gives_a_verdict_and_its_status(desk):
    """120.95 and 122.3 dBµV/m are 1.1156 and 1.3032 V/m."""
    status, found = desk.json("assess", desk.file("r.csv", READINGS, "cp950"))
    (point,) = found["points"]
    assert point["total_mw_cm2"] == pytest.approx((1.1156**2 + 1.3032**2) / 3770, rel=1e-3)
    assert (status, found["verdict"], point["limit_mw_cm2"]) == (0, "pass", 0.35)
    status, text = desk.text("assess", desk.file("r.csv", READINGS.replace("-12", "20")))
    assert (status, text.splitlines()[-1]) == (1, "Power density: Fail")
    assert desk.json("assess", desk.file("r.csv", READINGS.replace("-12", "")))[0] == 2


@pytest.mark.parametrize(
    ("options", "factor_db", "field_dbuv_m"),
    [
        (["-20 dBm", "--antenna-factor", "33", "--cable-loss", "2"], 33, 122),
        (["-20 dBm", "--gain", "6"], 60 - 6 - 29.8, 111.2),
        (["-20 dBm", "--gain", "6", "--impedance", "75"], 60 - 6 - 31.54, 111.21),
        (["87 dBµV", "--antenna-factor", "33", "--impedance", "75"], 33, 120),
    ],
)
def test_convert_follows_the_regulations_constants(desk, options, factor_db, field_dbuv_m):
    status, found = desk.json("convert", "--frequency", "1 GHz", "--power", *options)
    field_v_m = 10 ** (field_dbuv_m / 20) / 1e6
    keys = ("antenna_factor_db", "field_dbuv_m", "field_v_m", "density_mw_cm2", "limit_mw_cm2")
    expected = [factor_db, field_dbuv_m, field_v_m, field_v_m**2 / 3770, 1000 / 2000]
    assert (status, [found[key] for key in keys]) == (0, pytest.approx(expected))


@pytest.mark.parametrize(
    "options",
    [
        ["-20 dBm"],
        ["-20", "--gain", "6"],
        ["-20 dBm", "--gain", "6", "--antenna-factor", "33"],
        ["-20 dBm", "--gain", "6", "--cable-loss", "-2"],
        ["-20 dBm", "--gain", "6", "--impedance", "60"],
    ],
)
def test_convert_refuses_what_is_missing_or_ambiguous(desk, options):
    assert desk.json("convert", "--frequency", "1 GHz", "--power", *options)[0] == 2


@pytest.mark.parametrize(
    ("day", "status", "warnings"), [("2026-06-01", 0, 0), ("116/03/01", 0, 3), ("2027-03-02", 1, 0)]
)
def test_check_counts_the_due_date_and_warns_before_it(desk, day, status, warnings):
    code, found = desk.json("check", desk.kit(), "--on", day)
    assert (code, found["valid"], len(found["warnings"])) == (status, not status, warnings)


def test_check_holds_the_tables_against_a_site(desk):
    site = desk.file("site.toml", SITE.replace("1840 MHz", "2140 MHz"))
    status, text = desk.text("check", desk.kit(), "--on", "2026-06-01", "--site", site)
    assert status == 1
    assert "af.csv covers 700–2000 MHz, but carrier B-1800 is at 2140 MHz" in text


def test_check_asks_the_analyser_for_its_serial_number(desk):
    with Simulator("rs-fsv", speed=math.inf) as simulator:
        options = ("--on", "2026-06-01", "--resource", simulator.resource)
        assert desk.json("check", desk.kit(), *options)[0] == 1
        assert desk.json("check", desk.kit(KIT.replace("101234", "SIM0001")), *options)[0] == 0
