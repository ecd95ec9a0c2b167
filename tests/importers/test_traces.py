import csv
import io
from datetime import date

import pytest

from bsfield.errors import InputError
from bsfield.importers import size_limits as limits
from bsfield.importers.traces import choose_trace, read_traces
from bsfield.importers.traces.vocabulary import detector_of
from bsfield.rf.trace import Detector, TraceMode
from tests.importers.formats import TABLES, TRACES

SWEEP = ([900e6, 901e6, 902e6], [-60.5, -40.25, -55.75])
MARCH_4, MARCH_24 = date(2026, 3, 4), date(2026, 3, 24)


def points(trace):
    return trace.frequencies_hz.tolist(), trace.levels.tolist()


def notes(trace):
    return " ".join(map(str, trace.notes))


def changed(name, old, new):
    assert old in TRACES[name]
    return TRACES[name].replace(old, new)


@pytest.mark.parametrize("name", TRACES)
@pytest.mark.parametrize(("encoding", "line_end"), [("utf-8", "\n"), ("utf-16", "\r\n")])
def test_each_format_is_told_by_content_and_gives_the_sweep(file, name, encoding, line_end):
    path = file(TRACES[name].replace("\n", line_end), "no-extension", encoding)
    assert points(read_traces(path)[0]) == SWEEP


@pytest.mark.parametrize(
    ("name", "unit", "rbw_hz", "detector", "mode", "day", "serial"),
    [
        ("fsh", "dBm", 3e5, "rms", "max_hold", date(2026, 4, 3), "123456/004"),
        ("fph", "dBuV/m", 3e5, "peak", "clear_write", MARCH_24, "123456/002"),
        ("rs_ascii", "dBm", 3e5, "rms", "max_hold", MARCH_4, None),
        ("fieldfox", "dBm", None, None, "clear_write", MARCH_4, "MY00000001"),
        ("xseries", "dBm", 3e5, "rms", "max_hold", None, None),
        ("n9344", "dBm", 3e5, "average", "max_hold", MARCH_24, "CN00000002"),
        ("n9340", "dBm", 3e5, None, "max_hold", None, None),
        ("esa", "dBm", 3e5, None, None, MARCH_24, "US00000003"),
        ("anritsu", "dBm", 3e5, None, None, MARCH_4, "1000004"),
        ("anritsu_csv", "dBm", 3e5, None, None, MARCH_4, "1000004"),
        ("rigol", "dBm", None, None, None, None, None),
        ("tektronix", "dBm", 3e5, "rms", "max_hold", MARCH_24, None),
        ("tinysa", "dBm", 3e5, None, "clear_write", MARCH_4, None),
        ("rtl_power", "dB", None, None, "clear_write", MARCH_4, None),
        ("plain", "dBm", 3e5, "rms", "max_hold", None, None),
    ],
)
def test_settings_come_from_the_file(file, name, unit, rbw_hz, detector, mode, day, serial):
    t = read_traces(file(TRACES[name]))[0]
    assert (t.unit, t.rbw_hz, t.detector, t.mode) == (unit, rbw_hz, detector, mode)
    assert (t.taken_on, t.serial, t.offset_db) == (day, serial, 0)
    assert t.transducer == ("Probe-1" if name == "fph" else None)


@pytest.mark.parametrize("name", [name for name in TRACES if name not in ("rs_ascii", "anritsu")])
@pytest.mark.parametrize(("delimiter", "quoting"), [(",", 1), (";", 0), ("\t", 0)])
def test_a_trace_saved_again_by_a_spreadsheet_reads_the_same(file, name, delimiter, quoting):
    rows = [line.split(",") for line in TRACES[name].replace("\0", "").splitlines()]
    width, text = max(map(len, rows)), io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, quoting=quoting)
    writer.writerows(row + [""] * (width - len(row)) for row in rows)
    before, after = (read_traces(file(t))[0] for t in (TRACES[name], text.getvalue()))
    assert points(after) == SWEEP
    for setting in ("unit", "rbw_hz", "detector", "mode", "serial", "taken_on"):
        assert getattr(after, setting) == getattr(before, setting)


