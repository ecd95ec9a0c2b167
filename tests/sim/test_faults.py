import socket
from contextlib import suppress

import numpy as np
import pytest
from pyvisa import VisaIOError

from bsfield_sim import SimulatorError
from tests.sim.support import IN_1_MHZ_DBM, mean_dbm

BINARY_TRACE = "FORM REAL,32;:INIT;*WAI;:TRAC? TRACE1"
WHOLE_REPLY = len("#42764") + 691 * 4 + 1


def trace_bytes(fsv):
    """Everything that comes before the reply to the next query."""
    fsv.write(BINARY_TRACE)
    fsv.write("*TST?;*IDN?")
    data = b""
    while not data.endswith(b"SP1\n"):
        data += fsv.visa.read_raw()
    return data[: data.rindex(b"0;Rohde")]


def hangs_up(simulator, fault):
    with socket.create_connection(("127.0.0.1", simulator.port), timeout=20) as line:
        line.sendall(b"*TST?\n")
        assert line.recv(2) == b"0\n"
        simulator.command(f"SIM:FAULT {fault}")
        with suppress(ConnectionResetError):
            return line.recv(1) == b""
    return True


@pytest.mark.parametrize(
    ("fault", "detector", "serial"),
    [("drop", "RMS", "SIM0001"), ("restart", "APE", "SIM0001"), ("other-serial", "APE", "SIM9999")],
)
def test_link_is_cut_and_only_a_drop_keeps_the_settings(fsv, attach, fault, detector, serial):
    assert hangs_up(fsv.simulator, fault)
    again = attach(fsv.simulator)
    assert again.query("DET?") == detector
    assert serial in again.query("*IDN?")


def test_restart_takes_the_time_that_it_is_told(fsv):
    before_s = float(fsv.sim("SIM:TIME?"))
    assert float(fsv.sim("SIM:FAULT restart,0,12;TIME?")) == pytest.approx(before_s + 12)


def test_fault_waits_for_its_time(fsv):
    fsv.sim("SIM:FAULT offset,10")
    assert fsv.query("SIM:WAIT 9.9;:DISP:TRAC:Y:RLEV:OFFS?") == "0"
    assert fsv.query("SIM:WAIT 0.2;:DISP:TRAC:Y:RLEV:OFFS?") == "-20"


def test_mute_instrument_accepts_a_connection_and_never_answers(fsv, attach):
    fsv.sim("SIM:FAULT mute")
    client = attach(fsv.simulator)
    client.visa.timeout = 100
    with pytest.raises(VisaIOError):
        client.query("*IDN?")


def test_late_reply_answers_the_next_query(fsv):
    fsv.sim("SIM:FAULT late-reply")
    fsv.visa.timeout = 100
    with pytest.raises(VisaIOError):
        fsv.sweep()
    fsv.visa.timeout = 20_000
    assert fsv.query("*IDN?").count(",") == 690


def test_short_block_promises_more_than_it_sends_once(fsv):
    fsv.sim("SIM:FAULT short-block")
    short = trace_bytes(fsv)
    assert short.startswith(b"#42764")
    assert len(short) < 2764
    assert len(trace_bytes(fsv)) == WHOLE_REPLY


def test_short_ascii_trace_has_too_few_values(fsv):
    fsv.sim("SIM:FAULT short-block")
    assert 0 < len(fsv.sweep()) < 691


@pytest.mark.parametrize("cut", [1, 3, 1000])
def test_split_block_arrives_whole_in_two_pieces(connect, cut):
    fsv = connect(link="vxi11")
    fsv.visa.read_termination = None
    fsv.sim(f"SIM:FAULT split-block,0,{cut}")
    fsv.write(BINARY_TRACE)
    session = fsv.visa.visalib.sessions[fsv.visa.session]
    pieces = [session.interface.device_read(session.link, 9999, 20_000, 0, 0, 0)[2] for _ in "12"]
    assert [len(piece) for piece in pieces] == [cut, WHOLE_REPLY - cut]


def test_line_feed_in_a_block_leaves_the_levels_true(fsv):
    fsv.sim("SIM:FAULT lf-in-block")
    _header, data = fsv.block(BINARY_TRACE)
    assert data[0] == 0x0A
    assert np.frombuffer(data, "<f4") == pytest.approx(IN_1_MHZ_DBM, abs=0.5)


def test_block_can_lack_its_line_feed(fsv):
    fsv.sim("SIM:FAULT no-lf")
    assert len(trace_bytes(fsv)) == WHOLE_REPLY - 1


@pytest.mark.parametrize(
    ("fault", "spoilt"), [("nan", np.isnan), ("sentinel", lambda levels: levels == 9.91e37)]
)
def test_bad_levels_spoil_as_many_traces_as_told(fsv, fault, spoilt):
    fsv.sim(f"SIM:FAULT {fault},0,2")
    assert [spoilt(fsv.sweep()).any() for _ in range(3)] == [True, True, False]


