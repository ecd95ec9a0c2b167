"""What a search finds. Levels are in dB over the samples' own unit: dBm, or dBFS."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple


class Duplex(StrEnum):
    FDD = "FDD"
    TDD = "TDD"


@dataclass(frozen=True)
class Beam:
    """One of an NR cell's SS blocks."""

    index: int | None
    """From the DM-RS of its PBCH; None where that is too weak to read."""
    time_s: float
    """When it was first seen."""
    reference_db: float | None


@dataclass(frozen=True, kw_only=True)
class Cell:
    pci: int
    reference_db: float | None
    """One resource element: of CRS with the ports added, or of SSS in the strongest beam."""
    spacing_hz: float
    offset_hz: float
    """How far above its nominal frequency it was received."""
    measured_hz: float
    """The width over which the level was averaged."""
    duplex: Duplex | None = None
    """NR's SS block does not tell."""
    ports: int | None = None
    bandwidth_hz: float | None = None
    """LTE's channel, where the samples show its edges."""
    faint: bool = False
    """An LTE cell that is read through stronger cells' traffic, so that its level is less sure."""
    ssb_hz: float | None = None
    beams: tuple[Beam, ...] = ()


class Heard(NamedTuple):
    """A cell, and when the symbols begin that its level comes from."""

    cell: Cell
    times_s: Sequence[float]
    breaks_off: bool = False
    """It is missing from a part of the samples."""
