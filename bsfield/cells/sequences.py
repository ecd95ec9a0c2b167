"""The sequences of TS 36.211 §6.10.1, §6.11 and §7.2, and of TS 38.211 §7.4.1.4 and §7.4.2."""

from collections.abc import Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

from bsfield.cells.samples import Complex, Real

GOLD_SKIP = 1600
GOLD_BITS = 440
"""Enough for CRS over 110 resource blocks."""


def _register(start: Sequence[int], taps: Sequence[int], length: int) -> list[int]:
    """A shift register's output: each new value is the XOR of those at `taps` in the register."""
    values, size = list(start), len(start)
    for place in range(length - size):
        value = 0
        for tap in taps:
            value ^= values[place + tap]
        values.append(value)
    return values


def _signs(start: Sequence[int], taps: Sequence[int]) -> Real:
    return 1 - 2 * np.array(_register(start, taps, 2 ** len(start) - 1), dtype=np.float32)


@cache
def _gold_parts() -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """The first register's bits, and for each bit of the second, the seed's bits that make it."""
    length = GOLD_SKIP + GOLD_BITS
    first = _register([1] + [0] * 30, (0, 3), length)
    second = _register([1 << bit for bit in range(31)], (0, 1, 2, 3), length)
    return np.array(first[GOLD_SKIP:]), np.array(second[GOLD_SKIP:])


def gold_qpsk(seeds: NDArray[np.int64], first: int, count: int) -> Complex:
    """Symbols `first` onwards of the pseudo-random sequence, for each seed (c_init)."""
    fixed, masks = (part[2 * first : 2 * (first + count)] for part in _gold_parts())
    bits = (np.bitwise_count(seeds[..., None] & masks) + fixed) & 1
    parts = np.ascontiguousarray((1 - 2 * bits) / np.sqrt(2), dtype=np.float32)
    return parts.view(np.complex64)


def lte_crs(
    pci: int, slots: NDArray[np.int64], symbols: NDArray[np.int64], extended: bool, blocks: int
) -> Complex:
    """Two values for each of the central resource blocks, whatever the channel's own width."""
    seeds = 1024 * (7 * (slots + 1) + symbols + 1) * (2 * pci + 1) + 2 * pci + (not extended)
    return gold_qpsk(seeds, 110 - blocks, 2 * blocks)


@cache
def lte_pss() -> Complex:
    """By N_ID2, over 62 subcarriers."""
    n = np.delete(np.arange(63), 31)
    roots = np.array([[25], [29], [34]])
    return np.asarray(np.exp(-1j * np.pi * roots * n * (n + 1) / 63), dtype=np.complex64)


@cache
def lte_sss(n_id2: int) -> Real:
    """By half-frame and N_ID1, over 62 subcarriers."""
    s, c, z = (_signs((0, 0, 0, 0, 1), taps) for taps in ((0, 2), (0, 3), (0, 1, 2, 4)))
    n, n_id1 = np.arange(31), np.arange(168)[:, None]
    q = (n_id1 + (n_id1 // 30) * (n_id1 // 30 + 1) // 2) // 30
    m = n_id1 + q * (q + 1) // 2
    m0 = m % 31
    m1 = (m0 + m // 31 + 1) % 31
    values = np.empty((2, 168, 62), dtype=np.float32)
    for half, (even, odd) in enumerate(((m0, m1), (m1, m0))):
        values[half, :, 0::2] = s[(n + even) % 31] * c[(n + n_id2) % 31]
        values[half, :, 1::2] = s[(n + odd) % 31] * c[(n + n_id2 + 3) % 31] * z[(n + even % 8) % 31]
    return values


@cache
def nr_pss() -> Real:
    """By N_ID2, over 127 subcarriers."""
    x = _signs((0, 1, 1, 0, 1, 1, 1), (0, 4))
    return x[(np.arange(127) + 43 * np.arange(3)[:, None]) % 127]


@cache
def nr_sss() -> Real:
    """By cell identity, over 127 subcarriers."""
    x0, x1 = (_signs((1, 0, 0, 0, 0, 0, 0), taps) for taps in ((0, 4), (0, 1)))
    n, (n_id1, n_id2) = np.arange(127), np.divmod(np.arange(1008)[:, None], 3)
    values: Real = x0[(n + 15 * (n_id1 // 112) + 5 * n_id2) % 127] * x1[(n + n_id1 % 112) % 127]
    return values


def nr_pbch_dmrs(pci: int) -> Complex:
    """By the block's index, over 144 resource elements."""
    index = np.arange(8) + 1
    return gold_qpsk(2048 * index * (pci // 4 + 1) + 64 * index + pci % 4, 0, 144)