@pytest.mark.parametrize(
    ("text", "offset_db"),
    [
        (changed("fsh", "Ref Offset,0.0", "Ref Offset,-6.5"), -6.5),
        (changed("rs_ascii", "Level Offset;0.0", "Level Offset;10.0").replace(".", ","), 10),
        (changed("n9340", "Offset\0,0.0", "Offset\0,3.0"), 3),
        (changed("xseries", "Offset,0\nExternal Gain,0", "Offset,3\nExternal Gain,20"), -17),
    ],
    ids=["fsh", "rs_ascii", "n9340", "xseries"],
)
def test_offset_is_what_the_analyser_added(file, text, offset_db):
    assert read_traces(file(text))[0].offset_db == offset_db


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("rs_ascii", "Transducer;OFF", "Transducer;horn"),
        ("n9344", "Corrections,OFF", "Corrections,ON"),
        ("xseries", "Math,Off", "Math,LogDiff"),
        ("anritsu", "OFFSET=0.0", "OFFSET=10.0"),
    ],
)
def test_a_correction_of_unknown_size_is_reported(file, name, old, new):
    trace = read_traces(file(changed(name, old, new)))[0]
    assert trace.transducer
    assert trace.offset_db == 0


@pytest.mark.parametrize(
    ("name", "old", "new", "unit"),
    [
        ("anritsu", "UNITS=0", "UNITS=3", None),
        ("esa", "dBm", "   ", None),
        ("n9340", "Mode\0,OFF", "Mode\0,ON", "dBm/Hz"),
        ("rs_ascii", "dBm", "dB\ufffdV", "dBuV"),
        ("tektronix", "dBm", "dBuVPerMeter", "dBuV/m"),
        ("plain", "(dBm)", "[dB(µV/m)]", "dBuV/m"),
        ("plain", "(dBm)", "(dBm/MHz)", "dBm/MHz"),
        ("plain", " (dBm)", "", None),
    ],
)
def test_a_unit_is_spelt_in_ascii_and_never_guessed(file, name, old, new, unit):
    assert read_traces(file(changed(name, old, new)))[0].unit == unit


def test_a_western_micro_sign_is_not_taken_for_big5(file):
    assert read_traces(file(changed("fsh", "dBm", "dBµV"), encoding="cp1252"))[0].unit == "dBuV"


def test_a_microwatt_is_minus_30_dbm(file):
    (trace,) = read_traces(file("Frequency (MHz),Power (W)\n900,1e-6\n901,1e-3\n"))
    assert (trace.unit, trace.levels.tolist()) == ("dBm", pytest.approx([-30, 0]))


def test_a_6_db_filter_has_three_quarters_of_its_rbw_as_noise_bandwidth(file):
    trace = read_traces(file(changed("xseries", "BW,3dB", "BW,6dB")))[0]
    assert trace.noise_bandwidth_ratio == pytest.approx(1.0645 / 2**0.5, abs=1e-3)
    assert read_traces(file(TRACES["tektronix"]))[0].noise_bandwidth_ratio == 315 / 300


@pytest.mark.parametrize(
    ("label", "detector"),
    [
        ("Min Peak", Detector.MINIMUM),
        ("NegPeak", Detector.MINIMUM),
        ("-Peak", Detector.MINIMUM),
        ("+Peak", Detector.PEAK),
        ("QUASIPEAK", Detector.PEAK),
        ("CISPR RMS", Detector.AVERAGE),
        ("Avg (of logs)", Detector.AVERAGE),
        ("AVERAGE", Detector.AVERAGE),
        ("Sample", Detector.SAMPLE),
        ("Auto", None),
    ],
)
def test_detectors_are_classed_by_how_they_read_noise(label, detector):
    assert detector_of(label) is detector


def test_an_ambiguous_date_is_not_used_and_says_so(file):
    (trace,) = read_traces(file(changed("fph", "3/24/2026", "3/4/2026")))
    assert trace.taken_on is None
    assert trace.possible_days == (MARCH_4, date(2026, 4, 3))
    assert "could be any of" in notes(trace)


