"""From the bytes of a trace to levels that can be trusted."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from .interface import N_, BadReplyError
from .replies import unquoted

Levels = NDArray[np.float64]

# Blank and invalid points are sent as -200, -999, 9.91e37 and the like.
POSSIBLE_DBM = (-199.0, 70.0)
POSSIBLE_DBUV_M = (-99.0, 200.0)
# Room for coarse text. A wrong byte order or scale is off by far more.
TEXT_ROUNDING_DB = 0.3
# Every binary level below 0 dBm holds such a byte.
NOT_TEXT = re.compile(rb"[^\0\t\r\n -~]")


@dataclass(frozen=True)
class Encoding:
    """A binary trace format, and the command parameter that selects it."""

    parameter: str
    dtype: str
    per_db: float = 1.0

    def decode(self, data: bytes) -> Levels:
        if len(data) % np.dtype(self.dtype).itemsize:
            raise damaged()
        with np.errstate(invalid="ignore"):
            return np.frombuffer(data, self.dtype).astype(np.float64) / self.per_db

    def agreeing_with(self, data: bytes, text_levels: Levels) -> Encoding:
        """This format in the byte order that gives the levels which were also read as text."""
        for encoding in self._orders():
            if agree(encoding.decode(data), text_levels):
                return encoding
        raise disagreement()

    def giving_levels(self, data: bytes) -> Encoding:
        """This format in the one byte order that makes possible levels of the data."""
        possible = [e for e in self._orders() if _are_levels(e.decode(data), POSSIBLE_DBM)]
        if len(possible) != 1:
            raise damaged()
        return possible[0]

    def _orders(self) -> tuple[Encoding, Encoding]:
        return self, replace(self, dtype=np.dtype(self.dtype).newbyteorder().str)


FLOAT_LITTLE_ENDIAN = Encoding("REAL,32", "<f4")
FLOAT_BIG_ENDIAN = Encoding("REAL,32", ">f4")
MILLI_DB_LITTLE_ENDIAN = Encoding("INT,32", "<i4", 1000.0)


def agree(one: Levels, other: Levels) -> bool:
    return one.shape == other.shape and bool(np.all(np.abs(one - other) <= TEXT_ROUNDING_DB))


def damaged() -> BadReplyError:
    return BadReplyError(N_("A trace arrived cut short or damaged."))


def disagreement() -> BadReplyError:
    return BadReplyError(N_("Two readings of the same trace do not agree."))


def is_text(data: bytes) -> bool:
    return b"," in data and not NOT_TEXT.search(data)


def from_text(text: str) -> Levels:
    values = unquoted(text.replace("\0", "")).removesuffix(",").split(",")
    try:
        return np.array(values, dtype=np.float64)
    except ValueError:
        raise damaged() from None


def checked(levels: Levels, possible: tuple[float, float] = POSSIBLE_DBM) -> Levels:
    if not _are_levels(levels, possible):
        raise BadReplyError(N_("A trace holds values that are not measured levels."))
    return levels


def _are_levels(levels: Levels, possible: tuple[float, float]) -> bool:
    lowest, highest = possible
    in_range = (levels > lowest) & (levels < highest)
    # A line feed in place of a float's last byte makes it about 1e-32.
    vanishing = (levels != 0) & (np.abs(levels) < 1e-20)
    # Noise is never flat: a flat trace has been cleared and not swept.
    return bool(levels.size > 1 and in_range.all() and not vanishing.any() and np.ptp(levels) > 0)
