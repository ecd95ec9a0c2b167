"""The power in a measurement bandwidth that slides along a spectrum."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from bsfield.rf.spectrum import Interval, Spectrum
from bsfield.rf.trace import Floats

_FEWEST_FLOOR_BINS = 50
_LEVEL_FLOOR_RATIO = 1.1


def integrals(spectrum: Spectrum, centres_hz: Floats, bandwidth_hz: float) -> Floats:
    """`Spectrum.integral` about each centre."""
    edges_hz = spectrum.edges_hz
    in_bins = spectrum.powers * np.diff(edges_hz) / spectrum.noise_bandwidth_hz
    running = np.concatenate(([0.0], np.cumsum(in_bins)))
    below, above = (
        np.interp(centres_hz + side * bandwidth_hz / 2, edges_hz, running) for side in (-1, 1)
    )
    return np.asarray(above - below)


def window_powers(spectrum: Spectrum, centres_hz: Floats, bandwidth_hz: float) -> Floats:
    """The integral; or the bin's own level where that is more, as it is when the RBW is as wide."""
    bins = np.searchsorted(spectrum.edges_hz[1:-1], centres_hz)
    return np.maximum(integrals(spectrum, centres_hz, bandwidth_hz), spectrum.powers[bins])


def spacing_hz(spectrum: Spectrum) -> float:
    return float(np.max(np.diff(spectrum.frequencies_hz)))


def tone_loss_db(spectrum: Spectrum, bandwidth_hz: float) -> float:
    """The most that a tone reads low, where each bin is a mean: it falls between two of them."""
    step_hz = spacing_hz(spectrum)
    sigma_hz = spectrum.noise_bandwidth_hz / math.sqrt(2 * math.pi)
    count = min(math.ceil(5 * sigma_hz / step_hz), 2000) + 1
    edges_hz = step_hz * np.arange(-count, count + 1)
    shares = np.diff([math.erf(hz / sigma_hz / math.sqrt(2)) / 2 for hz in edges_hz])
    centres_hz = edges_hz[1:] - step_hz / 2
    powers = shares * spectrum.noise_bandwidth_hz / step_hz
    tone = replace(spectrum, frequencies_hz=centres_hz, powers=powers)
    return -10 * math.log10(float(window_powers(tone, np.zeros(1), bandwidth_hz)[0]))


def unbroken(spectrum: Spectrum) -> Iterator[Spectrum]:
    """The parts of a trace between the stretches that it skips."""
    steps_hz = np.diff(spectrum.frequencies_hz)
    breaks = np.flatnonzero(steps_hz > max(3 * float(np.median(steps_hz)), spectrum.rbw_hz)) + 1
    parts = (np.split(values, breaks) for values in (spectrum.frequencies_hz, spectrum.powers))
    for frequencies_hz, powers in zip(*parts, strict=True):
        if len(powers) > 1:
            yield replace(spectrum, frequencies_hz=frequencies_hz, powers=powers)


def floors_per_hz(spectrum: Spectrum, at_hz: Floats, occupied: list[Interval]) -> Floats:
    """The floor near each frequency; infinite where none is in sight.

    An analyser's noise steps up where it changes band, so a stretch takes the highest floor of
    itself and its neighbours.
    """
    low_hz, high_hz = spectrum.frequencies_hz[[0, -1]]
    wanted = math.log(max(high_hz, 1) / max(low_hz, 1), _LEVEL_FLOOR_RATIO)
    count = max(min(math.ceil(wanted), len(spectrum.powers) // _FEWEST_FLOOR_BINS), 1)
    bounds_hz = np.linspace(low_hz, high_hz, count + 1)
    floors = [spectrum.floor_per_hz(tuple(bounds_hz[i : i + 2]), occupied) for i in range(count)]
    highest = [
        max(filter(None, floors[max(i - 1, 0) : i + 2]), default=math.inf) for i in range(count)
    ]
    return np.array(highest)[np.searchsorted(bounds_hz[1:-1], at_hz)]
