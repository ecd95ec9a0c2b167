"""What each detector makes of noise-like power behind a Gaussian filter.

Every draw is a factor on the true power. `looks` is the dwell time times the filter's statistical
bandwidth: for a long dwell, the number of independent samples. `repeats` asks for the highest of
that many sweeps in one draw. `excess` is the variance of the power less that of Gaussian noise,
over the mean squared: QAM symbols vary less than noise does, so it is negative.
"""

from __future__ import annotations

import math
from enum import Enum, auto

import numpy as np
from scipy import special

from bsfield_sim.traffic import Array

LEVELS = np.concatenate(
    (np.geomspace(1e-18, 0.01, 50, endpoint=False), np.geomspace(0.01, 33, 300))
)
"""Instantaneous power over mean power."""


class Law(Enum):
    RMS = auto()
    VOLTAGE_AVERAGE = auto()
    LOG_AVERAGE = auto()
    SAMPLE = auto()
    PEAK = auto()
    NEGATIVE_PEAK = auto()


LOG_VARIANCES = {Law.VOLTAGE_AVERAGE: 1.056, Law.LOG_AVERAGE: 1.341}
"""The variance of a long average's logarithm, times the number of independent samples."""


def independent_samples(looks: float) -> float:
    """Mean squared over variance of the averaged power, whose autocovariance is Gaussian."""
    looks = max(looks, 1e-4)
    edge = -math.expm1(-math.pi * looks**2) / (math.pi * looks**2)
    return 1 / (math.erf(math.sqrt(math.pi) * looks) / looks - edge)


def averaged(
    law: Law, samples: Array, excess: Array, repeats: float, rng: np.random.Generator
) -> Array:
    """Averaged power is gamma distributed. The other averages are a power of a gamma variate."""
    if law is Law.RMS:
        shape = 1 / (1 / samples + excess)
        return _gamma(shape, repeats, rng) / shape
    # From one exponential sample to a long average. The pace and the shape are fitted to filtered
    # Gaussian noise; the two ends are exact.
    single = 1 / (1 + 5.5 * (samples - 1) ** 0.75)
    shape = samples * (1 + 3 * (1 - single) ** 2.5)
    log_variance = (single * math.pi**2 / 6 + (1 - single) * LOG_VARIANCES[law]) / samples
    exponent = np.sqrt((log_variance + excess) / special.zeta(2, shape))
    if law is Law.VOLTAGE_AVERAGE:
        scale = math.pi / 4 / special.poch(shape, exponent / 2) ** 2
    else:
        scale = np.exp(-np.euler_gamma - exponent * special.digamma(shape))
    return np.asarray(scale * _gamma(shape, repeats, rng) ** exponent)


def peak(looks: float, excess: Array, repeats: float, rng: np.random.Generator) -> Array:
    rarity = repeats * _rarity(looks, -np.expm1(-LEVELS))
    level = np.interp(-np.log(rng.exponential(size=len(excess))), -np.log(rarity), LEVELS)
    # The first term of the distribution's Laguerre series, as a shift of the level.
    return np.asarray(level / (1 - excess * (level - 2) / 4))


def negative_peak(looks: float, excess: Array, rng: np.random.Generator) -> Array:
    rarity = np.maximum(_rarity(looks, np.exp(-LEVELS)), LEVELS)
    draw = np.log(rng.exponential(size=len(excess)))
    # QAM keeps a whole dwell strong less often than noise does. The half is fitted.
    return np.asarray(np.exp(np.interp(draw, np.log(rarity), np.log(LEVELS))) * (1 + excess / 2))


def _gamma(shape: Array, repeats: float, rng: np.random.Generator) -> Array:
    if repeats <= 1:
        return rng.standard_gamma(shape)
    above = -np.expm1(-rng.exponential(size=len(shape)) / repeats)
    return np.asarray(special.gammainccinv(shape, above))


def _rarity(looks: float, share: Array) -> Array:
    """−ln of the chance that the power stays on one side of each level for the whole dwell.

    It is on that side for `share` of the time, and leaves it at Rice's rate of crossings. Brief
    stays end more surely than chance would have it, by a factor fitted to filtered Gaussian noise.
    """
    stays = looks * np.sqrt(LEVELS) * np.exp(-LEVELS) / share
    surer = 1 + 0.61 * (1 - share) ** 0.56 * stays / (stays + 0.33)
    return np.asarray(stays * surer - np.log(share))
