"""Fitting a sweep request to what a model can do."""

from __future__ import annotations

import math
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
