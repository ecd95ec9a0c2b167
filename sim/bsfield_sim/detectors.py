"""What each detector makes of noise-like power behind a Gaussian filter.

Every draw is a factor on the true power. `looks` is the dwell time times the filter's statistical
bandwidth: for a long dwell, the number of independent samples. `repeats` asks for the highest of
that many sweeps in one draw.
"""

from __future__ import annotations

import math
from enum import Enum, auto

import numpy as np
from scipy import special

from bsfield_sim.traffic import Array

PEAK_GRID = np.geomspace(1e-7, 60, 400)


class Law(Enum):
    RMS = auto()
    VOLTAGE_AVERAGE = auto()
    LOG_AVERAGE = auto()
    SAMPLE = auto()
    PEAK = auto()
    NEGATIVE_PEAK = auto()


def independent_samples(looks: float) -> float:
    """Mean squared over variance of the averaged power, whose autocovariance is Gaussian."""
    looks = max(looks, 1e-4)
    edge = -math.expm1(-math.pi * looks**2) / (math.pi * looks**2)
    return 1 / (math.erf(math.sqrt(math.pi) * looks) / looks - edge)


def averaged(law: Law, samples: Array, repeats: float, rng: np.random.Generator) -> Array:
    """Gamma distributed, and scaled to keep the mean of the voltage or of the logarithm."""
    if repeats > 1:
        above = -np.expm1(-rng.exponential(size=len(samples)) / repeats)
        factor = special.gammainccinv(samples, above) / samples
    else:
        factor = rng.standard_gamma(samples) / samples
    if law is Law.VOLTAGE_AVERAGE:
        factor *= math.pi / 4 * samples / special.poch(samples, 0.5) ** 2
    elif law is Law.LOG_AVERAGE:
        factor *= samples * np.exp(-np.euler_gamma - special.digamma(samples))
    return np.asarray(factor)


def peak(looks: float, points: int, repeats: float, rng: np.random.Generator) -> Array:
    """The envelope starts below a level and never crosses it, at Rice's rate of crossings."""
    above = np.exp(-PEAK_GRID)
    crossings = looks * np.sqrt(PEAK_GRID) * above / -np.expm1(-PEAK_GRID)
    rarity = repeats * (crossings - np.log1p(-above))
    return np.interp(-np.log(rng.exponential(size=points)), -np.log(rarity), PEAK_GRID)


def negative_peak(looks: float, points: int, rng: np.random.Generator) -> Array:
    """The envelope starts above a level u and never fades below it: exp(−u − looks·√u)."""
    rarity = rng.exponential(size=points)
    return (2 * rarity / (looks + np.sqrt(looks**2 + 4 * rarity))) ** 2
