"""The bytes that each family is sent, and the quirks that only some have."""

from dataclasses import replace

import numpy as np
import pytest

from bsfield_drivers import BadReplyError, SettingsError, SystemClock
from bsfield_drivers.families.narda_srm import Spectrum
from bsfield_drivers.gps import fix_from_anritsu, fix_from_sexagesimal
from bsfield_drivers.levels import MILLI_DB_LITTLE_ENDIAN, checked
from bsfield_drivers.replies import can_be_sent_back
from bsfield_sim.personas import PERSONAS
from bsfield_sim.personas.formats import TraceFormat
from tests.drivers.bench import NBM, OTHER_REQUEST, REQUEST, SRM


def test_the_fsv_changes_span_sweeps_and_reads_in_one_round_trip(connect):
    bench = connect()
    for request in (OTHER_REQUEST, REQUEST):
        bench.instrument.sweep(request)
    *writes, reading = bench.sent_during(lambda: bench.instrument.sweep(OTHER_REQUEST))
    span = ["FREQ:STOP 970000000HZ", "FREQ:STAR 920000000HZ"]
    assert writes == [*span, "SWE:TIME 0.1", "*CLS;:INIT;*WAI"]
    assert reading.startswith("FREQ:STAR?;")
    assert reading.endswith(";:STAT:QUES:POW?;:TRAC:DATA? TRACE1")


@pytest.mark.parametrize(
    ("model", "sent", "never"),
    [
        ("rs-fph", {"BAND 300000HZ", "DET RMS", "INP:ATT 30"}, "SWE:POIN"),
        ("keysight-fieldfox", {"DET:FUNC AVER", "SENS:AVER:TYPE POW", "SWEEP:ACQ 5"}, "SWE:TIME"),
        ("keysight-xseries", {"DET:TRAC1 AVER", "AVER:TYPE RMS", "TRAC1:TYPE WRIT"}, "MAXH"),
        ("anritsu-ms2720t", {"FORM INT,32", "STAT:OPER?", "SWE:TIME:ACT?"}, "*OPC?"),
        ("anritsu-ms2090a", {"TRAC:DET RMS", "DISP:POIN 601", "SENS:POW:RF:ATT 30"}, "SWE:TIME"),
        ("rigol-dsa800", {"SENS:DET:FUNC RMS", "FORM:TRAC:DATA REAL,32"}, "POIN"),
        ("siglent-ssa", {"AVER:TYPE POW", "FORM ASC", "TRAC? 1"}, "REAL"),
        (SRM, {"UNIT dBuV/m", "SPECTRUM_CONFIG 780000000,60000000,300000,OFF,50000,154"}, "MAX"),
        (NBM, {"RESULT_UNIT V/m", "RESULT_TYPE MAX", "AUTO_ZERO OFF", "MEAS?"}, "SPECTRUM"),
    ],
)
def test_each_family_is_spoken_to_in_its_own_dialect(connect, model, sent, never):
    bench = connect(model)
    bench.read()
    received = ";".join(bench.simulator.received)
    assert sent <= {command.strip(":") for command in received.split(";")}
    assert never not in received


def test_a_real_serial_number_gets_no_sim_command_and_keeps_the_clock(connect, rename):
    rename("rs-fsv", "Rohde&Schwarz,FSV-7,1307.9002K07/102597,2.30 SP1")
    clock = SystemClock()
    bench = connect(clock=clock)
    bench.read()
    bench.instrument.close()
    assert bench.instrument.clock is clock
    assert not bench.instrument.identity.simulated
    assert not any("SIM" in message for message in bench.simulator.received)


def test_a_simulated_clock_sleeps_in_the_simulator_and_goes_on_without_it(connect):
    bench = connect()
    clock = bench.instrument.clock
    clock.sleep(3600)
    assert float(bench.simulator.command("SIM:TIME?")) > 3600
    bench.fault("drop", 0)
    clock.sleep(100)
    without_s = clock.now_s()
    bench.recover()
    assert 3600 < without_s <= clock.now_s()


def test_the_other_byte_order_is_found_against_the_ascii_trace(connect, monkeypatch):
    monkeypatch.setattr(PERSONAS["rs-fsv"], "preset_format", TraceFormat(byte_order=">"))
    bench = connect()
    assert abs(bench.error_db()) < 0.3
    assert "big-endian" in str(bench.instrument.trace_format())


