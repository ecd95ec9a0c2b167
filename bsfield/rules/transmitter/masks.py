"""The limits on a transmitter's unwanted emissions, laid out in frequency (§5.2.3, §5.2.4)."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np

from bsfield.errors import InputError
from bsfield.i18n import msg
from bsfield.model.emissions import Domain
from bsfield.model.site import Carrier
from bsfield.rf.bands import MILLIMETRE_WAVE_HZ, Technology
from bsfield.rf.profiles import read_profile
from bsfield.rf.spectrum import Interval, without
from bsfield.rf.trace import Floats
from bsfield.rf.units import format_mhz
from bsfield.rules.rule_set import RuleSet

CLAUSES = {Technology.LTE: "§5.2.3", Technology.NR: "§5.2.4"}

_STEPS_IN_A_BANDWIDTH = 10
# A channel on a 15 or 100 kHz raster can overhang its band by a hair.
_OVERHANG_HZ = 50e3

Row = Mapping[str, Any]


@dataclass(frozen=True)
class OperatingBand:
    name: str
    low_hz: float
    high_hz: float
    beyond_hz: float
    """Δf_OBUE: how far outside the band the mask ends and the spurious domain begins."""

    @property
    def masked(self) -> Interval:
        return self.low_hz - self.beyond_hz, self.high_hz + self.beyond_hz


@dataclass(frozen=True)
class Segment:
    """One row of the limits, on one side of the carrier."""

    low_hz: float
    high_hz: float
    bandwidth_hz: float
    limit_at: Callable[[Floats], Floats]
    inset_hz: float = 0.0
    """How far inside the ends the filter's centre stays."""

    @cached_property
    def centres_hz(self) -> Floats:
        low_hz, high_hz = self.low_hz + self.inset_hz, self.high_hz - self.inset_hz
        steps = math.ceil((high_hz - low_hz) / self.bandwidth_hz * _STEPS_IN_A_BANDWIDTH - 1e-6)
        return np.linspace(low_hz, high_hz, steps + 1)


def _band_row(carrier: Carrier) -> Row | None:
    low_hz, high_hz = carrier.interval
    for row in read_profile("3gpp")["bands"]:
        if row["low_mhz"] * 1e6 - _OVERHANG_HZ <= low_hz and (
            high_hz <= row["high_mhz"] * 1e6 + _OVERHANG_HZ
        ):
            return dict(row)
    return None


def is_tdd(carrier: Carrier) -> bool:
    row = _band_row(carrier) or {}
    return bool(row.get("tdd")) or carrier.centre_hz > MILLIMETRE_WAVE_HZ


def band_of(carrier: Carrier) -> OperatingBand:
    if carrier.technology not in CLAUSES:
        raise InputError(
            msg(
                "Unwanted emissions are tested for LTE and NR (§5.2.3, §5.2.4), and the site "
                "gives carrier {name} as neither. Correct its technology, or choose another.",
                name=carrier.name,
            )
        )
    row = _band_row(carrier)
    if row is None or carrier.technology not in row["beyond_mhz"]:
        raise InputError(
            msg(
                "There are no emission limits here for {technology} at {low}–{high} MHz. "
                "Check carrier {name} in the site, or test it by other means.",
                technology=carrier.technology,
                low=format_mhz(carrier.interval[0]),
                high=format_mhz(carrier.interval[1]),
                name=carrier.name,
            )
        )
    name = f"{'n' if carrier.technology is Technology.NR else 'B'}{row['number']}"
    beyond_mhz = row["beyond_mhz"][carrier.technology]
    return OperatingBand(name, row["low_mhz"] * 1e6, row["high_mhz"] * 1e6, beyond_mhz * 1e6)


def standard_of(rules: RuleSet, carrier: Carrier, category: str) -> str:
    return f"{rules.emissions['standards'][carrier.technology]} Category {category}"


def segments_of(
    rules: RuleSet, domain: Domain, carriers: Sequence[Carrier], category: str
) -> list[Segment]:
    """For the carriers of one port, the one under test first. In ascending frequency."""
    band = band_of(carriers[0])
    for other in carriers[1:]:
        if band_of(other).masked != band.masked:
            raise InputError(
                msg(
                    "Carrier {other} is not in the band of {name}. Switch it off for this test.",
                    other=other.name,
                    name=carriers[0].name,
                )
            )
    if domain is Domain.SPURIOUS:
        return list(_spurious(rules, band, carriers[0], category))
    return sorted(_mask(rules, band, carriers, category), key=lambda segment: segment.low_hz)


