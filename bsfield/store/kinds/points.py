"""How test points lie in a job."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from bsfield.i18n import Message
from bsfield.model.point import PointResult, Spot
from bsfield.rf.trace import Trace
from bsfield.store.job import Kind
from bsfield.survey import events


@dataclass(frozen=True)
class Imported:
    """A point from saved traces, which follow as records of their own."""

    spot: Spot
    on: date
    """The day for which the kit was checked."""
    warnings: tuple[Message, ...]


@dataclass(frozen=True)
class Basis:
    """Opens a measurement. The records that belong to it have its id as their subject."""

    site_id: str
    kit_id: str
    """The ids of the copies that it was made with."""
    started: events.Started | None = None
    imported: Imported | None = None


@dataclass(frozen=True)
class OnAir:
    """The inspector confirms that these carriers, though in the noise, were transmitting."""

    carriers: tuple[str, ...]


POINT = Kind("point", Basis)


TRACE = Kind("trace", Trace)


ON_AIR = Kind("on_air", OnAir)


RESULT = Kind("result", PointResult)


EVENTS: tuple[Kind[Any], ...] = (
    Kind("ranging", events.Ranged),
    Kind("sweep", events.Swept),
    Kind("samples", events.Sampled),
    Kind("gap", events.Gap),
    Kind("overload", events.Overloaded),
    Kind("extension", events.Extended),
    Kind("end", events.Finished),
)


@dataclass(frozen=True)
class WarmUp:
    on: date


WARM_UP = Kind("warm_up", WarmUp)
