"""How a trace is put on the wire."""

from __future__ import annotations

from enum import Enum
from typing import NamedTuple

import numpy as np

from bsfield_sim import scpi
from bsfield_sim.traffic import Array


class Encoding(Enum):
    ASCII = ""
    REAL32 = "f4"
    REAL64 = "f8"
    THOUSANDTHS = "i4"


ENCODINGS = {"ASCii": Encoding.ASCII, "REAL,32": Encoding.REAL32, "REAL": Encoding.REAL32}


class TraceFormat(NamedTuple):
    encoding: Encoding = Encoding.ASCII
    byte_order: str = "<"
    number: str = ".6E"
    separator: str = ","
    leader: str = ""
    trailer: str = ""
    ascii_in_block: bool = False
    count_digits: int = 1

    def encode(self, levels: Array, with_line_feeds: bool = False) -> bytes:
        if self.encoding is Encoding.ASCII:
            values = self.separator.join([format(x, self.number) for x in levels.tolist()])
            text = f"{self.leader}{values}{self.trailer}".encode("ascii")
            return scpi.block(text, self.count_digits) if self.ascii_in_block else text
        if self.encoding is Encoding.THOUSANDTHS:
            limits = np.iinfo(np.int32)
            levels = np.nan_to_num(np.round(levels * 1e3), nan=limits.min)
            levels = np.clip(levels, limits.min, limits.max)
        numbers = levels.astype(self.byte_order + self.encoding.value)
        data = bytearray(numbers.tobytes())
        if with_line_feeds:
            self._plant_line_feed(data, numbers.itemsize)
        return scpi.block(bytes(data), self.count_digits)

    def _plant_line_feed(self, data: bytearray, width: int) -> None:
        """In the least significant byte of the first level, where it does least to the value."""
        data[0 if self.byte_order == "<" else width - 1] = 0x0A
