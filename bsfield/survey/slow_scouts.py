"""Sweeps over what the site does not list, slow enough that an idle NR carrier cannot hide."""

import math
from collections.abc import Iterator, Sequence

from bsfield.cells.channels import BLOCK_SUBCARRIERS, block_spacings_hz
from bsfield.model.site import Carrier
from bsfield.rf.bands import MILLIMETRE_WAVE_HZ, band_plan
from bsfield.rf.spectrum import Interval, without
from bsfield.survey.plan import Span
from bsfield_drivers import Capabilities

BURST_PERIOD_S = 0.02
_NARROWEST_CHANNEL_HZ = 5e6
_GUARD_HZ = 0.25e6
_RBW_HZ = 1e6
_MOST_POINTS = 601
_WORTH_A_SWEEP_S = 0.06


def slow_spans(carriers: Sequence[Carrier], can: Capabilities) -> Iterator[Span]:
    """Each takes 20 ms to cross an SS block, so it meets every one in a burst."""
    for low_hz, high_hz in _gaps(carriers, can):
        ends_hz = low_hz + _GUARD_HZ, high_hz - _GUARD_HZ
        rbw_hz = max((hz for hz in can.rbws_hz if hz <= _RBW_HZ), default=can.rbws_hz[0])
        points = min(max(_MOST_POINTS, can.min_points), can.max_points)
        yield Span(*ends_hz, points, rbw_hz, math.ceil(100 * _crossing_s(ends_hz)) / 100)


def _crossing_s(interval: Interval) -> float:
    block_hz = BLOCK_SUBCARRIERS * block_spacings_hz(sum(interval) / 2)[0]
    return BURST_PERIOD_S * (interval[1] - interval[0]) / block_hz


def _gaps(carriers: Sequence[Carrier], can: Capabilities) -> Iterator[Interval]:
    listed = [carrier.interval for carrier in carriers]
    for band in band_plan():
        inside = max(band.low_hz, can.min_hz), min(band.high_hz, can.max_hz)
        if inside[0] >= inside[1] or band.low_hz >= MILLIMETRE_WAVE_HZ:
            continue
        gaps: list[Interval] = []
        for low_hz, high_hz in without(inside, listed):
            if high_hz - low_hz < _NARROWEST_CHANNEL_HZ:
                continue
            if gaps and _crossing_s((gaps[-1][1], low_hz)) < _WORTH_A_SWEEP_S:
                low_hz = gaps.pop()[0]
            gaps.append((low_hz, high_hz))
        yield from gaps
