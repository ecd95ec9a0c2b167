"""Filter, noise, detectors, trace modes, time and overload, read from the FSV's socket."""

import math

import numpy as np
import pytest

from tests.sim.support import CARRIER_DBM, IN_1_MHZ_DBM, free_space, mean_dbm

NOISE = "FREQ:STOP 3GHz;STAR 2GHz;:INP:ATT 0;:SIM:CARR:STAT C,OFF;:SWE:POIN 10001"
# kT at 290 K is −174 dBm/Hz; the FSV's noise figure is 24 dB; the noise bandwidth is 1.0645 MHz.
FLOOR_DBM = -174 + 24 + 60.27


def test_carrier_reads_as_its_share_of_the_noise_bandwidth(fsv):
    assert mean_dbm(fsv.sweep()) == pytest.approx(IN_1_MHZ_DBM, abs=0.02)


@pytest.mark.parametrize(
    ("technology", "bandwidth_mhz", "half_power_width_mhz"),
    [("LTE", 20, 18), ("LTE", 1.4, 1.08), ("NR", 100, 98.28), ("UMTS", 5, 3.84)],
)
def test_carrier_has_its_standard_width_and_all_its_power(
    connect, technology, bandwidth_mhz, half_power_width_mhz
):
    carrier = {"technology": technology, "bandwidth_mhz": bandwidth_mhz}
    fsv, span_hz = connect(scene=free_space(carrier=carrier)), 2e6 * bandwidth_mhz
    fsv.set(f"INIT:CONT OFF;:FREQ:CENT 950MHz;SPAN {span_hz};:SWE:POIN 2001;TIME 1000")
    levels = fsv.sweep("DET RMS;:BAND 30kHz;:INP:ATT 20")
    step_hz = span_hz / 2000
    width_mhz = np.sum(levels > levels[1000] - 3.01) * step_hz / 1e6
    assert width_mhz == pytest.approx(half_power_width_mhz, rel=0.005)
    total_dbm = mean_dbm(levels) + 10 * math.log10(2001 * step_hz / (1.0645 * 30e3))
    assert total_dbm == pytest.approx(CARRIER_DBM, abs=0.03)


def test_filter_is_gaussian_3_db_down_at_half_the_rbw_and_12_at_the_whole(fsv):
    fsv.sim("SIM:FAULT overload,0,-20")
    levels = fsv.sweep("FREQ:STAR 98MHz;STOP 102MHz;:SWE:POIN 401;:DET SAMP")
    assert levels[[200, 150, 250, 100, 300]] == pytest.approx(
        [-20, -23.01, -23.01, -32.04, -32.04], abs=0.02
    )


@pytest.mark.parametrize("detector", ["RMS", "POS", "SAMP", "NEG", "AVER"])
def test_every_detector_reads_a_gsm_carrier_alike(connect, detector):
    fsv = connect(scene=free_space(carrier={"technology": "GSM", "bandwidth_mhz": 0.2}))
    levels = fsv.sweep(f"INIT:CONT 0;:FREQ:SPAN 0;CENT 950e6;:BAND 2e6;:INP:ATT 10;:DET {detector}")
    assert mean_dbm(levels) == pytest.approx(CARRIER_DBM, abs=0.1)


@pytest.mark.parametrize(
    ("setting", "change_db"),
    [("BAND 1MHz", 0), ("BAND 100kHz", -10), ("INP:ATT 30", 30), ("INP:GAIN:STAT ON", -12)],
)
def test_noise_floor_is_ktb_and_follows_rbw_attenuation_and_preamplifier(fsv, setting, change_db):
    levels = fsv.sweep(f"{NOISE};:{setting}")
    assert mean_dbm(levels) == pytest.approx(FLOOR_DBM + change_db, abs=0.05)


def test_sample_detector_gives_exponential_power(fsv):
    levels = fsv.sweep(f"{NOISE};:DET SAMP")
    assert mean_dbm(levels) == pytest.approx(FLOOR_DBM, abs=0.15)
    assert levels.mean() == pytest.approx(FLOOR_DBM - 2.51, abs=0.2)
    assert levels.std() == pytest.approx(5.57, abs=0.2)


def test_voltage_average_reads_noise_1_05_db_low(fsv):
    assert mean_dbm(fsv.sweep(f"{NOISE};:DET AVER")) == pytest.approx(FLOOR_DBM - 1.05, abs=0.03)


def test_narrow_video_filter_reads_noise_2_51_db_low(fsv):
    levels = fsv.sweep(f"{NOISE};:DET SAMP;:BAND:VID 1kHz")
    assert levels.mean() == pytest.approx(FLOOR_DBM - 2.51, abs=0.03)


def test_rms_scatter_follows_the_radiometer_equation(fsv):
    # 100 µs a bin × √2 × 1.0645 MHz is 150 independent samples.
    assert fsv.sweep(NOISE).std() == pytest.approx(4.343 / math.sqrt(150), rel=0.05)


