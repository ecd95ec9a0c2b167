"""Zero span and I/Q capture, against what the simulator's transmitters send."""

import math

import numpy as np
import pytest

from bsfield_drivers import (
    BadReplyError,
    IqRequest,
    NotOfferedError,
    SweepRequest,
    open_instrument,
)
from bsfield_sim import Simulator, load_scene
from bsfield_sim.scene import Carrier

ZERO_SPAN = ["rs-fsv", "rs-fsh", "rs-fph", "keysight-fieldfox", "keysight-xseries"]
ZERO_SPAN += ["anritsu-ms2720t", "anritsu-ms2090a", "rigol-rsa", "rigol-dsa800", "siglent-ssa"]
IQ = ["rs-fsv", "keysight-xseries"]
SWEPT = SweepRequest(760e6, 776e6, 601, 300e3, 0.2, 20)


@pytest.fixture
def connect(stack):
    def open_bench(model, load=1, fault=None, **carrier):
        carrier = {"centre_mhz": 768, "bandwidth_mhz": 5, "traffic": "slots"} | carrier
        carriers = (Carrier(name="C", load=load, **carrier),)
        scene = load_scene("roof-pass").model_copy(update={"carriers": carriers})
        simulator = stack.enter_context(Simulator(model, scene, speed=math.inf))
        if fault:
            simulator.command(f"SIM:FAULT {fault}")
        named = {"driver": model} if model.startswith("narda") else {}
        analyser = stack.enter_context(open_instrument(simulator.resource, **named))
        analyser.prepare()
        return simulator, analyser

    return open_bench


def mean_dbm(levels_dbm):
    return 10 * math.log10(np.mean(10 ** (levels_dbm / 10)))


def swept_dbm(analyser):
    sweep = analyser.sweep(SWEPT)
    width = 16e6 / sweep.settings.rbw_hz / sweep.settings.noise_bandwidth_ratio
    return mean_dbm(sweep.levels) + 10 * math.log10(width)


@pytest.mark.parametrize("fault", [None, "any-order"])
@pytest.mark.parametrize("model", ZERO_SPAN)
def test_zero_span_shows_the_filters_share_and_sweeps_go_on_after_it(connect, model, fault):
    simulator, analyser = connect(model, fault=fault)
    true_dbm = float(simulator.command("SIM:CARR:POW? C"))
    assert swept_dbm(analyser) == pytest.approx(true_dbm, abs=0.3)
    for centre_hz in (767e6, 769.5e6):
        sweep = analyser.zero_span(SweepRequest(centre_hz, centre_hz, 801, 300e3, 0.04, 20))
        settings = sweep.settings
        assert (settings.start_hz, settings.stop_hz) == (centre_hz, centre_hz)
        assert settings.sweep_time_s == pytest.approx(0.04)
        share_db = 10 * math.log10(settings.rbw_hz * settings.noise_bandwidth_ratio / 4.5e6)
        assert mean_dbm(sweep.levels) == pytest.approx(true_dbm + share_db, abs=0.2)
    assert swept_dbm(analyser) == pytest.approx(true_dbm, abs=0.3)


def test_idle_nr_carrier_with_one_beam_is_on_for_four_symbols_in_20_ms(connect):
    nr = {"technology": "NR", "centre_mhz": 3450, "bandwidth_mhz": 100, "ssb_mhz": 3446.4}
    _, analyser = connect("rs-fsv", load=0, cells=[{"pci": 1, "beams_db": [0]}], **nr)
    levels = analyser.zero_span(SweepRequest(3446.4e6, 3446.4e6, 20001, 1e6, 0.1, 0)).levels
    assert np.mean(levels > levels.max() - 12) == pytest.approx(4 / 560, rel=0.1)


@pytest.mark.parametrize("fault", [None, "any-order", "lf-in-block"])
@pytest.mark.parametrize("model", IQ)
def test_samples_are_in_milliwatts_and_sweeps_go_on_after_them(connect, model, fault):
    simulator, analyser = connect(model, fault=fault)
    true_dbm = float(simulator.command("SIM:CARR:POW? C"))
    capture = analyser.capture_iq(IqRequest(768.5e6, 6e6, 0.01, 20))
    assert (capture.centre_hz, capture.attenuation_db, capture.overloaded) == (768.5e6, 20, False)
    assert (capture.rate_hz, capture.bandwidth_hz) == pytest.approx((7.5e6, 6e6))
    assert len(capture.samples) / capture.rate_hz == pytest.approx(0.01, rel=1e-3)
    powers_mw = np.abs(np.fft.fft(capture.samples, norm="forward")) ** 2
    assert 10 * math.log10(powers_mw.sum()) == pytest.approx(true_dbm, abs=0.1)
    offsets_hz = np.fft.fftfreq(len(powers_mw), 1 / capture.rate_hz)
    assert np.average(offsets_hz, weights=powers_mw) == pytest.approx(-0.5e6, abs=3e4)
    assert swept_dbm(analyser) == pytest.approx(true_dbm, abs=0.3)


@pytest.mark.parametrize(
    ("model", "query"), [("rs-fsv", "TRAC:IQ?"), ("keysight-xseries", "INST?")]
)
def test_closing_after_a_capture_leaves_the_analyser_as_it_was_found(connect, model, query):
    simulator, analyser = connect(model)
    found = analyser.session.query(query)
    analyser.capture_iq(IqRequest(768e6, 2e6, 0.001, 20))
    analyser.close()
    with open_instrument(simulator.resource) as again:
        assert again.session.query(query) == found
        assert float(again.session.query("FREQ:SPAN?")) == 7e9


@pytest.mark.parametrize("model", IQ)
def test_samples_that_are_not_numbers_are_refused(connect, model):
    simulator, analyser = connect(model)
    simulator.command("SIM:FAULT nan")
    with pytest.raises(BadReplyError):
        analyser.capture_iq(IqRequest(768e6, 2e6, 0.001, 20))


def test_analyser_without_them_says_so(connect):
    with pytest.raises(NotOfferedError, match="no I/Q capture"):
        connect("rs-fsh")[1].capture_iq(IqRequest(768e6, 2e6, 0.001, 20))
    with pytest.raises(NotOfferedError, match="zero span"):
        connect("narda-srm3006")[1].zero_span(SweepRequest(768e6, 768e6, 801, 300e3, 0.04, 20))


@pytest.mark.parametrize(
    ("model", "way"), [*((m, "iq") for m in IQ), *((m, "zero span") for m in ZERO_SPAN)]
)
def test_an_analyser_that_a_crash_left_away_from_its_spectrum_measures_next_time(
    connect, model, way
):
    simulator, crashed = connect(model)
    if way == "iq":
        crashed.capture_iq(IqRequest(768e6, 5e6, 0.01, 20))
    else:
        crashed.zero_span(SweepRequest(768e6, 768e6, 801, 300e3, 0.04, 20))
    crashed.session.link.close()
    with open_instrument(simulator.resource) as analyser:
        analyser.prepare()
        true_dbm = float(simulator.command("SIM:CARR:POW? C"))
        assert swept_dbm(analyser) == pytest.approx(true_dbm, abs=0.3)
        assert analyser.sweep(SWEPT).levels.tolist() != analyser.sweep(SWEPT).levels.tolist()
