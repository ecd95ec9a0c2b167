"""Layouts that several makers share, and files that are whole but of another kind."""

import json

import pytest

from bsfield.errors import InputError
from bsfield.importers.descriptions.site import read_site
from bsfield.importers.frequencies import UnknownFrequencyUnit
from bsfield.importers.readings import read_readings
from bsfield.importers.stations import read_stations
from bsfield.importers.tables import read_table
from bsfield.importers.traces import choose_trace, read_traces
from bsfield.rf.curve import CurveKind
from tests.importers.formats import READINGS, SITE, TABLES, TRACES

POINTS = "900000000,-60.5\n901000000,-40.25\n902000000,-55.75\n"
SIGLENT = "Machine Module,SSA3032X,{}\nY Axis Unit,dBm\nNumber of Points,3\nRBW,300000,Manual\n"
BLANK = "Trace Name,Trace {}\nTrace Type,Blank\n"
HELD = "Trace Name,Trace {}\nTrace Type,Max Hold\nTrace Detector,Pos Peak\nTrace Data\n" + POINTS
ENA = '"# Channel 1"\n"# Trace 1"\nFrequency, Formatted Data, Formatted Data\n'
FIELDFOX = (
    "! FILETYPE CSV\n! DATA Freq,{}\n! FREQ UNIT Hz\n! DATA UNIT {}\nBEGIN\n3e4,{}\n1e8,{}\nEND\n"
)
LOG = "Meter data\nUnits: V/m\nDate:,Time,Value\n" + "2026/03/07,08:54:22,0.77\n" * 4
RS_RESULT = "Type;FSW-8;\nMode;{};\nx-Unit;Hz;\ny-Unit;{};\nTrace;1;\nValues;2;\n1e3;-9\n2e3;-8\n"
DEMODULATION = "Trace\nADEMOD:AM\nA.20.01,N9020A\nX Axis Unit,S\nY Axis Unit,%\nDemod\n1.5\n2.5\n"


def test_blank_traces_may_stand_before_between_and_after(file):
    parts = BLANK.format("A") + HELD.format("B") + HELD.format("C") + BLANK.format("D")
    traces = read_traces(file(SIGLENT.format("1.2.9.2a") + parts))
    assert [(t.name, t.levels.max(), t.mode) for t in traces] == [
        ("Trace B", -40.25, "max_hold"),
        ("Trace C", -40.25, "max_hold"),
    ]
    assert len(read_traces(file(TRACES["xseries"] + BLANK.format(4)))) == 2
    with pytest.raises(InputError, match="cut short"):
        read_traces(file(SIGLENT.format("") + HELD.format("A") + "Trace Name,Trace B\n"))


@pytest.mark.parametrize(
    ("cells", "serial"),
    [("2.1.1.1", None), ("V3.2.2.6.0R2", None), ("A.08.18", None), ("SSA3X01,1.3.9", "SSA3X01")],
)
def test_firmware_is_never_a_serial_number(file, cells, serial):
    assert read_traces(file(SIGLENT.format(cells) + HELD.format("A")))[0].serial == serial


@pytest.mark.parametrize("line", ["Trace;3;", "Trace 3:;;", "TRACE 3;"])
def test_an_only_trace_keeps_its_number(file, line):
    text = f"Type;FSW-8;\nx-Unit;Hz;\ny-Unit;dBm;\n{line}\nValues;3;\n" + POINTS.replace(",", ";")
    assert choose_trace(read_traces(file(text)), "3").name == "Trace 3"


