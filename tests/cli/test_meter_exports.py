"""A Narda SRM's exports through `trace` and `analyse`, and the options that settle a file."""

import pytest

from tests.cli.test_files import Desk
from tests.importers.formats import KIT, READINGS, SRM_SERVICES, SRM_SPECTRUM, pattern


@pytest.fixture
def desk(tmp_path, capsys, monkeypatch):
    monkeypatch.setenv("BSFIELD_DEBUG", "1")
    return Desk(tmp_path, capsys)


def spectrum(overdriven="NO,NO,NO"):
    """0.5 V/m in each 1 MHz of both carriers: 20 × 0.25 / (1.06 × 2) = 2.358 (V/m)² in each."""
    head = SRM_SPECTRUM.partition("900000000")[0].replace("NO,NO,NO", overdriven)
    levels = {f: 0.5 if 758 <= f < 778 or 1830 <= f < 1850 else 1e-3 for f in range(700, 1900)}
    return head + "".join(f"{f}500000,{v / 2},{v},{v / 3}\n" for f, v in levels.items())


def test_a_spectrum_is_field_strength_from_its_maximum_and_marked_unconfirmed(desk):
    status, point = desk.analyse(desk.file("srm.csv", spectrum()))
    assert (status, point["total_mw_cm2"]) == (0, pytest.approx(2 * 2.358 / 3770, rel=1e-3))
    assert point["carriers"][0]["antenna_factor_db"] is None
    assert any("unconfirmed" in warning for warning in point["warnings"])
    assert desk.analyse(desk.file("srm.csv", spectrum("NO,YES,NO")))[1]["verdict"] == "clarify"
    shown = desk.json("trace", desk.file("srm.csv", SRM_SPECTRUM), "--trace", "max")[1]
    assert (shown["unit"], shown["peak_level"], shown["rbw_hz"]) == ("dBuV/m", 120, 2e6)


def test_the_whole_of_a_service_counts_for_the_carrier_in_it(desk):
    job = desk.folder / "roof.bsjob"
    status, point = desk.analyse(desk.file("srm.csv", SRM_SERVICES), "--point", "P1", "--job", job)
    assert [carrier["field_v_m"] for carrier in point["carriers"]] == pytest.approx([3, 4])
    assert (status, point["total_mw_cm2"]) == (0, pytest.approx(25 / 3770))
    assert desk.json("verify", job)[1]["intact"]
    assert desk.text("report", job, "--out", desk.folder / "roof.pdf")[0] in (0, 1)
    assert "700 DL" in desk.text("trace", desk.folder / "srm.csv")[1]


@pytest.mark.parametrize(
    ("old", "new", "verdict"),
    [
        ("DL;4", "DL;37", "fail"),
        ("2;758000000", "2;770000000", "clarify"),
        ("88000000;108000000;FM;0,5", "930000000;960000000;900 DL;37", "clarify"),
        ("803000000", "1000000000", "clarify"),
        ("DL;3", "DL;0,01", "clarify"),
        ("Max [", "Act [", "clarify"),
    ],
)
def test_a_table_of_services_supports_no_pass_in_doubt(desk, old, new, verdict):
    assert desk.analyse(desk.file("s.csv", SRM_SERVICES.replace(old, new)))[1]["verdict"] == verdict


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (SRM_SPECTRUM.replace("MR [V/m]", "MR [%]"), "not stated to be field strength"),
        (SRM_SPECTRUM.replace("Max,", "Max [W/m²],"), "not stated to be field strength"),
        (SRM_SPECTRUM.replace("902000000", "903000000"), "one step"),
        (SRM_SPECTRUM.replace("NO,NO,NO", "?1"), "neither YES nor NO"),
        ("Axis,X\n" + SRM_SPECTRUM, "one axis of three"),
        ("Fmax [Hz],910000000\n" + SRM_SPECTRUM, "cut short"),
        (SRM_SERVICES.replace("108000000", "760000000"), "overlap"),
        (SRM_SERVICES.replace("DL;3", "DL;"), "row 5"),
    ],
    ids=lambda value: value[-20:],
)
def test_an_export_that_does_not_fit_is_refused(desk, text, cause):
    status, said = desk.json("trace", desk.file("srm.csv", text))
    assert (status, cause in str(said)) == (2, True), said


def test_the_frequency_unit_is_settled_by_an_option_or_in_the_kit(desk):
    table = desk.file("loss.csv", "Frequency,Loss\n9000,1\n100000000,2\n")
    assert desk.json("table", table)[0] == 2
    assert desk.json("table", table, "--frequency-unit", "Hz")[1]["stop_hz"] == 1e8
    trace = desk.file("trace.csv", "Frequency,Level (dBm)\n9000,-50\n100000000,-60\n")
    assert desk.json("trace", trace, "--frequency-unit", "khz")[1]["start_hz"] == 9e6
    kit = KIT.replace('"1.2 dB"', '"loss.csv"')
    assert "cables.frequency_unit" in str(desk.json("check", desk.kit(kit))[1])
    settled = desk.kit(kit + 'frequency_unit = "kHz"\n')
    assert desk.json("check", settled, "--on", "2026-06-01")[1]["valid"]


def test_assess_says_that_it_left_out_a_row_of_totals(desk):
    point = desk.json("assess", desk.file("r.csv", READINGS + "Total,,2608,,,\n"))[1]["points"][0]
    assert len(point["carriers"]) == 2
    assert "r.csv, row 4: This is taken for a row of totals" in str(point["warnings"])


def test_pattern_gives_its_figures(desk):
    path = desk.file("panel.pln", pattern())
    wanted = {"frequency_hz": 1840e6, "gain_dbi": 17.15, "tilt_deg": 6}
    wanted |= {"horizontal_beamwidth_deg": 60, "vertical_beamwidth_deg": 8}
    assert wanted.items() <= desk.json("pattern", path)[1].items()
    assert "17.15 dBi" in desk.text("pattern", path)[1]
