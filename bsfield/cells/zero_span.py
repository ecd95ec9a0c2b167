"""What a cell sends in every frame, from a trace of power through time.

The trace is folded over the frame and the median is taken across frames, so traffic, which comes
and goes, does not count.
"""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from bsfield.cells.samples import Doubles

SYMBOL = 15 / 14
"""With its prefix, over the reciprocal of the spacing."""
SMOOTHING_SYMBOLS = 2
"""Two symbols of LTE's PBCH have no gap, and every block has so many at its full level."""
COARSEST_SYMBOLS = 2.2
"""With points further apart, none need lie wholly within a block."""
TRAFFIC_SYMBOLS = 11
"""Longer than two SS blocks in a row, and shorter than a slot."""
STANDS_OUT = 10**0.2
ALIKE = 10**0.15


@dataclass(frozen=True)
class Steady:
    """Powers that are there in every frame. Zero where there is none."""

    highest: float
    peak: float
    """The highest that lasts no longer than an SS block."""
    block: float
    """The highest such that traffic does not explain."""
    traffic: float
    """The highest that is traffic, or may be."""


def resolves(step_s: float, spacing_hz: float) -> bool:
    return step_s <= COARSEST_SYMBOLS * SYMBOL / spacing_hz


def steady(powers: Doubles, sweep_s: float, period_s: float, spacing_hz: float) -> Steady:
    """Makers differ on whether a sweep has as many steps as points, or one fewer. A block that
    is folded with the wrong step smears, so the right one gives the higher level."""
    steps_s = (sweep_s / len(powers), sweep_s / (len(powers) - 1))
    found = (_steady(powers, period_s / s, SYMBOL / spacing_hz / s) for s in steps_s)
    return max(found, key=lambda one: one.highest)


def _steady(powers: Doubles, period: float, symbol: float) -> Steady:
    """Times are in points."""
    profile, solid = _profile(powers, period, max(int(SMOOTHING_SYMBOLS * symbol + 0.3), 1))
    reach, near = round((TRAFFIC_SYMBOLS * symbol - 1) / 2), max(round(2 * symbol), 1)
    lasting = _around(_around(profile, reach).min(axis=1), reach).max(axis=1)
    tops = (profile == _around(profile, near).max(axis=1)) & (profile > STANDS_OUT * lasting)
    peaks = profile[tops & solid]
    # The end of a busy downlink, or traffic between two blocks, is as short as a block.
    ratios = lasting / peaks[:, None]
    busy = np.count_nonzero((ratios < ALIKE) & (ratios > 1 / ALIKE), axis=1) >= reach
    busy |= peaks < np.median(lasting)
    return Steady(
        highest=float(profile.max()),
        peak=float(peaks.max(initial=0)),
        block=float(peaks[~busy].max(initial=0)),
        traffic=float(peaks[busy].max(initial=lasting.max())),
    )


def _profile(powers: Doubles, period: float, smoothing: int) -> tuple[Doubles, NDArray[np.bool_]]:
    """The steady power at each time in the frame, and whether it is more than an edge."""
    rows = _folded(sliding_window_view(powers, smoothing).mean(axis=1), period)
    low = len(rows) // 10
    # By chance a slot can be busy in most frames, so the median is of its quiet ones.
    quiet = np.count_nonzero(rows <= STANDS_OUT * rows[low], axis=0)
    median = np.take_along_axis(rows, np.stack([(quiet - 1) // 2, quiet // 2]), 0).mean(axis=0)
    # The edge between two slots is half full whenever either is busy. A block fills its time.
    filled = _folded(sliding_window_view(powers, max(smoothing, 2)).min(axis=1), period)[low]
    solid = 4 * _around(filled, 1).max(axis=1) > median
    return np.where(solid, median, filled), solid


def _folded(powers: Doubles, period: float) -> Doubles:
    """A column for each time in the frame, with the lowest frame first."""
    frames = max(int(len(powers) / period + 0.05), 1)
    places = np.rint(period * np.arange(frames)[:, None] + np.arange(int(period + 0.01)))
    return np.sort(powers.take(places.astype(int), mode="clip"), axis=0)


def _around(profile: Doubles, reach: int) -> Doubles:
    """Each point with its neighbours, round the end of the frame."""
    return sliding_window_view(np.pad(profile, reach, mode="wrap"), 2 * reach + 1)
