"""The power of an LTE cell's CRS.

A pilot is multiplied by its neighbours in time, never by itself. Noise, traffic and other cells
then add nothing on average, and a channel that fades across its width loses nothing.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from bsfield.cells.baseband import Band, turns
from bsfield.cells.channels import LTE_SPACING_HZ
from bsfield.cells.found import Duplex
from bsfield.cells.lte_frame import CENTRAL_BLOCKS, HALF_FRAME_S, Lock, Pilots
from bsfield.cells.samples import Complex, Real, power

Mask = NDArray[np.bool_]

REACHES_S = (1.1e-3, 2.6e-3, 5.1e-3)
"""How far neighbours are taken. The nearest bear a moving probe; a weak cell needs them all."""
GOOD_ENOUGH = 0.02
"""The relative deviation of a level that needs no further neighbours."""
HEARD, SIGNIFICANT = 3.3, 4.5
"""Deviations: for a port, which is looked for at one delay, and for an echo at any."""
NEAR_S = 1e-6
"""Paths so close to the strongest are counted, however weak."""
FAINTEST_PORT = 0.04
GONE_SHARE = 0.1
EDGE_SHARE = 0.1
"""CRS is taken to end where it stays under this share of its power at the centre."""


@dataclass(frozen=True)
class Level:
    total: float
    """The power of one resource element, with the ports added."""
    ports: int
    put_back: Callable[[], None]


def take_out(band: Band, lock: Lock, blocks: int) -> Level:
    """Measure a cell over its central `blocks`, and take its CRS out of the band."""
    pairs = [Pilots(band, lock, blocks, upper) for upper in (False, True)]
    fits = [_fit(pilots) for pilots in pairs]
    powers = np.concatenate([found for found, _ in fits])
    taken = [(p, channel) for p, (found, channel) in zip(pairs, fits, strict=True) if found.any()]
    for pilots, channel in taken:
        pilots.subtract(channel)

    def put_back() -> None:
        for pilots, channel in taken:
            pilots.subtract(-channel)

    heard = np.count_nonzero(powers > FAINTEST_PORT * powers.max())
    return Level(float(powers.sum()), 4 if heard > 2 else int(heard), put_back)


def _fit(pilots: Pilots) -> tuple[Real, Complex]:
    """The power of each of two ports, and the channel through which they came."""
    taps = fft.ifft(pilots.channel())
    sure = pilots.inside & np.isin(pilots.subframes, pilots.lock.layout.always_sent)
    first = _Profile(taps, pilots, sure, REACHES_S[-1])
    first.heard[:] = True  # A weak port may need every subframe to be heard at all.
    sent = _sent(taps * first.kept()[:, None, None], pilots, sure)
    rows = sure | (pilots.inside & sent.all(axis=1))
    for reach_s in REACHES_S:
        profile = _Profile(taps, pilots, rows, reach_s)
        if profile.deviation.max() < GOOD_ENOUGH * profile.levels.max():
            break
    kept = profile.kept()
    weights = _neighbours(pilots, rows, REACHES_S[-1], itself=True)
    smooth = _mixed(weights, taps * kept[:, None, None]) * (sent | rows[:, None])[..., None]
    return np.maximum((profile.levels * kept).sum(axis=1), 0), fft.fft(smooth)


class _Profile:
    """The power that arrives at each delay from each port, with no noise in it."""

    def __init__(self, taps: Complex, pilots: Pilots, rows: Mask, reach_s: float) -> None:
        weights = _neighbours(pilots, rows, reach_s)[rows][:, rows]
        count, taps = np.count_nonzero(weights.any(axis=1)), taps[:, rows]
        products = (taps * _mixed(weights, taps).conj()).real
        self.levels: Real = products.sum(axis=(1, 2)) / max(2 * count, 1)
        totals = power(taps).sum(axis=(1, 2)) / max(2 * taps.shape[1], 1)
        noise = np.median(np.abs(totals - self.levels), axis=1, keepdims=True)
        spread = math.sqrt(((weights + weights.T) ** 2).sum() / 8) / count if count else 1e9
        self.deviation: Real = noise * spread + 1e-30
        delays_s = np.abs(fft.fftfreq(taps.shape[-1], 6 * LTE_SPACING_HZ))
        self._near = delays_s <= NEAR_S
        near = self.levels[:, self._near].sum(axis=1) / math.sqrt(self._near.sum())
        strongest = self.levels[:, self._near].max(axis=1)
        self.heard: Mask = np.maximum(near, strongest) > HEARD * self.deviation[:, 0]

    def kept(self) -> Mask:
        """By port and delay: where there is more than noise."""
        clear = self.levels > SIGNIFICANT * self.deviation
        around = clear | np.roll(clear, 1, axis=1) | np.roll(clear, -1, axis=1) | self._near
        return np.asarray(around & self.heard[:, None])


def _neighbours(pilots: Pilots, rows: Mask, reach_s: float, itself: bool = False) -> Real:
    """For each row, the weights that average those of `rows` within reach."""
    apart_s = np.abs(np.subtract.outer(pilots.times_s[:, 0], pilots.times_s[:, 0]))
    chosen = (apart_s <= reach_s) & rows & ((apart_s > 0) | itself)
    return np.asarray(chosen / np.maximum(chosen.sum(axis=1, keepdims=True), 1), np.float32)


def _mixed(weights: Real, taps: Complex) -> Complex:
    rows = np.ascontiguousarray(taps).view(np.float32).reshape(2, taps.shape[1], 4 * taps.shape[3])
    return (weights @ rows).view(np.complex64).reshape(taps.shape)


def _sent(taps: Complex, pilots: Pilots, sure: Mask) -> Mask:
    """By row and comb: whether CRS is there. Uplink subframes have none, and MBSFN little."""
    expected = _mixed(_neighbours(pilots, sure, REACHES_S[-1]), taps)
    fits = (taps * expected.conj()).real.sum(axis=(0, 3))
    counts = pilots.inside.reshape(pilots.frames, -1, 1).sum(axis=0)
    shares = fits.reshape(pilots.frames, 10, -1).sum(axis=0) / np.maximum(
        counts.repeat(2).reshape(10, -1), 1
    )
    shares /= abs(shares[list(pilots.lock.layout.always_sent)].mean()) + 1e-30
    # A whole subframe is the surer judge. The special one of TDD ends part way.
    whole = shares.mean(axis=1) > 0.6
    if pilots.lock.layout.duplex is Duplex.TDD:
        whole[[1, 2, 6]] = False
    sent = (whole[:, None] | (shares > 0.5)).reshape(-1, 2)
    return np.tile(sent, (pilots.frames, 1))


def refined(band: Band, lock: Lock, blocks: int, *, with_drift: bool) -> Lock:
    """With the frequency, and the drift, by which CRS turns from one half-frame to the next."""
    pilots = Pilots(band, lock, blocks)
    channel = pilots.channel()[:, np.isin(pilots.subframes, (0, 5))]
    turned = (channel[:, 2:] * channel[:, :-2].conj()).sum(axis=1)
    steady = abs((channel[:, 1::2] * channel[:, 0::2].conj()).sum())
    drifts = np.linspace(-1, 1, 161) * 5e-4 / blocks if with_drift else np.zeros(1)
    cycles = np.outer(pilots.bins * LTE_SPACING_HZ * HALF_FRAME_S, drifts)
    fits = turned.ravel() @ turns(cycles)
    best = np.abs(fits).argmax()
    if abs(fits[best]) <= 0.3 * steady:  # The channel changes too fast to tell.
        return lock
    offset_hz = float(np.angle(fits[best])) / (2 * np.pi * HALF_FRAME_S)
    drift = lock.drift + float(drifts[best])
    return replace(lock, carrier_hz=lock.carrier_hz + offset_hz, drift=drift)


def breaks_off(band: Band, lock: Lock, blocks: int) -> bool:
    """Whether some 15 ms have all but none of the cell's CRS, as after lost samples."""
    pilots = Pilots(band, lock, blocks)
    channel, inside = pilots.channel(), pilots.inside
    sure = (inside & np.isin(pilots.subframes, (0, 5))).reshape(-1, 2).all(axis=1)
    levels = (channel[:, 1::2] * channel[:, 0::2].conj()).real.sum(axis=(0, 2, 3))[sure]
    if len(levels) < 4:
        return False
    stretches = np.convolve(levels, np.ones(3), "valid")
    return bool(stretches.min() < GONE_SHARE * stretches.max())


def extent_blocks(band: Band, lock: Lock, most: int) -> int:
    """Over how many resource blocks, up to `most`, the samples hold the cell's CRS."""
    pilots = Pilots(band, lock, most)
    channel = pilots.channel()[:, np.isin(pilots.subframes, lock.layout.always_sent)]

    def outwards(values: Real) -> Real:
        by_pilot = values.mean(axis=(0, 1, 2))
        return np.asarray(by_pilot[most:] + by_pilot[:most][::-1])

    levels = outwards((channel[:, 1::2] * channel[:, 0::2].conj()).real)
    centre = max(float(levels[:CENTRAL_BLOCKS].mean()), 1e-30)
    # A strong neighbouring channel makes its part of the evidence noisy, so that counts for less.
    noise = np.maximum(outwards(power(channel)) / centre, 1)
    evidence = np.cumsum((np.minimum(levels / centre, noise) - EDGE_SHARE) / noise / noise)
    return CENTRAL_BLOCKS + int(evidence[CENTRAL_BLOCKS - 1 :].argmax())