def test_stale_trace_repeats_until_the_fault_is_cleared(fsv):
    last = fsv.sweep()
    fsv.sim("SIM:FAULT stale")
    assert all(np.array_equal(fsv.sweep(), last) for _ in range(3))
    fsv.sim("SIM:FAULT:CLEAR")
    assert not np.array_equal(fsv.sweep(), last)


@pytest.mark.parametrize(
    ("word", "header", "wanted", "snapped", "before"),
    [
        ("rbw", "BAND", 300e3, 200e3, 1e6),
        ("attenuation", "INP:ATT", 30, 35, 20),
        ("sweep-time", "SWE:TIME", 0.5, 0.25, 1),
        ("points", "SWE:POIN", 1000, 750, 691),
        ("span", "FREQ:STOP", 960.4e6, 960e6, 955e6),
    ],
)
def test_setting_is_ignored_or_snapped_with_no_error(fsv, word, header, wanted, snapped, before):
    for fault, expected in (("ignored", before), ("snapped", snapped)):
        fsv.sim(f"SIM:FAULT:CLEAR;:SIM:FAULT {fault},0,{word}")
        fsv.set(f"{header} {wanted}")
        assert fsv.number(f"{header}?") == expected


@pytest.mark.parametrize(
    ("word", "query", "reply"),
    [
        ("rbw", "BAND?", "500000"),
        ("attenuation", "INP:ATT?", "25"),
        ("sweep-time", "SWE:TIME?", "0.001"),
        ("points", "SWE:POIN?", "518"),
        ("span", "FREQ:STAR?", "950000000"),
        ("preamplifier", "INP:GAIN:STAT?", "1"),
        ("detector", "DET?", "NEG"),
        ("trace-mode", "DISP:TRAC:MODE?", "VIEW"),
        ("unit", "UNIT:POW?", "DBUV"),
        ("offset", "DISP:TRAC:Y:RLEV:OFFS?", "-20"),
        ("continuous", "INIT:CONT?", "1"),
        ("mode", "INST?", "ADEM"),
    ],
)
def test_change_on_the_front_panel_shows_when_read_back(fsv, word, query, reply):
    fsv.sim(f"SIM:FAULT front-panel,0,{word}")
    assert fsv.query(query) == reply


@pytest.mark.parametrize(
    ("fault", "shift_db", "cure"),
    [
        ("transducer", 30, "CORR:TRAN OFF"),
        ("offset", -20, "DISP:TRAC:Y:RLEV:OFFS 0"),
        ("unit,0,dbuv", 106.99, "UNIT:POW DBM"),
    ],
)
def test_correction_left_on_shifts_the_levels_until_switched_off(fsv, fault, shift_db, cure):
    fsv.sim(f"SIM:FAULT {fault}")
    assert mean_dbm(fsv.sweep()) == pytest.approx(IN_1_MHZ_DBM + shift_db, abs=0.03)
    assert mean_dbm(fsv.sweep(cure)) == pytest.approx(IN_1_MHZ_DBM, abs=0.03)


@pytest.mark.parametrize("silent", ["", "-silent"])
@pytest.mark.parametrize("incurable", ["", "-incurable"])
def test_overload_compresses_with_or_without_its_bit_and_its_cure(connect, silent, incurable):
    fph = connect("rs-fph")
    fph.set("INIT:CONT 0;:FREQ:STAR 945e6;STOP 955e6;:BAND 1MHz;:DET RMS;:INP:ATT 10;:SWE:TIME 1")
    fph.sim(f"SIM:FAULT overload{silent}{incurable}")
    assert mean_dbm(fph.sweep()) < IN_1_MHZ_DBM - 2
    assert fph.query("STAT:QUES:POW:COND?") == ("0" if silent else "4")
    low_db = IN_1_MHZ_DBM - mean_dbm(fph.sweep("INP:ATT 40"))
    assert low_db > 2 if incurable else low_db < 0.1


def test_with_the_cable_off_there_is_only_noise_though_the_field_is_still_there(fsv):
    fsv.sim("SIM:FAULT cable-off")
    assert mean_dbm(fsv.sweep()) == pytest.approx(-150 + 20 + 60.27, abs=0.05)
    assert fsv.number("SIM:CARR:DENS? C") > 0.007


def test_fsh_with_no_licence_identifies_itself_and_does_nothing_else(connect):
    fsh = connect("rs-fsh")
    fsh.sim("SIM:FAULT no-licence")
    assert fsh.ignores("FREQ:SPAN?")
    assert fsh.error() == -113


def test_analyser_with_no_rms_detector_refuses_it(fsv):
    fsv.sim("SIM:FAULT no-rms")
    assert (fsv.error("DET RMS;:"), fsv.query("DET?")) == (-224, "POS")


@pytest.mark.parametrize(
    "arguments", ["gremlin", "drop,-1", "snapped,0,unit", "mute,0,1", "nan,0,0"]
)
def test_fault_that_does_not_exist_is_refused(fsv, arguments):
    with pytest.raises(SimulatorError, match="refuses SIM:FAULT"):
        fsv.sim(f"SIM:FAULT {arguments}")
