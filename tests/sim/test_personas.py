"""Each SCPI family in its own dialect, as its manuals and its users describe it."""

import math

import numpy as np
import pytest
from pymeasure.instruments.rohdeschwarz import FSL
from pyvisa import VisaIOError

from tests.sim.support import IN_1_MHZ_DBM, mean_dbm

SPAN = "INIT:CONT OFF;:FREQ:STAR 945000000HZ;STOP 955000000HZ;:BWID 1000000HZ"
RS = "INP:ATT 20;:DET RMS;:FORM REAL,32"
RIGOL = "POW:RF:ATT 20;:DET:FUNC RMS;:FORM:TRAC:DATA REAL,32"


def swept(connect, model, setup="", **options):
    client = connect(model, **options)
    client.write(f"{SPAN};:{setup}" if setup else SPAN)
    client.query("INIT;:SIM:WAIT? 30")
    return client


@pytest.mark.parametrize(
    ("model", "setup", "query", "header", "dtype", "scale"),
    [
        ("rs-fsv", RS, "TRAC? TRACE1", b"#42764", "<f4", 1),
        ("rs-fsh", RS, "TRAC:DATA? TRACE1", b"#42524", "<f4", 1),
        ("rs-fph", RS, "TRAC:DATA? TRACE1", b"#42844", "<f4", 1),
        (
            "keysight-fieldfox",
            "POW:ATT 20;:DET:FUNC AVER;:FORM REAL,32;:FORM:BORD NORM",
            *("TRAC1:DATA?", b"#41604", "<f4", 1),
        ),
        (
            "keysight-xseries",
            "POW:ATT 20;:DET:TRAC1 AVER;:AVER:TYPE RMS;:FORM REAL,32",
            *("TRAC:DATA? TRACE1", b"#44004", ">f4", 1),
        ),
        (
            "keysight-xseries",
            "POW:ATT 20;:DET:TRAC1 AVER;:AVER:TYPE RMS;:UNIT:POW V;:FORM INT,32;:FORM:BORD SWAP",
            *("TRAC:DATA? TRACE1", b"#44004", "<i4", 1000),
        ),
        (
            "anritsu-ms2720t",
            "POW:ATT 20;:DET RMS;:UNIT:POW DBUV;:FORM INT,32",
            *("TRAC:DATA? 1", b"#42204", "<i4", 1000),
        ),
        ("anritsu-ms2720t", "POW:ATT 20;:DET RMS;:FORM REAL", "TRAC? 1", b"#44408", "<f8", 1),
        (
            "anritsu-ms2090a",
            "POW:RF:ATT 20;:TRAC:DET RMS;:DISP:POIN 1000;:FORM INT,32",
            *("TRAC:DATA? 1", b"#44000", "<i4", 1000),
        ),
        ("rigol-rsa", RIGOL, "TRAC:DATA? TRACE1", b"#9000003204", ">f4", 1),
        ("rigol-dsa800", RIGOL, "TRAC:DATA? TRACE1", b"#9000002404", "<f4", 1),
    ],
)
def test_binary_trace_has_the_familys_points_byte_order_and_scale(
    connect, model, setup, query, header, dtype, scale
):
    got_header, data = swept(connect, model, f"SWE:TIME 1;:{setup}").block(query)
    assert got_header == header
    assert mean_dbm(np.frombuffer(data, dtype) / scale) == pytest.approx(IN_1_MHZ_DBM, abs=0.1)


