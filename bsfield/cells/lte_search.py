"""Finding LTE cells in the central six resource blocks.

PSS proposes a time and a frequency, SSS an identity, and CRS decides: SSS alone invents cells,
since its cross-correlations repeat in each frame. Each cell that is found is taken out of the
samples, which uncovers the weaker ones.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from bsfield.cells import lte_level
from bsfield.cells.baseband import MOST_OFFSET_HZ, Band, delay_window, peaks, turns
from bsfield.cells.channels import LTE_SPACING_HZ
from bsfield.cells.found import Duplex
from bsfield.cells.lte_frame import (
    CENTRAL_BLOCKS,
    FRAME_S,
    HALF_FRAME_S,
    LAYOUTS,
    SYNC_BINS,
    TICK_S,
    Layout,
    Lock,
    Pilots,
    drifted,
)
from bsfield.cells.samples import Complex, Doubles, Real, power
from bsfield.cells.sequences import lte_pss, lte_sss

STEP_HZ = LTE_SPACING_HZ / 2
STEPS = round(MOST_OFFSET_HZ / STEP_HZ)
HALF_FRAME = 9600
DRIFTS = np.arange(-12, 13) * 1e-5
"""A cheap receiver's one crystal puts its sample clock as far off as its tuning."""
MOST_CELLS = 16
PSS_TRIES = 12
SSS_TRIES = 3
SSS_SCORE = 9.0
"""Times what chance gives on average. One PSS peak in seven gets so far by chance."""
CRS_SCORE = 18.0
"""Deviations above what a wrong sequence gives."""
DOPPLERS_HZ = np.arange(-50, 51) * 50.0
DELAYS_S = np.arange(-3, 4) * 0.4e-6
WRONG_DELAYS_S = np.arange(-12, 12) * 0.92e-6
DOWNLINKS: dict[Duplex, list[Sequence[int]]] = {
    Duplex.FDD: [range(10)],
    Duplex.TDD: [(0, 5), (0, 4, 5, 9), (0, 3, 4, 5, 8, 9), (0, 5, 6, 7, 8, 9)],
}
"""Subframes to try. Every configuration of TS 36.211 table 4.2-2 is close to one of these."""


@dataclass(frozen=True)
class Peak:
    n_id2: int
    time_s: float
    carrier_hz: float
    drift: float

    def times_s(self, band: Band, shift_s: float = 0) -> Doubles:
        count = math.ceil(band.duration_s / HALF_FRAME_S)
        return drifted(self.time_s + shift_s + HALF_FRAME_S * np.arange(count), self.drift, band)


def find_locks(band: Band) -> list[Lock]:
    """`band` has 128 samples to a symbol, and is left without the cells' known symbols."""
    locks: list[Lock] = []
    while len(locks) < MOST_CELLS and (lock := _next_lock(band, locks)):
        lock = lte_level.refined(band, lock, CENTRAL_BLOCKS, with_drift=not locks)
        lte_level.take_out(band, lock, CENTRAL_BLOCKS)
        _take_out_sync(band, lock)
        locks.append(lock)
    return locks


def _next_lock(band: Band, known: Sequence[Lock]) -> Lock | None:
    # Base stations agree to 0.1 ppm, so the first cell tells the receiver's error for them all.
    if known:
        found = _pss_peaks(band, [known[0].carrier_hz], known[0].drift)
    else:
        carriers_hz = [band.centre_hz + STEP_HZ * step for step in range(-STEPS, STEPS + 1)]
        found = (_sharpened(band, peak) for peak in _pss_peaks(band, carriers_hz, 0))
    for peak in found:
        for lock in _identities(band, peak, {lock.pci for lock in known}):
            if confirmed := _confirmed(band, lock):
                return confirmed
    return None


