"""Fitting a sweep request to what a model can do."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace

from .interface import N_, Capabilities, InstrumentError, SweepRequest


def fitted(request: SweepRequest, can: Capabilities) -> SweepRequest:
    """The nearest request that the analyser will not refuse, with no less attenuation."""
    if not can.min_hz <= request.start_hz < request.stop_hz <= can.max_hz:
        raise InstrumentError(
            N_("The analyser covers {low}–{high} MHz, so it cannot sweep {start}–{stop} MHz."),
            low=f"{can.min_hz / 1e6:g}",
            high=f"{can.max_hz / 1e6:g}",
            start=f"{request.start_hz / 1e6:g}",
            stop=f"{request.stop_hz / 1e6:g}",
        )
    wanted_rbw_hz = max(request.rbw_hz, can.rbws_hz[0])
    return replace(
        request,
        points=min(max(request.points, can.min_points), can.max_points),
        rbw_hz=min(can.rbws_hz, key=lambda rbw_hz: abs(math.log(rbw_hz / wanted_rbw_hz))),
        attenuation_db=can.attenuation_from(request.attenuation_db),
        preamplifier=request.preamplifier and can.has_preamplifier,
    )


def video_bandwidth_hz(rbw_hz: float, widest_hz: float) -> float:
    """The first 1-3 step of at least 3 × RBW: a narrower video filter makes noise read low."""
    steps = (digit * 10.0**power for power in range(9) for digit in (1, 3))
    return min(next((step for step in steps if step >= 3 * rbw_hz), widest_hz), widest_hz)


def farthest_hz(
    taken_hz: Callable[[float], float], inside_hz: float, limit_hz: float, step_hz: float
) -> float:
    """How far from a frequency within its range an instrument tunes, towards a limit.

    `taken_hz` asks for a frequency and gives the one in force. One that is out of range may be
    clipped, which tells the edge at once, or dropped, which takes a search.
    """
    outside_hz = trial_hz = limit_hz
    while True:
        got_hz = taken_hz(trial_hz)
        if abs(got_hz - trial_hz) <= step_hz / 100:
            inside_hz = trial_hz
        elif abs(got_hz - inside_hz) > step_hz / 100 and (
            min(inside_hz, trial_hz) < got_hz < max(inside_hz, trial_hz)
        ):
            return got_hz
        else:
            outside_hz = trial_hz
        trial_hz = round((inside_hz + outside_hz) / 2 / step_hz) * step_hz
        if not min(inside_hz, outside_hz) < trial_hz < max(inside_hz, outside_hz):
            return inside_hz
