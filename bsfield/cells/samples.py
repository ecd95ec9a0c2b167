"""I/Q samples, and what can be said of them before any cell is looked for."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Complex = NDArray[np.complex64]
Real = NDArray[np.float32]
Doubles = NDArray[np.floating[Any]]


@dataclass(frozen=True, eq=False)
class Samples:
    values: Complex
    """The square of a magnitude is milliwatts, or else a share of full scale."""
    rate_hz: float
    centre_hz: float | None = None
    flat_hz: float | None = None
    """The width over which levels are true, where the receiver tells it."""

    @property
    def duration_s(self) -> float:
        return len(self.values) / self.rate_hz


def power(values: Complex) -> Real:
    return values.real**2 + values.imag**2


def decibels(ratio: float) -> float | None:
    return 10 * math.log10(ratio) if ratio > 0 else None


def mean_db(samples: Samples) -> float | None:
    """The mean power with DC removed. None where the samples never change."""
    return decibels(float(np.var(samples.values, dtype=np.complex128).real))


def clipping(samples: Samples) -> Real:
    """For each sample, the share of it that lies at a rail: of I, of Q or of the magnitude.

    A rail is an extreme at which values pile up, at whatever scale. Clipping takes from a level
    in volts about the share of the values that it meets.
    """
    values = samples.values
    i, q = (_at_rail(part) | _at_rail(-part) for part in (values.real, values.imag))
    return np.asarray(np.maximum((i.astype(np.float32) + q) / 2, _at_rail(np.abs(values))))


def _at_rail(values: Real) -> NDArray[np.bool_]:
    """A signal of few bits takes its highest value many times too, but the next one more often,
    and neither for a hundredth of the time."""
    top = values >= values.max() - 1e-5 * abs(values.max())
    below = values.max(where=~top, initial=-np.inf)
    count = np.count_nonzero(top)
    usual = min(2 * int(np.count_nonzero(values == below)), len(values) / 100)
    piled = 8 <= count < len(values) and count > usual
    return np.asarray(top & piled)