@pytest.mark.parametrize(
    "text",
    [
        "Start Frequency: 100MHZ\nSweep,Date,Time,100.0,100.5,101.0\n"
        "0,2026-03-04,10:00:00,-60,-70,-55\n1,2026-03-04,10:00:01,-65,-40,-58\n",
        "Sweep,100 MHz,100.5 MHz,101 MHz\n1,-60,-70,-55\n2,-65,-40,-58\nAverage,9,9,9\nEND\n",
        "Time,100 MHz,100.5 MHz,101 MHz,Temp,Note\n10:00,-60,-70,-55,25,ok\n10:01,-65,-40,-58,25\n",
        "Frequency (MHz),100,100.5,101\nSweep 1,-60,-70,-55\nSweep 2,-65,-40,-58\n",
        "Time;100 MHz;100,5 MHz;101 MHz\n10:00:00;-60,0;-70,0;-55,0\n10:00:01;-65,0;-40,0;-58,0\n",
        "Frequency (MHz),Sweep 1 (dBm),Sweep 2 (dBm)\n100,-60,-65\n100.5,-70,-40\n101,-55,-58\n",
        "Sweep,Frequency (MHz),Level (dBm)\n1,100,-60\n1,100.5,-70\n1,101,-55\n"
        "2,100,-65\n2,100.5,-40\n2,101,-58\n",
        "Frequency (MHz),Level (dBm)\n100,-60\n100.5,-70\n101,-55\n"
        "Frequency (MHz),Level (dBm)\n100,-65\n100.5,-40\n101,-58\n",
    ],
)
def test_several_sweeps_give_their_maximum(file, text):
    trace = choose_trace(read_traces(file(text)))
    assert list(trace.frequencies_hz) == [100e6, 100.5e6, 101e6]
    assert list(trace.levels) == [-60, -40, -55]


def test_a_recording_that_lacks_sweeps_or_ends_within_one_is_cut_short(file):
    text = "Total data entries: 2\nSweep,900 MHz,901 MHz,902 MHz\n0,-60,-70,-55\n"
    for rest in ("", "1,-60,-7"):
        with pytest.raises(InputError, match="cut short"):
            read_traces(file(text + rest))


@pytest.mark.parametrize(
    ("line", "offset_db", "blocks"),
    [
        ("Fixed Offset: On,-010.0dB,", -10, False),
        ("Fixed Offset: On,+020.0dB,", 20, True),
        ("Fixed Offset: Off,-010.0dB,", 0, False),
        ("Amplitude Offset,3 dB (Off)", 0, False),
        ("Ref Lvl Offset: 3 dB", 3, False),
    ],
)
def test_a_level_offset_counts_when_it_is_on(file, line, offset_db, blocks):
    head = "Model Type: PSA6005,\nStart Frequency: 0088.0 MHz,\nReference Level: -20dBm,\n"
    (trace,) = read_traces(file(f"{head}{line}\n0088.0,-099.4\n0098.0,-050.0\n0108.0,-099.0\n"))
    assert (trace.offset_db, bool(trace.transducer)) == (offset_db, blocks)
    assert (trace.unit, trace.frequencies_hz[-1]) == ("dBm", 108e6)


@pytest.mark.parametrize(
    "head",
    [
        "[Frequency][AF]\n[MHz]",
        "[Frequency][MHz][AF][dB/m]",
        "Frequency(MHz)AF(dB/m)",
        "Frequency [MHz] AF [dB/m]",
        "頻率（MHz）天線因子（dB/m）",
        "Frequency unit: MHz\nFrequency\tAF",
        "單位：MHz\n頻率\t天線因子",
    ],
)
def test_headings_need_no_separator_and_a_unit_may_have_its_own_line(file, head):
    curve = read_table(file(f"Antenna frequency\n{head}\n30\t19.5\n100\t10.25\n")).curve
    assert (curve.kind, curve.frequencies_hz) == (CurveKind.ANTENNA_FACTOR, (30e6, 100e6))


