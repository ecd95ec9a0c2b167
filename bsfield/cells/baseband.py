"""Cutting a band out of samples, sliding a symbol along it, and OFDM in both directions."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy import fft

from bsfield.cells.samples import Complex, Doubles, Real, Samples, power

Bins = NDArray[np.int64]
"""Subcarriers, counted from a band's centre."""

MOST_OFFSET_HZ = 50e3
"""How far a receiver may be off tune."""
SPUR_OVER_MEAN = 300
"""No line of a signal that repeats in each frame stands so high; a spur or a wandering DC does."""
EARLY = 1 / 32
"""A symbol is read so much of its length early, inside its cyclic prefix."""
BLOCK_SYMBOLS = 8


def turns(cycles: Doubles) -> Complex:
    """exp(2πj × cycles). Whole turns go first, so that single precision will do."""
    angle = (2 * np.pi * (cycles - np.rint(cycles))).astype(np.float32)
    values = np.empty(angle.shape, np.complex64)
    values.real, values.imag = np.cos(angle), np.sin(angle)
    return values


class Spectrum:
    """Samples of any rate, transformed once. A band of any other rate is then one more FFT."""

    def __init__(self, samples: Samples) -> None:
        self.rate_hz, self.flat_hz, self.duration_s = (
            samples.rate_hz,
            samples.flat_hz,
            samples.duration_s,
        )
        values = samples.values - samples.values.mean(dtype=np.complex128).astype(np.complex64)
        self.scale = float(np.abs(values).max()) or 1.0
        """Bands are in units of this, so that no product leaves the range of single precision."""
        self._padded_s = fft.next_fast_len(math.ceil(self.duration_s * 1e3 - 1e-6)) * 1e-3
        length = round(self._padded_s * self.rate_hz)
        self._lines = fft.fft(values / np.float32(self.scale), length, norm="forward")

    def band(self, centre_hz: float, width_hz: float, spacing_hz: float, size: int) -> Band:
        """`size` samples to a symbol. `centre_hz` is counted from that of the samples."""
        rate_hz, edge = size * spacing_hz, (len(self._lines) - 1) // 2
        centre, half = round(centre_hz * self._padded_s), int(width_hz / 2 * self._padded_s)
        places = np.arange(max(centre - half, -edge), min(centre + half, edge))
        lines = np.zeros(round(self._padded_s * rate_hz), np.complex64)
        lines[places - centre] = _without_spurs(self._lines[places])
        values = fft.ifft(lines, norm="forward", overwrite_x=True)
        kept = values[: round(self.duration_s * rate_hz)]
        return Band(kept, spacing_hz, size, centre / self._padded_s)


def _without_spurs(lines: Complex) -> Complex:
    for _ in range(4):
        levels = power(lines)
        spurs = levels > SPUR_OVER_MEAN * levels.mean()
        if not spurs.any():
            break
        lines[spurs] = 0
    return lines


