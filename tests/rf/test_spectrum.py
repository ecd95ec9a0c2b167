import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bsfield.rf.spectrum import Spectrum, without
from tests.model.make import spectrum

FIVE = Spectrum(np.array([100e3, 200e3, 300e3, 400e3, 500e3]), np.array([1.0, 2, 4, 8, 16]), 50e3)
intervals = st.tuples(st.integers(0, 50), st.integers(1, 20)).map(
    lambda pair: (pair[0] * 1e3, sum(pair) * 1e3)
)


def test_channel_power_weighs_each_bin_by_its_width_inside_the_channel():
    # 30 kHz of the second bin, all of the third and 10 kHz of the fourth.
    expected = (2 * 30 + 4 * 100 + 8 * 10) / (1.06 * 50)
    assert FIVE.channel_power((220e3, 360e3)) == pytest.approx(expected)


def test_instruments_own_noise_bandwidth_replaces_the_default():
    own = Spectrum(FIVE.frequencies_hz, FIVE.powers, 50e3, 1.128)
    assert own.channel_power((250e3, 350e3)) == pytest.approx(4 * 100 / (1.128 * 50))


def test_peak_is_taken_from_an_rbw_as_wide_as_the_carrier():
    assert FIVE.channel_power((330e3, 380e3)) == 8
    assert FIVE.channel_power((330e3, 381e3)) == pytest.approx((4 * 20 + 8 * 31) / 53)


@pytest.mark.parametrize("step_hz", [30e3, 100e3, 250e3])
def test_tone_through_a_gaussian_filter_integrates_to_its_power(step_hz):
    offsets_hz = np.arange(-3e6, 3e6, step_hz) + 7e3
    response = 2.0 ** -((offsets_hz / 150e3) ** 2)
    tone = Spectrum(950e6 + offsets_hz, 0.01 * response, 300e3)
    assert tone.channel_power((947.5e6, 952.5e6)) == pytest.approx(0.01, rel=0.02)


@given(st.floats(50e3, 550e3))
def test_two_channels_side_by_side_add_up_to_the_whole(cut_hz):
    parts = FIVE.integral((50e3, cut_hz)) + FIVE.integral((cut_hz, 550e3))
    assert parts == pytest.approx(31 * 100 / 53)


@pytest.mark.parametrize(
    ("interval", "covered"),
    [((50e3, 550e3), True), ((49e3, 300e3), False), ((300e3, 551e3), False)],
)
def test_trace_covers_half_a_bin_beyond_its_ends(interval, covered):
    assert FIVE.covers(interval) is covered


@pytest.mark.parametrize(
    ("mhz", "covered"),
    [
        *(((701, 709), True), ((801, 809), True)),
        *(((705, 715), False), ((740, 760), False), ((795, 805), False)),
        *(((580, 590), False), ((910, 920), False)),
    ],
)
def test_trace_does_not_cover_what_it_skipped(mhz, covered):
    frequencies_hz = 1e6 * np.array([600.0, *range(700, 711), *range(800, 811), 900])
    stitched = Spectrum(frequencies_hz, np.ones(len(frequencies_hz)), 1e6)
    assert stitched.covers((mhz[0] * 1e6, mhz[1] * 1e6)) is covered


@given(intervals, st.lists(intervals, max_size=6))
def test_cutting_holes_leaves_each_uncut_kilohertz_once(interval, holes):
    def kilohertz(parts):
        return [k for low, high in parts for k in range(int(low), int(high), 1000)]

    left = sorted(set(kilohertz([interval])) - set(kilohertz(holes)))
    assert kilohertz(without(interval, holes)) == left


def test_floor_is_that_of_the_quiet_stretches():
    busy = spectrum(900, 1000, [(940, 70, 1.0)], noise_mw=1e-9)
    assert busy.floor_per_hz((900e6, 1000e6)) == pytest.approx(1e-9 / 265e3, rel=1e-6, abs=0)


def test_trace_that_is_all_carrier_shows_no_floor():
    assert spectrum(940, 960).floor_per_hz((0, 2e9), [(940e6, 960e6)]) is None


def test_dips_of_a_ragged_trace_do_not_drag_its_floor_down():
    powers = np.random.default_rng(1).exponential(size=2000)
    ragged = Spectrum(np.arange(2000.0), powers, 1, 1)
    # Unsmoothed, a fifth of the samples lie below 0.22 of the mean.
    assert 0.6 < ragged.floor_per_hz((0, 2000)) < 1


def test_raggedness_is_the_scatter_of_the_bins_and_not_the_shape_of_the_signals():
    steps = spectrum(900, 1400, [(950, 20, 1.0), (1200, 100, 1.0)])
    scatter = np.exp(np.random.default_rng(1).normal(0, 0.3, len(steps.powers)))
    assert steps.raggedness == 0
    noisy = Spectrum(steps.frequencies_hz, steps.powers * scatter, steps.rbw_hz)
    assert noisy.raggedness == pytest.approx(0.3**2, rel=0.15)


def test_stretches_above_a_threshold_end_at_the_signals_edges_or_the_traces():
    three = spectrum(900, 1000, [(902, 4, 1.0), (950, 20, 1.0), (995, 10, 1.0)])
    assert three.stretches_above(1e-12, (0, 997e6)) == [
        (900e6, 904e6),
        (940e6, 960e6),
        (990e6, 997e6),
    ]