def _spurious(
    rules: RuleSet, band: OperatingBand, carrier: Carrier, category: str
) -> Iterator[Segment]:
    spurious = rules.emissions["spurious"]
    rows = spurious["rows"]
    to_harmonic = (
        carrier.technology is Technology.NR and band.high_hz > spurious["harmonic_above_mhz"] * 1e6
    )
    for row in rows:
        top_hz, bandwidth_hz = row["to_mhz"] * 1e6, row["bandwidth_khz"] * 1e3
        if to_harmonic and row is rows[-1]:
            top_hz = max(top_hz, spurious["harmonic"] * band.high_hz)
        limit_at = partial(np.full_like, fill_value=row[category])
        for low_hz, high_hz in without((row["from_mhz"] * 1e6, top_hz), [band.masked]):
            yield Segment(low_hz, high_hz, bandwidth_hz, limit_at, bandwidth_hz / 2)


def _mask(
    rules: RuleSet, band: OperatingBand, carriers: Sequence[Carrier], category: str
) -> Iterator[Segment]:
    for carrier in carriers:
        if carrier.bandwidth_hz < rules.emissions["operating_band"]["narrowest_channel_mhz"] * 1e6:
            raise InputError(
                msg(
                    "Carrier {name} is narrower than {width} MHz, and such channels have other "
                    "masks than the one here. Test it by other means.",
                    name=carrier.name,
                    width=rules.emissions["operating_band"]["narrowest_channel_mhz"],
                )
            )
    rows = [
        row
        for row in rules.emissions["operating_band"]["rows"]
        if row.get("bands_from_mhz", 0) <= band.low_hz / 1e6 < row.get("bands_to_mhz", math.inf)
    ]
    for low_hz, high_hz in without(band.masked, [carrier.interval for carrier in carriers]):
        in_gap = band.masked[0] < low_hz and high_hz < band.masked[1]
        gap_hz = high_hz - low_hz if in_gap else None
        reach_hz = (high_hz - low_hz) / (2 if in_gap else 1)
        for edge_hz, side in ((low_hz, 1), (high_hz, -1)):
            if edge_hz in band.masked:
                continue
            for row in rows:
                near_hz, far_hz = row["from_mhz"] * 1e6, row.get("to_mhz", math.inf) * 1e6
                if (far_hz := min(far_hz, reach_hz)) > near_hz + 1:
                    ends_hz = sorted((edge_hz + side * near_hz, edge_hz + side * far_hz))
                    limit_at = partial(_mask_limit, rows, row, category, edge_hz, gap_hz)
                    yield Segment(ends_hz[0], ends_hz[1], row["bandwidth_khz"] * 1e3, limit_at)


def _row_limit_dbm(row: Row, category: str, offsets_hz: Floats) -> Floats:
    slope = row.get("db_per_mhz", 0)
    beyond_mhz = np.minimum(offsets_hz / 1e6, row.get("to_mhz", math.inf)) - row["from_mhz"]
    return np.asarray(row[category] + slope * beyond_mhz)


def _mask_limit(
    rows: Sequence[Row],
    row: Row,
    category: str,
    edge_hz: float,
    gap_hz: float | None,
    centres_hz: Floats,
) -> Floats:
    """In a gap between two carriers, both sides' limits add, except far from both."""
    offsets_hz = np.abs(centres_hz - edge_hz)
    limits_dbm = _row_limit_dbm(row, category, offsets_hz)
    if gap_hz is None or row is rows[-1]:
        return limits_dbm
    far_hz, far_dbm = gap_hz - offsets_hz, np.full_like(offsets_hz, -np.inf)
    for other in rows:
        scaled_db = 10 * math.log10(row["bandwidth_khz"] / other["bandwidth_khz"])
        applies = far_hz >= other["from_mhz"] * 1e6 - 1
        far_dbm[applies] = _row_limit_dbm(other, category, far_hz[applies]) + scaled_db
    return np.asarray(10 * np.log10(10 ** (limits_dbm / 10) + 10 ** (far_dbm / 10)))