@pytest.mark.parametrize(
    ("model", "message", "reply"),
    [
        ("rs-fsv", "*IDN?", "Rohde&Schwarz,FSV-7,1307.9002K07/SIM0001,2.30 SP1"),
        ("rs-fsv", "BAND 480kHz;BAND?", "500000"),
        ("rs-fsv", "DISP:TRAC:MODE MAXH;:DET?", "POS"),
        ("rs-fsv", "DET RMS;:DISP:TRAC:MODE MAXH;:DET?", "RMS"),
        ("rs-fsh", "*IDN?", "Rohde&Schwarz,FSH8,SIM0001/028,V3.40"),
        ("rs-fsh", "BAND 480kHz;BAND?", "300000"),
        ("rs-fsh", "DET RMS;:DISP:TRAC1:MODE MAXH;:DET?", "POS"),
        ("rs-fsh", "DISP:TRAC1:MODE MAXH;:DET RMS;DET?", "RMS"),
        ("rs-fsh", "INP:ATT 12;ATT?", "15"),
        ("rs-fsh", "CORR:TRAN1 ON;:UNIT:POW?", "DUVM"),
        ("rs-fph", "BAND 300000;:SYST:ERR?", '-222,"Data out of range"'),
        ("rs-fph", "BAND 0.0003;BAND?", "300000"),
        ("rs-fph", "FORM:BORD?", "SWAP"),
        ("keysight-fieldfox", "SYST:ERR?", '+0,"No error"'),
        ("keysight-fieldfox", 'INST "SA";*OPC?', "1"),
        ("keysight-fieldfox", "INST SA;:SYST:ERR?", '-224,"Illegal parameter value"'),
        ("keysight-fieldfox", "DET:FUNC RMS;:SYST:ERR?", '-224,"Illegal parameter value"'),
        ("keysight-fieldfox", "SWE:TIME 1;:SYST:ERR?", '-221,"Settings conflict"'),
        ("keysight-xseries", "BAND 480kHz;BAND?", "+4.700000000E+05"),
        ("keysight-xseries", "AVER:TYPE?;COUN?;:FORM:BORD?", "LOG;100;NORM"),
        ("keysight-xseries", "TRAC1:TYPE MAXH;:DET:TRAC1?", "POS"),
        ("keysight-xseries", "BAND 1kHz;:SWE:TIME 1;:STAT:QUES:INT:COND?", "8"),
        ("keysight-xseries", "CORR:CSET1:ANT UVM;*RST;:CORR:CSET1:ANT?;:UNIT:POW?", "UVM;DBUVM"),
        ("anritsu-ms2720t", "*IDN?", "Anritsu,MS2720T/31/709,SIM0001,4.80"),
        ("anritsu-ms2720t", "AVER:TYPE MAX;:TRAC1:OPER?", "MAXH"),
        ("anritsu-ms2720t", "FREQ:STAR 1e9;:TRAC:DATA? 1", "#0"),
        ("anritsu-ms2720t", "SWE:TIME 0.001;:SWE:TIME:ACT?", "0.1"),
        ("anritsu-ms2720t", "POW:ATT 30;:POW:GAIN ON;:POW:ATT?", "10"),
        ("anritsu-ms2090a", "TRAC1:TYPE MAXH;:SYST:ERR?", '-224,"Illegal parameter value"'),
        ("anritsu-ms2090a", "POW:ATT 10;:SYST:ERR?", '-113,"Undefined header"'),
        ("anritsu-ms2090a", "TRAC1:TYPE MAX;TYPE?;*OPC?", "MAX;1"),
        ("rigol-rsa", "DET RMS;DET?", "RAV"),
        ("rigol-dsa800", "SENS:BAND:RES 290kHz;RES?", "1.000000000e+05"),
        ("rigol-dsa800", "DISP:WIN:TRAC:Y:SCAL:RLEV -20;RLEV?", "-2.000000000e+01"),
        ("rigol-dsa800", "SWE:POIN 3001;:SYST:ERR?", '-113,"Undefined header"'),
        ("siglent-ssa", "*IDN?", "Siglent Technologies,SSA3032X Plus,SIM0001,3.2.2.5.0"),
        ("siglent-ssa", "DET:TRAC1 RMS;:DET:TRAC1?", "POS"),
    ],
)
def test_family_replies_in_its_own_way(connect, model, message, reply):
    assert connect(model).query(message) == reply


@pytest.mark.parametrize(
    ("model", "query"),
    [
        ("rs-fsh", "SWE:POIN?"),
        ("anritsu-ms2720t", "INIT;*OPC?"),
        ("anritsu-ms2720t", "SYST:ERR?"),
        ("anritsu-ms2720t", "DISP:POIN?"),
        ("rigol-rsa", "STAT:QUES:POW:COND?"),
        ("siglent-ssa", "SYST:ERR?"),
    ],
)
def test_family_is_silent_on_a_query_that_it_lacks(connect, model, query):
    assert connect(model).ignores(query)


@pytest.mark.parametrize(
    ("model", "setup", "query", "low_db"),
    [
        ("keysight-xseries", "DET:TRAC1 AVER", "TRAC? TRACE1", 2.51 + 0.03),
        ("rigol-rsa", "DET AVER", "TRAC? TRACE1", 1.05),
        ("siglent-ssa", "DET:TRAC1 AVER", "TRAC? 1", 2.51),
        ("siglent-ssa", "DET:TRAC1 AVER;:AVER:TYPE POW", "TRAC? 1", 0),
    ],
)
def test_average_detector_reads_low_unless_it_averages_power(connect, model, setup, query, low_db):
    text = swept(connect, model, f"POW:ATT 20;:SWE:TIME 1;:{setup}").query(query)
    levels = np.array(text.rstrip(",").split(","), float)
    assert mean_dbm(levels) == pytest.approx(IN_1_MHZ_DBM - low_db, abs=0.03)


def seconds_taken(client, message):
    start, *_replies, stop = client.query(f"SIM:TIME?;:{message};:SIM:TIME?").split(";")
    return float(stop) - float(start)


def test_fsh_that_is_polled_constantly_stops_updating(connect):
    fsh = connect("rs-fsh")
    first, hurried = (fsh.query("SIM:WAIT 0.1;:TRAC? TRACE1") for _ in range(2))
    assert first == hurried != fsh.query("SIM:WAIT 0.25;:TRAC? TRACE1")


def test_fieldfox_sweep_time_is_scaled_by_the_acquisition(connect):
    fieldfox = swept(connect, "keysight-fieldfox")
    coupled_s = fieldfox.number("SWE:MTIM?")
    fieldfox.set("SWEEP:ACQ:AUTO 0;:SWEEP:ACQ 50")
    assert seconds_taken(fieldfox, "INIT;*OPC?") == pytest.approx(50 * coupled_s)


