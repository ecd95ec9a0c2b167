"""How a point's full load lies in a job."""

from dataclasses import dataclass

from bsfield.rules.exposure.full_load import Reference
from bsfield.store.job import part
from bsfield.survey.full_load.signals import Signal


@dataclass(frozen=True)
class Signals:
    """Large, and read only to verify."""

    signals: tuple[Signal, ...]


@dataclass(frozen=True)
class References:
    signals_id: str
    references: tuple[Reference, ...]
    """One for each of those signals."""


SIGNALS = part("full_load_signals", Signals)
REFERENCES = part("full_load_references", References)