def test_max_hold_is_preferred_and_said_and_blank_traces_are_skipped(file):
    traces = read_traces(file(TRACES["fieldfox"]))
    assert [trace.name for trace in traces] == ["SA Clear-Write", "SA Max Hold"]
    assert choose_trace(traces).levels.tolist() == [-50, -30, -45]
    assert "max-hold trace “SA Max Hold”" in notes(choose_trace(traces))
    assert choose_trace(traces, "clear") is choose_trace(traces, "1") is traces[0]


def test_of_max_hold_traces_rms_comes_first_and_then_the_strongest(file):
    assert choose_trace(read_traces(file(TRACES["xseries"]))).name == "Trace1"
    both_peak = changed("xseries", "Average,Peak", "Peak,Peak")
    assert choose_trace(read_traces(file(both_peak))).name == "Trace2"


def test_a_number_means_the_instruments_own_trace(file):
    traces = read_traces(file(TRACES["rs_ascii"]))
    assert choose_trace(traces, "2") is traces[0]
    with pytest.raises(InputError, match="Choose from: Trace 2"):
        choose_trace(traces, "1")


@pytest.mark.parametrize("name", ["tinysa", "rtl_power"])
def test_a_recording_offers_the_maximum_of_its_sweeps(file, name):
    held = choose_trace(read_traces(file(TRACES[name])))
    assert (held.mode, held.levels.tolist()) == (TraceMode.MAX_HOLD, [-50, -40.25, -45])


def test_a_second_fsh_trace_keeps_its_own_settings_below_or_beside(file):
    first = TRACES["fsh"]
    second = first.replace("Max Hold", "Average").replace("-40.25", "-41")
    beside = "\n".join(
        f"{left}{',' * (4 - left.count(','))}{right}"
        for left, right in zip(first.split("\n"), second.split("\n"), strict=True)
    )
    for text in (first + second, beside):
        found = [(t.name, t.mode, t.levels[1]) for t in read_traces(file(text))]
        assert found == [("Sweep", "max_hold", -40.25), ("Sweep (2)", "average", -41)]


def test_tektronix_columns_come_in_either_order_or_as_levels_alone(file):
    head = TRACES["tektronix"].partition("-60.5")[0]
    for rows in ("9e8,-60.5\n9.01e8,-40.25\n9.02e8,-55.75\n", "-60.5\n-40.25\n-55.75\n"):
        assert points(read_traces(file(head + rows))[0]) == SWEEP


@pytest.mark.parametrize(
    "text",
    [
        "900000000, -60.5\n901000000, -40.25\n902000000, -55.75\n",
        "-60.5\t900\n-40.25\t901\n-55.75\t902\n",
        "0,9 -60,5\n0,901 -40,25\n0,902 -55,75\n",
        "Roof 3\n\nLevel [dBm];f [kHz]\n-55,75;902000\n-60,5;900000\n\n-40,25;901000\nEND\n",
        "No.,Frequency,Level\n-,MHz,dBm\n1,900,-60.5\n2,901,-40.25\n3,902,-55.75\n",
        "頻率（MHz）,功率（dBm）\n９００,−６０．５\n９０１,−40.25\n902,－55.75\n",
        "Freq,Level\n900 MHz,-60.5 dBm\n901 MHz,-40.25 dBm\n902 MHz,-55.75 dBm\n",
        "freq_hz,level_dbm\n9e8,-70\n9.01e8,-40.25\n9.02e8,-55.75\n9e8,-60.5\n",
        'Frequency (kHz),dBm\n"900,000",-60.5\n"901,000",-40.25\n"902,000",-55.75\n',
    ],
)
def test_any_plain_table_of_frequency_and_level_is_read(file, text):
    assert points(read_traces(file(text))[0]) == SWEEP


def test_a_plain_table_may_be_a_workbook(workbook):
    rows = [["RBW", 0.3, "MHz"], ["Frequency (Hz)", "Level (dBm)"], *zip(*SWEEP, strict=True)]
    (trace,) = read_traces(workbook(rows))
    assert (points(trace), trace.rbw_hz) == (SWEEP, 3e5)