def test_xseries_runs_a_hundred_sweeps_for_one_init_under_max_hold(connect):
    xseries = swept(connect, "keysight-xseries", "SWE:TIME 0.1;:TRAC1:TYPE MAXH")
    assert seconds_taken(xseries, "INIT:IMM;*OPC?") == pytest.approx(10)


@pytest.mark.parametrize("model", ["anritsu-ms2720t", "anritsu-ms2090a"])
def test_anritsu_sets_bit_8_when_the_sweep_is_over(connect, model):
    anritsu = swept(connect, model)
    assert anritsu.query("INIT;:STAT:OPER?;:SIM:WAIT 1;:STAT:OPER?") == "0;256"


def test_ms2090a_integers_are_thousandths_of_the_current_unit(connect):
    setup = "POW:RF:ATT 20;:TRAC:DET RMS;:UNIT:POW DBUV;:FORM INT,32"
    _header, data = swept(connect, "anritsu-ms2090a", setup).block("TRAC:DATA? 1")
    assert np.frombuffer(data, "<i4").mean() == pytest.approx(1e3 * (IN_1_MHZ_DBM + 107), abs=100)


def test_ms2720t_tells_its_detector_in_the_preamble_and_its_place_in_radians(connect):
    anritsu = swept(connect, "anritsu-ms2720t", "DET RMS")
    assert {b"DETECTION=RMS", b"UNITS=dBm"} < set(anritsu.block("TRAC:PRE? 1")[1].split(b","))
    fix, _time, *place = anritsu.query("FETC:GPS?").split(",")
    assert fix == "GOOD FIX"
    assert [math.degrees(float(x)) for x in place] == pytest.approx([25.03, 121.57], abs=0.01)


def test_ms2720t_takes_over_a_minute_to_change_mode(connect):
    assert 60 < seconds_taken(connect("anritsu-ms2720t"), "INST:NSEL 2") < 120


def test_dsa800_ascii_trace_is_in_a_block(connect):
    assert connect("rigol-dsa800").query("TRAC:DATA? TRACE1").startswith("#9000009014 -")


def test_dsa800_answers_nothing_until_a_single_sweep_is_over(connect):
    dsa = swept(connect, "rigol-dsa800", "SWE:TIME 5")
    assert seconds_taken(dsa, "INIT;*IDN?") == pytest.approx(5)


def test_dsa800_socket_hangs_after_an_unanswered_query_until_it_restarts(connect, attach):
    dsa = connect("rigol-dsa800")
    dsa.visa.timeout = 100
    with pytest.raises(VisaIOError):
        dsa.ignores("SWE:POIN?")
    dsa.visa.timeout = 20_000
    dsa.query("SIM:TIME?")
    dsa.sim("SIM:FAULT restart")
    assert "DSA815" in attach(dsa.simulator).query("*IDN?")


def test_dsa800_does_not_hang_over_vxi11(connect):
    assert connect("rigol-dsa800", link="vxi11").ignores("SWE:POIN?")


def test_siglent_trace_is_751_values_and_a_trailing_comma(connect):
    *values, last = connect("siglent-ssa").query("TRAC? 1").split(",")
    assert (len(values), last) == (751, "")


def test_siglent_says_complete_before_the_sweep_is_over(connect):
    assert seconds_taken(swept(connect, "siglent-ssa", "SWE:TIME 5"), "INIT;*OPC?") == 0


def test_pymeasures_fsl_driver_sets_up_a_sweep_and_reads_a_trace_and_a_marker(connect):
    own = connect()
    own.set("DET RMS")
    lines = {"read_termination": "\n", "write_termination": "\n", "timeout": 20_000}
    fsl = FSL(own.simulator.resource, visa_library="@py", **lines)
    with fsl.adapter.connection:
        fsl.continuous_sweep_enabled = False
        fsl.freq_center, fsl.freq_span = "950 MHz", 69e6
        fsl.res_bandwidth, fsl.video_bandwidth = "1 MHz", "AUTO"
        fsl.attenuation, fsl.sweep_time, fsl.trace_mode = 20, 10, "MAXH"
        fsl.single_sweep()
        fsl.continue_single_sweep()
        frequencies_hz, levels_dbm = fsl.read_trace()
        marker, delta = fsl.create_marker(), fsl.create_marker(2, is_delta_marker=True)
        marker.to_peak()
        delta.x = 959e6

        assert frequencies_hz[[0, 345, 690]] == pytest.approx([915.5e6, 950e6, 984.5e6])
        assert levels_dbm[345] == pytest.approx(IN_1_MHZ_DBM, abs=0.15)
        assert 941e6 < marker.x < 959e6
        assert marker.y == pytest.approx(IN_1_MHZ_DBM, abs=0.15)
        assert delta.y == pytest.approx(-3.01, abs=0.2)
        marker.zoom(3)
        assert fsl.freq_span == pytest.approx(23e6)
        assert fsl.check_errors() == []
