"""A calibration table: decibels against frequency."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from bsfield.i18n import Message


class CurveKind(StrEnum):
    ANTENNA_FACTOR = "antenna_factor"
    GAIN = "gain"
    """In dBi."""
    LOSS = "loss"
    """Positive for a cable."""


@dataclass(frozen=True)
class Curve:
    kind: CurveKind
    frequencies_hz: tuple[float, ...]
    """Strictly ascending."""
    values_db: tuple[float, ...]
    source: str = ""
    """The file's name."""
    notes: tuple[Message, ...] = ()
    """What the reader inferred or doubts, to be shown to the user."""

    def covers(self, frequency_hz: float) -> bool:
        return self.frequencies_hz[0] <= frequency_hz <= self.frequencies_hz[-1]

    def at(self, frequency_hz: float) -> float:
        """Linear in decibels, and never extrapolated."""
        if not self.covers(frequency_hz):
            raise ValueError(f"{self.source} does not cover {frequency_hz} Hz")
        return float(np.interp(frequency_hz, self.frequencies_hz, self.values_db))