@pytest.mark.parametrize(
    "text",
    [
        FIELDFOX.format("S11", "dB", -30, -25) + FIELDFOX.format("S21", "dB", -20, -40),
        FIELDFOX.format("S21", "Degrees", 10, 20) + FIELDFOX.format("S21", "dB", -20, -40),
        "!CSV A.01.01\nBEGIN CH1_DATA\nFreq(Hz),S21(DB),S21(DEG)\n3e4,-20,5\n1e8,-40,9\nEND\n",
        "BEGIN CH1_DATA\nFreq(Hz),S21(REAL),S21(IMAG)\n3e4,0.06,0.08\n1e8,0,-0.01\nEND\n",
        "freq[Hz];re:Trc1_S11;im:Trc1_S11;re:Trc2_S21;im:Trc2_S21;\n3e4;1;0;0.1;0;\n1e8;1;0;0;0.01;\n",
        "Frequency (Hz),S11 Return Loss (dB),S21 Gain (dB)\n3e4,-30,-20\n1e8,-25,-40\n",
        ENA + "+3.0E+004, -2.0E+001, +0.0E+000\n+1.0E+008, -4.0E+001, +0.0E+000\n",
    ],
)
def test_a_network_analysers_export_gives_the_loss_of_s21(file, text):
    curve = read_table(file(text), frequency_unit="hz").curve
    assert (curve.kind, curve.frequencies_hz) == (CurveKind.LOSS, (3e4, 1e8))
    assert curve.values_db == pytest.approx((20, 40))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (FIELDFOX.format("S21", "dB", -2, -4).removesuffix("END\n"), "cut short"),
        (FIELDFOX.format("S11", "dB", -30, -25), "no calibration table"),
        (ENA + "1e9, 0.5, 0.25\n2e9, -0.5, -0.25\n", "two values"),
        (ENA + "1e9, 0.5, 0\n2e9, 0.25, 0\n", "ratio or decibels"),
    ],
)
def test_an_export_that_is_no_loss_in_decibels_is_refused(file, text, cause):
    with pytest.raises(InputError, match=cause):
        read_table(file(text), CurveKind.LOSS)


@pytest.mark.parametrize(("read", "heading"), [(read_table, "Loss"), (read_traces, "Level (dBm)")])
def test_the_user_settles_a_unit_that_the_file_leaves_open_and_no_other(file, read, heading):
    def first(path, **options):
        found = read(path, **options)
        return found.curve if read is read_table else found[0]

    path = file(f"Frequency,{heading}\n9000,-2\n100000000,-3\n")
    with pytest.raises(UnknownFrequencyUnit, match="--frequency-unit") as refusal:
        read(path)
    assert refusal.value.units == ("Hz", "kHz")
    assert first(path, frequency_unit="kHz").frequencies_hz[0] == 9e6
    stated = first(file(f"Frequency (Hz),{heading}\n9000,-2\n9e8,-3\n"), frequency_unit="kHz")
    assert stated.frequencies_hz[0] == 9000
    assert "kHz was not used" in str(stated.notes[0])