def _pss_peaks(band: Band, carriers_hz: Sequence[float], drift: float) -> Iterator[Peak]:
    """The likeliest first, from the correlation added up over the half-frames."""
    starts_s = Peak(0, 0, 0, drift).times_s(band)
    found = []
    likenesses = band.likeness(lte_pss(), SYNC_BINS, carriers_hz)
    for carrier_hz, likeness in zip(carriers_hz, likenesses, strict=True):
        folded = np.zeros((3, HALF_FRAME), np.float32)
        for start in np.rint(starts_s / TICK_S).astype(int):
            part = likeness[:, max(start, 0) : start + HALF_FRAME]
            folded[:, max(-start, 0) :][:, : part.shape[1]] += part
        for n_id2, row in enumerate(folded):
            for place in peaks(row, 0, apart=4, most=PSS_TRIES // 3):
                found.append((row[place], Peak(n_id2, place * TICK_S, carrier_hz, drift)))
    found.sort(key=lambda entry: -entry[0])
    return (peak for _, peak in found[:PSS_TRIES])


def _sharpened(band: Band, peak: Peak) -> Peak:
    """With the drift, the time and the frequency that suit it best."""
    reach = 24
    firsts = np.rint(peak.times_s(band) / TICK_S).astype(int)
    windows = sliding_window_view(np.pad(band.values, (reach, HALF_FRAME + 256)), band.size)
    pieces = windows[firsts[:, None] + np.arange(2 * reach + 1)]
    pss = lte_pss()[peak.n_id2]
    fits = power(pieces @ band.waveforms(pss, SYNC_BINS, peak.carrier_hz).conj())
    slips = np.rint(np.outer(DRIFTS, firsts - len(band.values) / 2)).astype(int)
    shifts = np.arange(-10, 11)
    sums = fits[np.arange(len(firsts)), reach + shifts[:, None, None] + slips].sum(axis=-1)
    sums *= 1 - 300 * np.abs(DRIFTS)  # Of drifts that fit alike, the least.
    shift, drift = np.unravel_index(sums.argmax(), sums.shape)
    peak = replace(
        peak, time_s=peak.time_s + int(shifts[shift]) * TICK_S, drift=float(DRIFTS[drift])
    )
    times_s = peak.times_s(band)
    tuned_hz = band.tuning_hz(pss, times_s[band.holds(times_s)], SYNC_BINS, peak.carrier_hz)
    return replace(peak, carrier_hz=tuned_hz)


@cache
def _sync_window(first: int, last: int) -> Complex:
    return delay_window(SYNC_BINS, first, last)


def _identities(band: Band, peak: Peak, known: set[int]) -> Iterator[Lock]:
    """The cells whose SSS fits best, seen through the channel that PSS shows."""
    pss = band.symbols(peak.times_s(band), peak.carrier_hz, SYNC_BINS)
    channel = (pss * lte_pss()[peak.n_id2].conj()) @ _sync_window(-2, 2)
    times_s = np.stack([peak.times_s(band, layout.sss_s - layout.pss_s) for layout in LAYOUTS])
    seen = band.symbols(times_s, peak.carrier_hz, SYNC_BINS) * channel.conj()
    even, odd = seen[:, 0::2].sum(axis=1), seen[:, 1::2].sum(axis=1)
    first, second = lte_sss(peak.n_id2)
    fits = power(np.stack([even @ first.T + odd @ second.T, even @ second.T + odd @ first.T]))
    scores = fits / (power(even) + power(odd) + 1e-30).sum(axis=1)[:, None]
    scores[..., [pci // 3 for pci in known if pci % 3 == peak.n_id2]] = 0
    for place in peaks(scores.ravel(), SSS_SCORE, apart=0, most=SSS_TRIES):
        half, index, n_id1 = map(int, np.unravel_index(place, scores.shape))
        frame_s = peak.time_s - LAYOUTS[index].pss_s - half * HALF_FRAME_S
        yield Lock(3 * n_id1 + peak.n_id2, LAYOUTS[index], frame_s, peak.carrier_hz, peak.drift)


def _confirmed(band: Band, lock: Lock) -> Lock | None:
    """The lock, better tuned, if its CRS adds up over each frame as no other sequence does."""
    pilots = Pilots(band, lock, CENTRAL_BLOCKS)
    channel = pilots.channel()
    # Each symbol counts alike, so that a handset close by cannot drown the rest.
    levels = power(channel).mean(axis=(0, 3), keepdims=True)
    channel /= np.sqrt(levels + 1e-3 * levels.mean() + 1e-30)
    channel = channel.reshape(2, pilots.frames, 20, 2, -1)
    right = _coherent_power(channel, pilots, DELAYS_S)
    wrong = _coherent_power(channel * _scrambling(), pilots, WRONG_DELAYS_S)
    scores = right - wrong.mean(axis=(0, 2), keepdims=True)
    scores /= wrong.std(axis=(0, 2), keepdims=True) + 1e-30
    if scores.max() < CRS_SCORE:
        return None
    delay, _, doppler = np.unravel_index(scores.argmax(), scores.shape)
    return replace(
        lock,
        frame_s=lock.frame_s + float(DELAYS_S[delay]),
        carrier_hz=lock.carrier_hz + float(DOPPLERS_HZ[doppler]),
    )


def _coherent_power(channel: Complex, pilots: Pilots, delays_s: Doubles) -> Real:
    """Added over ports and frames. By delay, set of downlink subframes, and frequency."""
    steering = turns(pilots.bins[..., None] * LTE_SPACING_HZ * delays_s)
    taps = channel.transpose(0, 3, 1, 2, 4) @ steering[:, :, None]
    rows = taps.transpose(0, 2, 4, 3, 1).reshape(-1, 40)
    sums = power(rows @ _doppler_steering(pilots.lock.layout))
    return np.asarray(sums.reshape(2 * pilots.frames, len(delays_s), -1, len(DOPPLERS_HZ)).sum(0))


@cache
def _doppler_steering(layout: Layout) -> Complex:
    slots = np.arange(20).repeat(2)
    times_s = layout.symbol_s(slots, np.tile([0, layout.symbols - 3], 20))
    steering = turns(-np.outer(times_s, DOPPLERS_HZ))
    sets = DOWNLINKS[layout.duplex]
    return np.hstack([steering * np.isin(slots // 2, list(one))[:, None] for one in sets])


@cache
def _scrambling() -> Complex:
    """Makes a wrong sequence of the right one. It too repeats in each frame."""
    places = np.arange(20 * 2 * 2 * CENTRAL_BLOCKS, dtype=np.float64)
    return turns(places**3 * math.sqrt(2)).reshape(20, 2, -1)


def _take_out_sync(band: Band, lock: Lock) -> None:
    """The channel comes from SSS, since another cell in step may send the same PSS."""
    layout, (n_id1, n_id2) = lock.layout, divmod(lock.pci, 3)
    halves_s = np.array([0, FRAME_S / 2])
    sss_s, pss_s = (lock.times_s(band, halves_s + at_s) for at_s in (layout.sss_s, layout.pss_s))
    sss = lte_sss(n_id2)[:, n_id1].astype(np.complex64)
    received = band.symbols(sss_s, lock.carrier_hz, SYNC_BINS)
    channel: Complex = (received * sss) @ _sync_window(-2, 4)
    band.subtract(channel * sss, sss_s, lock.carrier_hz, SYNC_BINS, layout.prefix)
    band.subtract(channel * lte_pss()[n_id2], pss_s, lock.carrier_hz, SYNC_BINS, layout.prefix)