def test_peak_detector_reads_noise_where_one_crossing_a_bin_is_expected(fsv):
    # Rice: 150 √u exp(−u) = ln 2 at the median, so u = 6.3.
    assert np.median(fsv.sweep(f"{NOISE};:DET POS")) == pytest.approx(FLOOR_DBM + 7.99, abs=0.1)


def test_negative_peak_falls_20_db_for_ten_times_the_dwell(fsv):
    short, long = fsv.sweep(f"{NOISE};:DET NEG"), fsv.sweep("SWE:TIME 10")
    assert np.median(short) - np.median(long) == pytest.approx(20, abs=0.8)


@pytest.mark.parametrize(
    ("mode", "sweeps", "expected_db"),
    [
        # The mean of the highest of n exponential draws is the nth harmonic number.
        ("MAXH", 10, 10 * math.log10(2.929)),
        ("MAXH", 1000, 10 * math.log10(7.485)),
        ("MINH", 10, -10),
        ("WRIT", 10, 0),
    ],
)
def test_trace_modes_give_the_order_statistics_of_noise(fsv, mode, sweeps, expected_db):
    levels = fsv.sweep(f"{NOISE};:DISP:TRAC:MODE {mode};:DET SAMP;:SWE:COUN {sweeps}")
    assert mean_dbm(levels) == pytest.approx(FLOOR_DBM + expected_db, abs=0.15)


def test_trace_average_of_16_has_a_quarter_of_the_scatter(fsv):
    levels = fsv.sweep(f"{NOISE};:DISP:TRAC:MODE AVER;:DET SAMP;:SWE:COUN 16")
    assert levels.std() == pytest.approx(5.57 / 4, rel=0.05)


def test_init_clears_the_hold_and_conmeas_keeps_it(fsv):
    fsv.sweep("DISP:TRAC:MODE MAXH")
    fsv.sim("SIM:PROB:POS 10,100")
    kept = fsv.visa.query_ascii_values("INIT:CONM;*WAI;:TRAC? TRACE1")
    assert mean_dbm(kept) == pytest.approx(IN_1_MHZ_DBM, abs=0.05)
    assert mean_dbm(fsv.sweep()) == pytest.approx(IN_1_MHZ_DBM - 20, abs=0.05)


def test_view_freezes_the_trace(fsv):
    before = fsv.sweep()
    fsv.set("DISP:TRAC:MODE VIEW;:SIM:PROB:POS 10,100")
    assert np.array_equal(fsv.sweep(), before)


def test_trace_read_before_the_sweep_ends_is_the_old_one(fsv):
    before = fsv.sweep()
    assert np.array_equal(fsv.visa.query_ascii_values("INIT;:TRAC? TRACE1"), before)


def test_sweeps_take_their_time(fsv):
    start, _done, stop = fsv.query("SWE:COUN 3;:SIM:TIME?;:INIT;*OPC?;:SIM:TIME?").split(";")
    assert float(stop) - float(start) == pytest.approx(3)


def test_coupled_sweep_time_goes_as_span_over_rbw_squared(fsv):
    fsv.set("SWE:TIME:AUTO ON;:BAND 10kHz")
    assert fsv.number("SWE:TIME?") == pytest.approx(2.5 * 10e6 / 10e3**2)


def test_levels_read_1_db_low_at_the_compression_point_even_from_outside_the_span(fsv):
    fsv.sim("SIM:FAULT overload,0,23")
    assert mean_dbm(fsv.sweep()) == pytest.approx(IN_1_MHZ_DBM - 1, abs=0.02)
    assert fsv.query("STAT:QUES:POW:COND?") == "1"
    assert mean_dbm(fsv.sweep("INP:ATT 40")) == pytest.approx(IN_1_MHZ_DBM, abs=0.03)
    assert fsv.query("STAT:QUES:POW:COND?;EVEN?;EVEN?") == "0;1;0"


def test_preamplifier_brings_overload_nearer(fsv):
    assert fsv.query("INP:ATT 0;:STAT:QUES:POW:COND?") == "0"
    assert fsv.query("INP:GAIN:STAT ON;:STAT:QUES:POW:COND?") == "1"


@pytest.mark.parametrize(
    ("setting", "expected"),
    [
        ("UNIT:POW DBUV", IN_1_MHZ_DBM + 106.99),
        ("UNIT:POW DBMV", IN_1_MHZ_DBM + 46.99),
        ("UNIT:POW W", 2.237e-6),
        ("UNIT:POW V", 0.010576),
        ("DISP:TRAC:Y:RLEV:OFFS 7", IN_1_MHZ_DBM + 7),
    ],
)
def test_trace_comes_in_the_current_unit_with_the_offset(fsv, setting, expected):
    assert fsv.sweep(setting).mean() == pytest.approx(expected, rel=0.003)


def test_marker_reads_the_highest_point_of_the_trace(fsv):
    levels = fsv.sweep()
    x, y = map(float, fsv.query("CALC:MARK:MAX;X?;Y?").split(";"))
    assert (x, y) == pytest.approx((np.linspace(945e6, 955e6, 691)[levels.argmax()], levels.max()))
