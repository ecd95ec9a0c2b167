"""From the analyser's reading to power density, with the regulation's own rounded constants."""

import math

DBM_TO_DBUV = {50: 107.0, 75: 108.75}
_GAIN_TO_FACTOR_DB = {50: 29.80, 75: 31.54}
_TEN_TIMES_FREE_SPACE_OHM = 3770.0


def from_db(level_db: float) -> float:
    return math.pow(10, level_db / 10)


def to_db(ratio: float) -> float:
    return 10 * math.log10(ratio)


def antenna_factor_db(frequency_hz: float, gain_dbi: float, impedance_ohm: int = 50) -> float:
    return 20 * math.log10(frequency_hz / 1e6) - gain_dbi - _GAIN_TO_FACTOR_DB[impedance_ohm]


def field_dbuv_m(
    power_dbm: float, factor_db: float, cable_loss_db: float, impedance_ohm: int = 50
) -> float:
    return power_dbm + DBM_TO_DBUV[impedance_ohm] + factor_db + cable_loss_db


def field_v_m(level_dbuv_m: float) -> float:
    return math.pow(10, level_dbuv_m / 20) / 1e6


def density_mw_cm2(strength_v_m: float) -> float:
    return strength_v_m**2 / _TEN_TIMES_FREE_SPACE_OHM


def equivalent_field_v_m(power_density_mw_cm2: float) -> float:
    return math.sqrt(power_density_mw_cm2 * _TEN_TIMES_FREE_SPACE_OHM)
