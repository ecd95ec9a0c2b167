"""The SS blocks at one frequency: whose they are, and the power of their SSS (TS 38.211 §7.4.3).

PSS proposes a time, and SSS decides. Each block that is found is taken out of the samples, which
uncovers those of other cells under it. A gNB turns each symbol by a phase that depends on its own
carrier (§5.4), so no two symbols are added in amplitude.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from scipy import fft

from bsfield.cells.baseband import Band, delay_window, peaks, turns
from bsfield.cells.channels import BLOCK_SUBCARRIERS, SYNC_SUBCARRIERS
from bsfield.cells.samples import Complex, Doubles, power
from bsfield.cells.sequences import nr_pbch_dmrs, nr_pss, nr_sss

SIZE = 256
SYNC_BINS = np.arange(56, 183) - 120
BLOCK_BINS = np.arange(BLOCK_SUBCARRIERS) - 120
PREFIX = 144 / 2048
PSS_SCORE, SSS_SCORE, DMRS_SCORE = 11.0, 20.0, 20.0
"""Times what chance gives on average. A block with nothing else on its subcarriers has 127."""
KNOWN_SSS_SCORE = 14.0
"""For a further block of a cell that is known: one identity is tried, not 1,008."""
DELAYS = np.arange(-6, 7) / 2 / SYNC_SUBCARRIERS
"""In symbols, around a peak of PSS."""
MOST_TIMES = 160
MOST_AT_ONCE = 8
DEPTH = 1e-4
"""Taking a block out leaves crumbs. Nothing so far under it at the same time is believed."""


@dataclass(frozen=True, eq=False)
class Block:
    pci: int
    time_s: float
    """Of its PSS."""
    level: float = 0.0
    elements: Complex | None = None
    """Its SSS, as it was taken out of the samples."""


def symbol_times_s(band: Band, pss_s: float, *symbols: int) -> Doubles:
    return np.asarray(pss_s + np.array(symbols) * (1 + PREFIX) / band.spacing_hz)


def find_blocks(band: Band, carrier_hz: float) -> list[Block]:
    rest = band.copy()
    blocks: list[Block] = []
    for _ in range(3):
        count = len(blocks)
        for time_s in _pss_times_s(rest, carrier_hz):
            blocks += _blocks_at(band, rest, carrier_hz, time_s, blocks)
        if len(blocks) == count:
            break
    for index, block in enumerate(blocks):  # Once more, with all the others taken out.
        blocks[index] = _take_out_sss(rest, carrier_hz, block)
    return [block for block in blocks if block.level > 0]


def _pss_times_s(band: Band, carrier_hz: float) -> Iterator[float]:
    (likeness,) = band.likeness(nr_pss(), SYNC_BINS, [carrier_hz])
    above = PSS_SCORE / SYNC_SUBCARRIERS
    for place in peaks(likeness.max(axis=0), above, apart=5, most=MOST_TIMES):
        yield place / band.rate_hz


def _blocks_at(
    band: Band, rest: Band, carrier_hz: float, time_s: float, known: list[Block]
) -> list[Block]:
    found: list[Block] = []
    symbol_s = 1 / band.spacing_hz
    while len(found) < MOST_AT_ONCE:
        near = [b for b in (*known, *found) if abs(b.time_s - time_s) < 3 * symbol_s]
        cells = {block.pci for block in known}
        block = identify(band, rest, carrier_hz, time_s, cells, {b.pci for b in near})
        if block is None:
            break
        block = _take_out_sss(rest, carrier_hz, block)
        if block.level < DEPTH * max((b.level for b in near), default=0):
            break
        times_s, pss = symbol_times_s(band, block.time_s, 0), nr_pss()[block.pci % 3]
        channel = (rest.symbols(times_s, carrier_hz, SYNC_BINS) * pss) @ _window()
        rest.subtract(channel * pss, times_s, carrier_hz, SYNC_BINS, PREFIX)
        found.append(block)
    return found


def identify(
    band: Band, rest: Band, carrier_hz: float, time_s: float, known: set[int], barred: set[int]
) -> Block | None:
    """The cell whose SSS fits `rest` best at this time, if its PSS is there too.

    Cells in step may share a PSS, which left `rest` with the first of them. So `band` has a say.
    """
    times_s = symbol_times_s(band, time_s, 0, 2)
    if not band.holds(times_s).all():
        return None
    pss, sss = rest.symbols(times_s, carrier_hz, SYNC_BINS)
    (whole_pss,) = band.symbols(times_s[:1], carrier_hz, SYNC_BINS)
    steering = turns(np.outer(SYNC_BINS, DELAYS))
    pss_scores = np.maximum(*(_scores(one * nr_pss(), steering) for one in (pss, whole_pss)))
    scores = power(_correlated(sss[:, None] * steering)) / (power(sss).sum() + 1e-30)
    # Where several paths share the power, the channel that PSS shows gathers it.
    seen = sss * _strong_paths(whole_pss * nr_pss()).conj()
    gathered = power(_correlated(seen.T)) / (power(seen).sum(axis=1) + 1e-30)
    pcis = np.arange(len(scores))
    best = np.maximum(scores.max(axis=1), gathered[pcis, pcis % 3])
    best[pss_scores.max(axis=1)[pcis % 3] < PSS_SCORE] = 0
    best[list(barred)] = 0
    needed = np.where(np.isin(pcis, list(known)), KNOWN_SSS_SCORE, SSS_SCORE)
    pci = int(np.where(best > needed, best, 0).argmax())
    if best[pci] <= needed[pci]:
        return None
    return Block(pci, time_s + float(DELAYS[scores[pci].argmax()]) / band.spacing_hz)


def _scores(channels: Complex, steering: Complex) -> Doubles:
    return np.asarray(power(channels @ steering) / (power(channels[0]).sum() + 1e-30))


def _correlated(columns: Complex) -> Complex:
    """Every SSS with each column."""
    return (nr_sss() @ np.ascontiguousarray(columns).view(np.float32)).view(np.complex64)


@cache
def _window() -> Complex:
    return delay_window(SYNC_BINS, -4, 9)


def _strong_paths(channels: Complex) -> Complex:
    taps = fft.ifft(channels @ _window())
    noise = power(channels).mean(axis=-1, keepdims=True) / SYNC_SUBCARRIERS
    return np.asarray(fft.fft(taps * (power(taps) > 3 * noise)))


def _take_out_sss(rest: Band, carrier_hz: float, block: Block) -> Block:
    """With its level: the power within the cyclic prefix or in a clear echo, less the noise."""
    times_s, sss = symbol_times_s(rest, block.time_s, 2), nr_sss()[block.pci]
    if block.elements is not None:
        rest.subtract(-block.elements, times_s, carrier_hz, SYNC_BINS, PREFIX)
    taps = fft.ifft(rest.symbols(times_s, carrier_hz, SYNC_BINS)[0] * sss)
    levels = power(taps)
    noise = float(np.median(levels[16:-16])) / np.log(2)
    kept = levels > 9 * noise
    kept[:10] |= levels[:10] > 4 * noise
    kept |= np.roll(kept, 1) | np.roll(kept, -1)
    kept[np.arange(-2, 3)] = True
    elements = (fft.fft(taps * kept) * sss)[None]
    rest.subtract(elements, times_s, carrier_hz, SYNC_BINS, PREFIX)
    return replace(block, level=float((levels[kept] - noise).sum()), elements=elements)


def dmrs_index(band: Band, carrier_hz: float, block: Block) -> int | None:
    """Which of the eight DM-RS sequences the block's PBCH carries (table 7.4.3.1-1)."""
    times_s = symbol_times_s(band, block.time_s, 1, 2, 3)
    comb = np.arange(block.pci % 4, BLOCK_SUBCARRIERS, 4)
    places = [comb, comb[(comb < 48) | (comb >= 192)], comb]
    sequences = np.split(nr_pbch_dmrs(block.pci), [60, 84], axis=1)
    scores = np.zeros(8)
    for elements, at, sent in zip(
        band.symbols(times_s, carrier_hz, BLOCK_BINS), places, sequences, strict=True
    ):
        steering = turns(np.outer(BLOCK_BINS[at], DELAYS[5:8]))
        scores += _scores(elements[at] * sent.conj(), steering).max(axis=1)
    best, second = np.sort(scores)[::-1][:2]
    return int(scores.argmax()) if best > max(DMRS_SCORE, 2 * second) else None