@pytest.mark.parametrize(
    ("text", "kind", "readers"),
    [
        (DEMODULATION, "a demodulation result", "tcr"),
        (LOG, "a meter's log over time", "tcrs"),
        (
            "Date&Time\tSEQ\t97.75 MHz\t186 MHz\t806 MHz\n"
            + "03/07/2026 08:54:22\t1\t0.1\t0.2\t0.3\n" * 3,
            "a meter's log over time",
            "tr",
        ),
        ("Time (s),E (V/m),Peak (V/m)\n0,0.5,0.6\n1,0.5,0.7\n", "a meter's log over time", "tcr"),
        ("No.,Elapsed [s],E [V/m]\n1,0.5,0.6\n2,1.0,0.7\n", "a meter's log over time", "t"),
        ("量測時間,電場\n" + "2026/3/7 上午 08:54:22,0.7\n" * 3, "a meter's log over time", "tr"),
        (
            "Date,Time,X,Y,Z,Total,Peak\n" + "2026-03-07,08:54:22,0.1,0.2,0.2,0.3,0.5\n" * 3,
            "a meter's log over time",
            "t",
        ),
        (RS_RESULT.format("ADEMOD", "Hz"), "a demodulation result", "t"),
        (RS_RESULT.format("PHASE NOISE", "dBc/Hz"), "the result of another", "t"),
        (FIELDFOX.format("S21", "dB", -2, -4), "a network analyser's", "t"),
        ("Instrument,FSH8\nMeas Mode,Power Meter\nPower,-3,dBm\n", "the result of another", "t"),
        (LOG.replace("Units: V/m", "Frequency range,100kHz-7GHz"), "a meter's log over time", "t"),
        ("MeasResult\nSA:CHP\nA.14.13,N9010A\n-20.1,-80\n-90,-81\n", "the result of another", "t"),
        ("Trace\nPNOISE:LPL\nA.14.13,N9010A\nLogPlot\n-1\n-2\n", "the result of another", "t"),
        (TRACES["rs_ascii"], "a spectrum", "crs"),
        (TABLES["af"], "a calibration table", "trs"),
        (TABLES["s2p"], "a network analyser's", "tr"),
        (ENA + "1e9, -2, 0\n2e9, -3, 0\n", "a network analyser's", "t"),
        (READINGS, "a table of readings", "t"),
        (SITE, "a site or kit file", "tcr"),
        ("NAME X\nGAIN 15\nHORIZONTAL 2\n0 0\n180 20\n", "an antenna's pattern", "tcr"),
    ],
)
def test_a_whole_file_of_another_kind_is_called_what_it_is(file, text, kind, readers):
    by_letter = {"t": read_traces, "c": read_table, "r": read_readings, "s": read_stations}
    for letter in readers:
        with pytest.raises(InputError, match=f"file.csv is {kind}.*, not "):
            by_letter[letter](file(text))


@pytest.mark.parametrize(
    "line",
    ["a" + ".a" * 30_000 + " = 1", "[" + "'a'." * 99 + "b]", "a = " + "[" * 99 + "]" * 99],
    ids=["dots", "table", "brackets"],
)
def test_nesting_in_a_site_file_has_a_limit(file, line):
    with pytest.raises(InputError, match="row 2: This is nested more than 20 deep"):
        read_site(file(f'id = "T"\n{line}\n'))


def test_dots_and_brackets_in_texts_and_comments_are_no_nesting(file):
    text = "a.[" * 50
    assert read_site(file(f'id = "T"  # {text}\nname = "{text}"\n')).name == text


def test_the_further_samples(samples):
    folder = samples / "more"
    expected = json.loads((folder / "expected.json").read_text(encoding="utf-8"))
    for name, facts in expected.items():
        if "refused_as" in facts:
            with pytest.raises(InputError, match=r"(demodulation|log over time).*not a spectrum"):
                read_traces(folder / name)
            continue
        if "kind" in facts:
            table = read_table(folder / name, frequency_unit="Hz" if "ena" in name else None)
            hz, levels = table.curve.frequencies_hz, table.curve.values_db
            found = {"kind": table.curve.kind, "points": table.points, "first_db": levels[0]}
            found |= {"last_db": levels[-1], "column": table.column.partition("(")[0]}
        elif "unit" in facts:
            trace, *_others = traces = read_traces(folder / name)
            hz, held = trace.frequencies_hz, choose_trace(traces)
            found = vars(trace) | {"points": len(hz), "detector": trace.detector_label}
            found |= {"peak_level": trace.levels.max(), "peak_hz": hz[trace.levels.argmax()]}
            found |= {"max_of_all_level": held.levels.max(), "trace_name": trace.name}
            found |= {"max_of_all_hz": hz[held.levels.argmax()]}
            facts.pop("sweeps", None)
        else:
            continue
        found |= {"start_hz": hz[0], "stop_hz": hz[-1]}
        assert {key: found[key] for key in facts} == pytest.approx(facts, abs=6e-4), name
