"""One carrier's power from a live analyser, at a radio's port or over the air."""

from dataclasses import dataclass
from datetime import date

from bsfield.i18n import Message
from bsfield.survey.capture import Capture
from bsfield_drivers import Identity


@dataclass(frozen=True, kw_only=True)
class Sweeps:
    """All that a live test of a transmitter read. Its result is computed from these alone."""

    on: date
    instrument: Identity
    reach_hz: tuple[float, float]
    carrier: tuple[Capture, ...]
    """Across the carrier, with quiet spectrum on both sides."""
    emissions: tuple[Capture, ...] = ()
    repeats: tuple[Capture, ...] = ()
    """Those of `emissions` that showed an excess, again with more attenuation."""
    overloaded: bool
    finished: bool
    warnings: tuple[Message, ...] = ()
    trouble: tuple[Message, ...] = ()
    """What the instrument did to end it early."""
