"""Power density limits (§5.2.2(1) to (3)), and other rule sets' levels for comparison."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from bsfield.errors import InputError
from bsfield.i18n import msg
from bsfield.rf.bands import bands_in
from bsfield.rf.spectrum import Interval
from bsfield.rf.units import format_mhz
from bsfield.rules.rule_set import RuleSet


@dataclass(frozen=True)
class Limit:
    mw_cm2: float
    band: str | None
    """None outside the bands of §5.2.2(2), where the guideline of §5.2.2(1) applies."""


def reference_level_mw_cm2(
    rules: RuleSet, frequency_hz: float, authority: Literal["icnirp", "fcc"]
) -> float | None:
    mhz = frequency_hz / 1e6
    for row in rules.exposure["reference_levels"][authority]:
        if row["low_mhz"] <= mhz <= row["high_mhz"]:
            return float(row["factor"] * mhz ** row["exponent"])
    return None


def carrier_limit(rules: RuleSet, frequency_hz: float) -> Limit:
    """By the band's name, not by the frequency (§5.2.2(2))."""
    for band in rules.exposure["bands"]:
        if band["low_mhz"] <= frequency_hz / 1e6 <= band["high_mhz"]:
            return Limit(band["limit_mw_cm2"], band["name"])
    level_mw_cm2 = reference_level_mw_cm2(rules, frequency_hz, "icnirp")
    if level_mw_cm2 is None:
        raise InputError(
            msg(
                "There is no limit at {frequency} MHz: the limits run from 10 MHz to 300 GHz. "
                "Check the frequency's unit.",
                frequency=format_mhz(frequency_hz),
            )
        )
    return Limit(level_mw_cm2, None)


def site_limit(rules: RuleSet, frequencies_hz: Iterable[float]) -> Limit:
    """That of the lowest band, over all co-sited stations, however weak it is (§5.2.2(3))."""
    return min((carrier_limit(rules, hz) for hz in frequencies_hz), key=lambda limit: limit.mw_cm2)


def lowest_limit_in_mw_cm2(rules: RuleSet, interval: Interval) -> float:
    """Of the downlink bands that an interval reaches into. Infinite where there is none."""
    limits = (carrier_limit(rules, band.low_hz).mw_cm2 for band in bands_in(interval))
    return min(limits, default=math.inf)
