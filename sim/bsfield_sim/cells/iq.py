"""What reaches the input as I/Q samples: each cell's OFDM symbols, and noise for all the rest."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy import fft

from bsfield_sim.cells.codes import Symbols
from bsfield_sim.cells.sending import Cells, Sender
from bsfield_sim.signals import Signal

QAM = np.arange(-7, 8, 2, dtype=np.float32) / np.float32(math.sqrt(42))
PASSBAND = 0.8


@dataclass(frozen=True)
class Capture:
    centre_hz: float
    rate_hz: float
    count: int
    start_s: float
    noise_mw_hz: float
    passband: float = PASSBAND
    """The share of the sample rate that the instrument's filter lets through."""

    def samples(
        self, sources: Iterable[tuple[Signal, Cells | None]], rng: np.random.Generator
    ) -> Symbols:
        """The square of a sample's magnitude is in milliwatts."""
        length_s = math.ceil(self.count / self.rate_hz * 1e3 - 1e-9) * 1e-3
        lines = max(round(length_s * self.rate_hz), self.count)
        offsets_hz = fft.fftfreq(lines, 1 / self.rate_hz)
        density = np.full(lines, self.noise_mw_hz)
        spectrum = np.zeros(lines, np.complex64)
        for signal, cells in sources:
            if cells is None:
                for slab in signal.shape:
                    width_hz = max(slab.width_hz, 1 / length_s)
                    inside = np.abs(self.centre_hz + offsets_hz - slab.centre_hz) <= width_hz / 2
                    density[inside] += signal.mean_mw * slab.share / width_hz
                continue
            for sender in cells.senders:
                self._add(spectrum, sender, signal.full_power_mw, length_s, rng)
        noise = rng.standard_normal(2 * lines, np.float32).view(np.complex64)
        spectrum += noise * np.sqrt(density / length_s / 2).astype(np.float32)
        spectrum[np.abs(offsets_hz) > self.passband * self.rate_hz / 2] = 0
        return np.asarray(fft.ifft(spectrum, norm="forward")[: self.count])

    def _add(
        self,
        spectrum: Symbols,
        sender: Sender,
        full_mw: float,
        length_s: float,
        rng: np.random.Generator,
    ) -> None:
        """The cell is made at a rate that suits it, and its lines are moved into `spectrum`."""
        grid = sender.grid
        columns = np.flatnonzero(np.abs(grid.frequencies_hz - self.centre_hz) < self.rate_hz / 2)
        if not len(columns):
            return
        middle = columns[len(columns) // 2]
        size = 128 * fft.next_fast_len(math.ceil((len(columns) + 32) / 128))
        native_hz = size * grid.spacing_hz
        first, late = divmod((self.start_s - sender.start_s) / sender.slot_s, 1)
        slots = int(first) + np.arange(math.ceil(length_s / sender.slot_s) + 2)
        rows = (
            slots[:, None] % sender.slots * grid.slot_symbols + range(grid.slot_symbols)
        ).ravel()

        at = np.ix_(rows, columns)
        paths = np.stack([sender.echo(port)[columns] for port in range(4)]).astype(np.complex64)
        elements = grid.fixed[at] * paths[grid.port[at], np.arange(len(columns))]
        used = grid.free[at] & sender.busy(slots).repeat(grid.slot_symbols)[:, None]
        data = QAM[rng.integers(8, size=2 * np.count_nonzero(used), dtype=np.uint8)]
        elements[used] = data.view(np.complex64) * np.broadcast_to(paths[0], used.shape)[used]
        if grid.turns_symbols:
            cycles = sender.carrier.centre_mhz * 1e6 * grid.edges_s[rows + 1] % 1
            elements *= np.exp(-2j * np.pi * cycles)[:, None]

        padded = np.zeros((len(rows), size), np.complex64)
        shift = grid.subcarriers[middle]
        padded[:, grid.subcarriers[columns] - shift] = elements
        # Moving the subcarriers by `shift` must not move the phase at which each symbol starts.
        ends = np.cumsum(grid.prefixes[rows] + 128)
        padded *= np.exp(-2j * np.pi * (shift * ends % 128) / 128)[:, None]
        symbols = fft.ifft(padded, norm="forward")
        prefixes = grid.prefixes[rows] * size // 128
        pieces = [p for one, n in zip(symbols, prefixes, strict=True) for p in (one[-n:], one)]
        skipped = round(late * sender.slot_s * native_hz)
        wave = np.concatenate(pieces)[skipped : skipped + round(length_s * native_hz)]

        lines = fft.fftshift(fft.fft(wave, norm="forward"))
        moved = round((grid.frequencies_hz[middle] - self.centre_hz) * length_s)
        places = np.arange(len(lines)) - len(lines) // 2 + moved
        kept = np.abs(places) < len(spectrum) / 2
        spectrum[places[kept]] += lines[kept] * np.float32(
            math.sqrt(full_mw * sender.element_share)
        )
