"""Every LTE cell on one carrier, with the power of its CRS over all that was captured."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import fft

from bsfield.cells import lte_level
from bsfield.cells.baseband import MOST_OFFSET_HZ, Band, Spectrum
from bsfield.cells.channels import LTE_BLOCKS, LTE_SPACING_HZ
from bsfield.cells.found import Cell, Heard
from bsfield.cells.lte_frame import CENTRAL_BLOCKS, Lock, Pilots
from bsfield.cells.lte_search import find_locks
from bsfield.cells.samples import decibels

BLOCK_HZ = 12 * LTE_SPACING_HZ
SEARCH_HZ = CENTRAL_BLOCKS * BLOCK_HZ + 2 * MOST_OFFSET_HZ + 20e3
FAINT = 1 / 8
"""Of the carrier's CRS."""
FAINTEST = 0.01
"""A cell so far under the strongest adds nothing that counts, and its level is a guess."""
VISIBLE, FLAT = 0.97, 0.75
"""Shares of the sample rate: in which a channel's edge can be seen, and in which a receiver's
filter is taken to be flat where the channel goes on beyond it."""


def find_lte(
    spectrum: Spectrum, centre_hz: float = 0, bandwidth_hz: float | None = None
) -> list[Heard]:
    """`centre_hz` is the carrier's, counted from that of the samples."""
    locks = find_locks(spectrum.band(centre_hz, SEARCH_HZ, LTE_SPACING_HZ, 128))
    if not locks:
        return []
    first = locks[0]
    visible, flat = (
        _blocks_in(spectrum.flat_hz or share * spectrum.rate_hz, first) for share in (VISIBLE, FLAT)
    )
    band = _band(spectrum, first, visible)
    extent = lte_level.extent_blocks(band, first, visible)
    channel_mhz = _channel_mhz(extent, visible)
    stated = LTE_BLOCKS.get(round((bandwidth_hz or 0) / 1e6, 3), 0)
    if channel_mhz:
        blocks = LTE_BLOCKS[channel_mhz]
    else:
        blocks = stated if 0 < stated <= extent else min(extent, flat)
    drift = lte_level.refined(band, first, blocks, with_drift=True).drift
    locks = [replace(lock, drift=drift) for lock in locks]
    broken = lte_level.breaks_off(band, locks[0], blocks)
    levels = _levels(band, locks, blocks)
    strongest = max(level.total for level in levels)
    faint = min(FAINT * sum(level.total for level in levels), strongest / 2)
    cells = [
        Cell(
            pci=lock.pci,
            reference_db=decibels(level.total * spectrum.scale**2),
            spacing_hz=LTE_SPACING_HZ,
            offset_hz=lock.carrier_hz - centre_hz,
            measured_hz=blocks * BLOCK_HZ,
            duplex=lock.layout.duplex,
            ports=level.ports,
            bandwidth_hz=channel_mhz * 1e6 if channel_mhz else None,
            faint=level.total < faint,
        )
        for lock, level in zip(locks, levels, strict=True)
    ]
    return [
        Heard(cell, _times_s(band, lock), broken)
        for cell, lock, level in zip(cells, locks, levels, strict=True)
        if level.total > FAINTEST * strongest
    ]


def _times_s(band: Band, lock: Lock) -> list[float]:
    pilots = Pilots(band, lock, CENTRAL_BLOCKS)
    rows = pilots.inside & np.isin(pilots.subframes, lock.layout.always_sent)
    return list(pilots.times_s[rows].ravel())


def _blocks_in(width_hz: float, lock: Lock) -> int:
    width_hz -= 2 * abs(lock.carrier_hz)
    return min(max(int(width_hz / BLOCK_HZ), CENTRAL_BLOCKS), 106)


def _band(spectrum: Spectrum, lock: Lock, blocks: int) -> Band:
    size = 128 * fft.next_fast_len(-(-12 * (blocks + 2) // 128))
    return spectrum.band(lock.carrier_hz, (blocks + 2) * BLOCK_HZ, LTE_SPACING_HZ, size)


def _channel_mhz(extent: int, visible: int) -> float | None:
    """The channel at whose edge CRS ends, if the samples go on beyond that edge."""
    for width_mhz, blocks in LTE_BLOCKS.items():
        if abs(extent - blocks) <= blocks // 25 and visible >= blocks + 2:
            return width_mhz
    return None


def _levels(band: Band, locks: Sequence[Lock], blocks: int) -> list[lte_level.Level]:
    """Several cells are each measured once more, with all the others taken out."""
    levels = [lte_level.take_out(band, lock, blocks) for lock in locks]
    if len(locks) > 1:
        for index, lock in enumerate(locks):
            levels[index].put_back()
            levels[index] = lte_level.take_out(band, lock, blocks)
    return levels
