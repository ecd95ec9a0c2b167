"""A selective meter's table of services, which gives one field for each stretch of spectrum.

It cannot tell where in a service the field lies, so the whole of it counts for the carriers there.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bsfield.model.site import Carrier
from bsfield.rf.conversion import from_db
from bsfield.rf.spectrum import Interval, Spectrum, without
from bsfield.rf.trace import FIELD_UNITS_DB, Floats, Trace
from bsfield.rules.exposure.carriers import CLEAR_OF_NOISE, density_of
from bsfield.rules.exposure.unlisted import Signal

_FAINTEST = (0.05 * 1e6) ** 2
"""In (µV/m)². A table shows no noise floor, so a field below 0.05 V/m is taken for noise."""
_WIDEST_RATIO = 1.2
"""A service wider than this could hide a band with a lower limit."""


@dataclass(frozen=True, eq=False)
class _Pieces(Spectrum):
    """The power in one hertz, level between one cut and the next."""

    cuts_hz: tuple[float, ...] = ()
    measured: tuple[Interval, ...] = ()
    floors_per_hz: tuple[float, ...] = ()

    @property
    def edges_hz(self) -> Floats:
        return np.array(self.cuts_hz)

    @property
    def raggedness(self) -> float:
        return 0.0

    def covers(self, interval: Interval) -> bool:
        return not without(interval, self.measured)

    def floor_per_hz(self, within: Interval, occupied: Sequence[Interval] = ()) -> float | None:
        """`within` surrounds a carrier, whose centre lies at about its middle."""
        place = np.searchsorted(self.cuts_hz, sum(within) / 2) - 1
        return self.floors_per_hz[int(np.clip(place, 0, len(self.powers) - 1))]


def _services(trace: Trace, carriers: Sequence[Carrier]) -> list[tuple[Interval, float, float]]:
    """Each one's interval, its power in (µV/m)², and how many hertz of it the carriers take."""
    found = []
    for one, level in zip(trace.services, trace.levels, strict=True):
        band = one.low_hz, one.high_hz
        free_hz = sum(high - low for low, high in without(band, (c.interval for c in carriers)))
        taken_hz = band[1] - band[0] - free_hz if band[1] <= _WIDEST_RATIO * band[0] else 0.0
        power = from_db(level + FIELD_UNITS_DB[trace.unit or ""] - trace.offset_db)
        found.append((band, power, taken_hz if taken_hz > 1 else 0.0))
    return found


def shared_out(trace: Trace, carriers: Sequence[Carrier]) -> Spectrum:
    """Each service's power, spread evenly over the part of it that the carriers take."""
    services = _services(trace, carriers)
    cuts_hz = np.unique([*(band for band, *_rest in services), *(c.interval for c in carriers)])
    middles_hz = (cuts_hz[1:] + cuts_hz[:-1]) / 2
    per_hz, floors_per_hz = np.zeros((2, len(middles_hz)))
    for (low_hz, high_hz), power, taken_hz in services:
        if taken_hz:
            within = (middles_hz > low_hz) & (middles_hz < high_hz)
            per_hz[within] = power / taken_hz
            floors_per_hz[within] = _FAINTEST / CLEAR_OF_NOISE / taken_hz
    measured = tuple(band for band, _power, taken_hz in services if taken_hz)
    return _Pieces(middles_hz, per_hz, 1.0, 1.0, tuple(cuts_hz), measured, tuple(floors_per_hz))


def unlisted_services(trace: Trace, carriers: Sequence[Carrier]) -> list[Signal]:
    return [
        Signal(band, density_of(power, None), distinct=power >= _FAINTEST)
        for band, power, taken_hz in _services(trace, carriers)
        if not taken_hz
    ]