def test_an_inferred_frequency_unit_is_said_and_a_bare_rbw_is_not_guessed(file):
    (trace,) = read_traces(file("RBW,300\n900,-60\n901,-40\n"))
    assert "MHz was taken" in notes(trace)
    assert trace.rbw_hz is None


@pytest.mark.parametrize(
    "name", [name for name in TRACES if name not in ("plain", "rigol", "rtl_power", "hackrf")]
)
def test_a_format_that_states_its_extent_is_refused_wherever_it_is_cut(file, name):
    lines = TRACES[name].splitlines(keepends=True)
    for count in range(1, len(lines)):
        with pytest.raises(InputError):
            read_traces(file("".join(lines[:count])))


def test_a_file_cut_inside_its_last_number_is_doubted(file):
    assert "cut short" in notes(read_traces(file(TRACES["plain"][:-5]))[0])


REFUSED = {
    "row 5.*“-4O.25” is not a number": changed("plain", "-40.25", "-4O.25"),
    "row 4.*“n/a” is not a number": changed("plain", "900,", "n/a,"),
    "row 4.*empty|cut short": changed("plain", "-60.5", ""),
    "row 5.*empty": changed("plain", "-40.25", ""),
    "row 17.*“nan”": changed("fsh", "-40.25", "nan"),
    "row 8.*“1O”": changed("fsh", "Offset,0.0", "Offset,1O"),
    "more cells": changed("plain", ".", ","),
    "unit differs": changed("rigol", "901000000,Hz", "901000,kHz"),
    "out of order": changed("xseries", "901000000,", "90100000,"),
    "zero-span": changed("rs_ascii", "x-Unit;Hz", "x-Unit;s"),
    "not a spectrum": changed("fieldfox", "Application SA", "Application NA"),
    "network analyser": TABLES["s2p"],
    "is a calibration table": TABLES["af"],
    "no headings": "1,900,-60\n2,901,-40\n",
    "does not tell": "50,-60\n60,-40\n",
    "above 1000 GHz": changed("plain", "900,", "900000000,"),
    "blank": "Frequency (MHz),Level (dBm)\n900,-1000\n901,-1000\n",
    "is empty": " \n",
    "PDF file": b"%PDF-1.7\n",
    "not text": bytes(range(256)),
    "not an XLSX": b"PK\x03\x04 and no more",
}


@pytest.mark.parametrize("cause", REFUSED)
def test_what_cannot_be_read_is_refused_with_its_cause(file, cause):
    with pytest.raises(InputError, match=cause):
        read_traces(file(REFUSED[cause]))


def test_a_missing_file_and_a_folder_are_named(tmp_path):
    with pytest.raises(InputError, match="no file"):
        read_traces(tmp_path / "gone.csv")
    with pytest.raises(InputError, match="is a folder"):
        read_traces(tmp_path)


def test_a_file_beyond_the_limits_is_refused(file):
    path = file("1\n" * (limits.TRACE_POINTS + 1))
    with pytest.raises(InputError, match="2,000,000 rows"):
        read_traces(path)
    with path.open("wb") as sparse:
        sparse.truncate(limits.TRACE_BYTES + 1)
    with pytest.raises(InputError, match="200 MB"):
        read_traces(path)


def test_a_typed_table_needs_no_last_line_end(file):
    assert notes(read_traces(file("MHz,dBm\n900,-60.5\n901,-40.25\n902,-55.75\n903,-70"))[0]) == ""


@pytest.mark.parametrize(
    "settings",
    [
        "# RBW=300kHz, Detector=RMS, Mode=Clear Write",
        "# RBW 300 kHz\n# Detector RMS\n# Trace: clear/write",
        "解析頻寬(kHz),300\n檢波器,RMS\n軌跡模式,清除寫入",
    ],
)
def test_settings_above_a_plain_table_are_read_however_they_are_written(file, settings):
    (trace,) = read_traces(file(f"{settings}\nMHz,dBm\n900,-60\n901,-40\n"))
    assert (trace.rbw_hz, trace.detector, trace.mode) == (3e5, "rms", "clear_write")
