"""One column of a calibration table, with its frequencies."""

from dataclasses import dataclass

from bsfield.i18n import Message
from bsfield.rf.curve import CurveKind
from bsfield.rf.trace import Floats


@dataclass(frozen=True, eq=False)
class Series:
    column: str
    kind: CurveKind | None
    """None where the file does not say."""
    frequencies_hz: Floats
    values_db: Floats
    """Gain is in dBi. Loss may have either sign."""
    notes: tuple[Message, ...] = ()
    transmission: bool = False
    """It is S21, so a cable's values are negative."""
