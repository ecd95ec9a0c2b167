"""Where an LTE cell's known symbols lie in time and frequency (TS 36.211 §4, §6.10.1, §6.11)."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from bsfield.cells.baseband import Band, Bins
from bsfield.cells.found import Duplex
from bsfield.cells.samples import Complex, Doubles
from bsfield.cells.sequences import lte_crs

TICK_S = 1 / 1.92e6
SLOT_S, HALF_FRAME_S, FRAME_S = 0.5e-3, 5e-3, 10e-3
CENTRAL_BLOCKS = 6


def bins_of(subcarriers: int) -> Bins:
    """The central subcarriers. The one at the carrier is left out."""
    return np.delete(np.arange(-subcarriers // 2, subcarriers // 2 + 1), subcarriers // 2)


SYNC_BINS = bins_of(62)


@dataclass(frozen=True)
class Layout:
    duplex: Duplex
    extended: bool
    """Whether the cyclic prefix is the long one."""

    @property
    def symbols(self) -> int:
        return 6 if self.extended else 7

    @property
    def prefix(self) -> float:
        return (32 if self.extended else 9) / 128

    def symbol_s(self, slot: int | Bins, symbol: int | Bins) -> Doubles:
        ticks = 32 + 160 * symbol if self.extended else 10 + 137 * symbol
        return np.asarray(slot * SLOT_S + ticks * TICK_S)

    @property
    def pss_s(self) -> float:
        place = (0, self.symbols - 1) if self.duplex is Duplex.FDD else (2, 2)
        return float(self.symbol_s(*place))

    @property
    def sss_s(self) -> float:
        place = (0, self.symbols - 2) if self.duplex is Duplex.FDD else (1, self.symbols - 1)
        return float(self.symbol_s(*place))

    @property
    def always_sent(self) -> tuple[int, ...]:
        """The subframes that are neither uplink nor MBSFN in any configuration."""
        return (0, 4, 5, 9) if self.duplex is Duplex.FDD else (0, 5)


LAYOUTS = tuple(Layout(duplex, extended) for extended in (False, True) for duplex in Duplex)


@dataclass(frozen=True)
class Lock:
    """A cell's identity, time and frequency."""

    pci: int
    layout: Layout
    frame_s: float
    """The start of any frame, by a clock that agrees with the samples' at their middle."""
    carrier_hz: float
    drift: float
    """How much faster the samples' clock runs than the cell's."""

    def times_s(self, band: Band, in_frame_s: Doubles) -> Doubles:
        """Those times in every frame that the samples touch."""
        first_s = self.frame_s % FRAME_S - FRAME_S
        starts_s = first_s + FRAME_S * np.arange(math.ceil((band.duration_s - first_s) / FRAME_S))
        return drifted(np.add.outer(starts_s, in_frame_s), self.drift, band)


def drifted(times_s: Doubles, drift: float | Doubles, band: Band) -> Doubles:
    return times_s + drift * (times_s - band.duration_s / 2)


class Pilots:
    """The CRS of two ports: 0 and 1, or with `upper`, 2 and 3.

    A port has two combs of subcarriers, in two symbols. Those two make a row, which is a slot for
    the lower ports and a subframe for the upper ones.
    """

    def __init__(self, band: Band, lock: Lock, blocks: int, upper: bool = False) -> None:
        layout = lock.layout
        if upper:
            slots, symbols = np.arange(20).reshape(10, 2), np.array([1, 1])
        else:
            slots, symbols = np.arange(20)[:, None], np.array([0, layout.symbols - 3])
        times_s = lock.times_s(band, layout.symbol_s(slots, symbols))
        self.band, self.lock, self.frames = band, lock, len(times_s)
        self.times_s: Doubles = times_s.reshape(-1, 2)
        self.subframes: Bins = np.tile(slots[:, 0] // 2, self.frames)
        self.inside: NDArray[np.bool_] = np.asarray(band.holds(self.times_s).all(axis=1))
        sequence = lte_crs(lock.pci, slots, symbols, layout.extended, blocks)
        self._sequence = np.tile(sequence, (self.frames, 1, 1))
        self._all_bins = bins_of(12 * blocks)[lock.pci % 3 :: 3]
        shifts = (np.array([[0, 1], [1, 0]]) + lock.pci % 6 // 3) % 2
        self._columns = shifts[..., None] + 2 * np.arange(2 * blocks)
        self.bins: Bins = self._all_bins[self._columns]
        """By port, comb and pilot."""

    def channel(self) -> Complex:
        """What was received over what was sent: by port, row, comb and pilot."""
        elements = self.band.symbols(self.times_s, self.lock.carrier_hz, self._all_bins)
        elements[~self.inside] = 0
        ports = [np.take_along_axis(elements, columns[None], -1) for columns in self._columns]
        return np.stack(ports) * self._sequence.conj()

    def subtract(self, channel: Complex) -> None:
        """Take out of the band what arrives through this channel."""
        elements = np.zeros((*self.times_s.shape, len(self._all_bins)), np.complex64)
        for columns, received in zip(self._columns, channel * self._sequence, strict=True):
            np.put_along_axis(elements, columns[None], received, -1)
        carrier_hz, prefix = self.lock.carrier_hz, self.lock.layout.prefix
        self.band.subtract(elements, self.times_s, carrier_hz, self._all_bins, prefix)