def test_an_analyser_that_drops_the_end_of_a_long_message_gets_short_ones(connect, monkeypatch):
    persona = PERSONAS["anritsu-ms2720t"]
    execute = persona.execute
    monkeypatch.setattr(persona, "execute", lambda self, message: execute(self, message[:200]))
    bench = connect("anritsu-ms2720t")
    assert abs(bench.error_db()) < 0.3
    assert not any(";" in message for message in bench.sent_during(bench.read))


def test_a_rigol_that_is_slower_than_it_says_is_waited_for(connect, monkeypatch):
    bench = connect("rigol-rsa")
    bench.instrument.sweep(OTHER_REQUEST)
    sleep = bench.instrument.clock.sleep
    monkeypatch.setattr(bench.instrument.clock, "sleep", lambda seconds: sleep(seconds / 2))
    assert abs(bench.error_db()) < 0.3


def test_a_dsa800_on_its_socket_is_advised_to_use_vxi11(connect):
    notices = connect("rigol-dsa800", prepared=False).instrument.prepare()
    assert "TCPIP::HOST::INSTR" in str(notices[-1])


def test_a_sweep_is_never_faster_than_its_filter_can_settle(connect):
    # 2.5 × 60 MHz / (10 kHz)² = 1.5 s
    hurried = replace(REQUEST, rbw_hz=10e3, sweep_time_s=0.001)
    assert connect().instrument.sweep(hurried).settings.sweep_time_s == 1.5


def test_a_video_filter_stuck_below_the_rbw_is_refused(connect, monkeypatch):
    bench = connect()
    monkeypatch.setattr("bsfield_sim.analyser.Analyser.vbw_hz", 10e3)
    with pytest.raises(SettingsError, match="video bandwidth"):
        bench.read()


def test_the_nbm_knows_its_probes_range(connect):
    assert connect(NBM).instrument.probe_range_hz == (100e3, 6e9)


def test_anritsu_integers_are_little_endian_thousandths_of_a_dbm():
    # −50000 is 0xFFFF3CB0
    assert MILLI_DB_LITTLE_ENDIAN.decode(b"\xb0\x3c\xff\xff").tolist() == [-50.0]


@pytest.mark.parametrize("trace", [[-80, -200], [-80, -999], [-80, np.inf], [0, 0], [-80]])
def test_blank_flat_and_sentinel_traces_are_not_levels(trace):
    with pytest.raises(BadReplyError):
        checked(np.array(trace, dtype=float))


SRM_REPLY = "7,120,100,0,750000000,150000,1,ACT,NO,3,80.5,81.5,82.5"


def test_an_srm_spectrum_runs_from_its_start_in_its_steps():
    spectrum = Spectrum.parse(SRM_REPLY)
    assert (spectrum.start_hz, spectrum.stop_hz, spectrum.sweep_time_s) == (750e6, 750.3e6, 0.12)


@pytest.mark.parametrize(
    ("good", "bad"), [(",3,", ",4,"), ("ACT", "MAX"), ("NO", "0"), ("7,", ""), (",150000", ",0")]
)
def test_an_srm_reply_of_another_layout_is_refused(good, bad):
    with pytest.raises(BadReplyError):
        Spectrum.parse(SRM_REPLY.replace(good, bad))


def test_a_reply_that_holds_a_command_is_not_sent_back():
    assert can_be_sent_back("+3.0E+05")
    assert not can_be_sent_back("1;*RST")


@pytest.mark.parametrize(
    ("latitude", "longitude", "degrees"),
    [
        ("25.5", "121.25", (25.5, 121.25)),
        ("25 30 00 N", "121 15 00 E", (25.5, 121.25)),
        ("SOUT,33,45,0", "70 30W", (-33.75, -70.5)),
        ("0", "0", None),
        ("", "", None),
        ("9.91E37", "9.91E37", None),
    ],
)
def test_positions_are_read_in_degrees_or_not_at_all(latitude, longitude, degrees):
    fix = fix_from_sexagesimal(latitude, longitude)
    assert (fix and (fix.latitude_deg, fix.longitude_deg)) == degrees


def test_an_anritsu_without_a_fix_has_no_position():
    assert fix_from_anritsu("NO FIX", radians=True) is None
