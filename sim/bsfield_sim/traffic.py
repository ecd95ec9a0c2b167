"""A carrier's share of full power through time: a load for each 10 ms frame, and TDD gaps."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from bsfield_sim.scene import Carrier

Array = NDArray[np.float64]

FRAME_S = 0.01
FRAMES = 60_000
"""The loads repeat after ten minutes, so any moment can be looked up and the mean is exact."""
IDLE_LOAD = 0.1
"""Reference and broadcast signals stay on in an empty cell."""
SWING_FRAMES = 200
BURST_FRAMES = 30


class Traffic:
    def __init__(self, loads: Array, downlink_fraction: float = 1, periods: int = 1) -> None:
        self._loads = loads
        self._sums = np.concatenate(([0.0], np.cumsum(loads)))
        self._downlink = downlink_fraction
        self._periods = periods
        self.mean = float(loads.mean()) * downlink_fraction
        self.constant = len(loads) == 1 and downlink_fraction == 1

    def energy_s(self, times_s: Array) -> Array:
        """Seconds of full power sent from time zero up to each time."""
        frames, part = np.divmod(times_s / FRAME_S, 1)
        rounds, index = np.divmod(frames.astype(np.int64), len(self._loads))
        periods, phase = np.divmod(part * self._periods, 1)
        on = (periods * self._downlink + np.minimum(phase, self._downlink)) / self._periods
        before = (rounds * self._sums[-1] + self._sums[index]) * self._downlink
        energy: Array = (before + self._loads[index] * on) * FRAME_S
        return energy

    def load_at(self, times_s: Array) -> Array:
        """The share of full power while the downlink is on."""
        return self._loads[(times_s / FRAME_S).astype(np.int64) % len(self._loads)]

    def sending_at(self, times_s: Array) -> NDArray[np.bool_]:
        return (times_s / FRAME_S * self._periods) % 1 < self._downlink

    def average(self, start_s: float, stop_s: float) -> float:
        before, after = self.energy_s(np.array([start_s, stop_s]))
        return float(after - before) / (stop_s - start_s)

    def maximum(self, start_s: float, stop_s: float) -> float:
        """The highest mean of any frame that the interval touches."""
        first = math.floor(start_s / FRAME_S)
        count = min(max(math.ceil(stop_s / FRAME_S) - first, 1), len(self._loads))
        frames = np.arange(first, first + count) % len(self._loads)
        return float(self._loads[frames].max()) * self._downlink


ALWAYS_ON = Traffic(np.ones(1))


def traffic_of(carrier: Carrier, rng: np.random.Generator) -> Traffic:
    if carrier.traffic == "varying":
        loads = _varying(carrier.load, rng)
    elif carrier.traffic == "bursty":
        loads = _bursty(carrier.load, rng)
    else:
        loads = np.array([carrier.load or IDLE_LOAD])
    return Traffic(loads, carrier.downlink_fraction, carrier.tdd_periods_per_frame)


def full_load(carrier: Carrier) -> Traffic:
    """A radio in test mode fills every downlink slot."""
    return Traffic(np.ones(1), carrier.downlink_fraction, carrier.tdd_periods_per_frame)


def _varying(load: float, rng: np.random.Generator) -> Array:
    """A swing over seconds, and the scheduler's jitter from frame to frame."""
    knots = np.arange(0, FRAMES + 1, SWING_FRAMES)
    swing = np.interp(np.arange(FRAMES), knots, rng.uniform(0.5, 1.5, len(knots)))
    return np.clip(load * swing * rng.uniform(0.85, 1.15, FRAMES), 0, 1)


def _bursty(load: float, rng: np.random.Generator) -> Array:
    """Full load or idle, for spells of random length."""
    idle = min(IDLE_LOAD, load / 2)
    spell = np.cumsum(rng.random(FRAMES) < 1 / BURST_FRAMES)
    busy = rng.random(spell[-1] + 1) < (load - idle) / (1 - idle)
    return np.where(busy[spell], 1.0, idle)