@dataclass(frozen=True, eq=False)
class Band:
    """Samples at a rate that suits one subcarrier spacing."""

    values: Complex
    spacing_hz: float
    size: int
    centre_hz: float
    """Like every frequency here, counted from the centre of the original samples."""

    @property
    def rate_hz(self) -> float:
        return self.size * self.spacing_hz

    @property
    def duration_s(self) -> float:
        return len(self.values) / self.rate_hz

    def copy(self) -> Band:
        return replace(self, values=self.values.copy())

    def holds(self, times_s: Doubles) -> NDArray[np.bool_]:
        """Whether each symbol lies wholly inside. A symbol's time is the end of its prefix."""
        firsts = self._firsts(times_s)
        return (firsts >= 0) & (firsts + self.size <= len(self.values))

    def symbols(self, times_s: Doubles, carrier_hz: float, bins: Bins) -> Complex:
        """Resource elements, each with the power of its subcarrier. Zero outside the samples."""
        firsts = self._firsts(times_s)
        inside = np.clip(firsts, 0, len(self.values) - self.size)
        pieces = sliding_window_view(self.values, self.size)[inside]
        pieces *= self._spin(np.arange(self.size), carrier_hz).conj()
        elements: Complex = fft.fft(pieces, norm="forward", overwrite_x=True)[..., bins]
        elements *= self._alignment(times_s, carrier_hz, bins)
        elements[~self.holds(times_s)] = 0
        return elements

    def subtract(
        self, elements: Complex, times_s: Doubles, carrier_hz: float, bins: Bins, prefix: float
    ) -> None:
        """Take symbols out of the samples. `prefix` is a share of a symbol's length."""
        inside = self.holds(times_s)
        times_s, elements = times_s[inside], elements[inside]
        lines = np.zeros((len(times_s), self.size), np.complex64)
        lines[:, bins] = elements * self._alignment(times_s, carrier_hz, bins).conj()
        early = round(EARLY * self.size)
        steps = np.arange(early - round(prefix * self.size), early + self.size)
        pieces = fft.ifft(lines, norm="forward", overwrite_x=True)[:, steps % self.size]
        pieces *= self._spin(steps, carrier_hz)
        for first, piece in zip(self._firsts(times_s) + steps[0], pieces, strict=True):
            stretch = self.values[max(first, 0) : first + len(piece)]
            stretch -= piece[max(-first, 0) :][: len(stretch)]

    def waveforms(self, elements: Complex | Real, bins: Bins, carrier_hz: float) -> Complex:
        """Symbols in time, without their prefix, and of unit energy."""
        lines = np.zeros((*elements.shape[:-1], self.size), np.complex64)
        lines[..., bins] = elements / math.sqrt(len(bins))
        spin = self._spin(np.arange(self.size), carrier_hz)
        return np.asarray(fft.ifft(lines, norm="ortho") * spin)

    def likeness(
        self, elements: Complex | Real, bins: Bins, carriers_hz: Sequence[float]
    ) -> Iterator[Real]:
        """For each carrier: the share of the energy at each sample that each symbol explains.

        The blocks of an overlap-save correlation are transformed once, for all the carriers.
        """
        size, length = self.size, len(self.values)
        block, hop = BLOCK_SYMBOLS * size, (BLOCK_SYMBOLS - 1) * size
        count = -(-length // hop)
        padded = np.pad(self.values, (0, count * hop + size - length))
        lines = fft.fft(sliding_window_view(padded, block)[::hop])
        sums = np.concatenate(([0.0], np.cumsum(power(padded), dtype=np.float64)))
        energy = (sums[size:] - sums[:-size])[: count * hop]
        weight = (1 / (energy + 1e-5 * energy.max() + 1e-30)).astype(np.float32)
        weight[max(length - size + 1, 0) :] = 0
        for carrier_hz in carriers_hz:
            wanted = fft.fft(self.waveforms(elements, bins, carrier_hz), block).conj()
            found = np.abs(fft.ifft(lines * wanted[:, None], overwrite_x=True)[..., :hop])
            found *= found
            found *= weight.reshape(count, hop)
            yield found.reshape(len(elements), -1)[:, :length]

    def tuning_hz(
        self, elements: Complex | Real, times_s: Doubles, bins: Bins, near_hz: float
    ) -> float:
        """The carrier, within half a subcarrier, at which known symbols fit best."""
        firsts = np.rint(times_s * self.rate_hz).astype(np.int64)
        pieces = sliding_window_view(self.values, self.size)
        pieces = pieces[np.clip(firsts, 0, len(pieces) - 1)]
        pieces *= self.waveforms(elements, bins, near_hz).conj()
        steps = np.linspace(-0.5, 0.5, 101)
        fits = power(pieces @ turns(-np.outer(np.arange(self.size) / self.size, steps)))
        return near_hz + float(steps[fits.sum(axis=0).argmax()]) * self.spacing_hz

    def _firsts(self, times_s: Doubles) -> Bins:
        return np.asarray(np.rint(times_s * self.rate_hz) - round(EARLY * self.size), np.int64)

    def _spin(self, steps: Bins, carrier_hz: float) -> Complex:
        return turns(steps * ((carrier_hz - self.centre_hz) / self.rate_hz))

    def _alignment(self, times_s: Doubles, carrier_hz: float, bins: Bins) -> Complex:
        firsts = self._firsts(times_s)
        early = ((times_s * self.rate_hz - firsts) / self.size).astype(np.float32)
        ramp = turns(early[..., None] * bins.astype(np.float32))
        return ramp * self._spin(firsts, carrier_hz).conj()[..., None]


def peaks(values: Real, above: float, apart: int, most: int) -> list[int]:
    """The highest places first, no two of them within `apart`."""
    found: list[int] = []
    rest = values.copy()
    while len(found) < most and rest[place := int(rest.argmax())] > above:
        found.append(place)
        rest[max(place - apart, 0) : place + apart + 1] = 0
    return found


def delay_window(bins: Bins, first: int, last: int) -> Complex:
    """The projection that keeps of a channel what arrives within these taps."""
    taps = np.arange(first, last + 1) / (bins[-1] - bins[0] + 1)
    basis = np.linalg.qr(np.exp(-2j * np.pi * bins[:, None] * taps)).Q
    return np.asarray(basis.conj() @ basis.T, dtype=np.complex64)
