"""The sequences that a cell sends, from TS 36.211 and TS 38.211."""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

Symbols = NDArray[np.complex64]


def scrambled_qpsk(c_inits: Sequence[int], count: int) -> Symbols:
    """A row of `count` symbols for each c_init. The registers can run 28 steps at a time."""
    length = 1600 + 2 * count
    x1, x2 = np.zeros(length + 31, np.uint8), np.zeros((len(c_inits), length + 31), np.uint8)
    x1[0] = 1
    x2[:, :31] = (np.array(c_inits)[:, None] >> np.arange(31)) & 1
    for start in range(0, length, 28):
        n = np.arange(start, min(start + 28, length))
        x1[n + 31] = x1[n + 3] ^ x1[n]
        x2[:, n + 31] = x2[:, n + 3] ^ x2[:, n + 2] ^ x2[:, n + 1] ^ x2[:, n]
    signs = 1.0 - 2 * (x1 ^ x2)[:, 1600:length]
    return np.asarray((signs[:, 0::2] + 1j * signs[:, 1::2]) / math.sqrt(2), np.complex64)


def _m_sequence(first: str, following: Callable[[list[int]], int]) -> Callable[[int], int]:
    bits, period = [int(bit) for bit in first], 2 ** len(first) - 1
    while len(bits) < period:
        bits.append(following(bits[-len(first) :]) % 2)
    return lambda n: 1 - 2 * bits[n % period]


def lte_primary(pci: int) -> list[complex]:
    u = (25, 29, 34)[pci % 3]
    products = [n * (n + 1) if n < 31 else (n + 1) * (n + 2) for n in range(62)]
    return [cmath.exp(-1j * math.pi * u * product / 63) for product in products]


def lte_secondary(pci: int, subframe: int) -> list[int]:
    s = _m_sequence("00001", lambda x: x[2] + x[0])
    c = _m_sequence("00001", lambda x: x[3] + x[0])
    z = _m_sequence("00001", lambda x: x[4] + x[2] + x[1] + x[0])
    # Table 6.11.2.1-1 lists the pairs by their distance, and then by the first of them.
    pairs = [(low, low + apart) for apart in range(1, 8) for low in range(31 - apart)]
    a, b = pairs[pci // 3] if subframe == 0 else pairs[pci // 3][::-1]
    values = []
    for n in range(31):
        values += [s(n + a) * c(n + pci % 3), s(n + b) * c(n + pci % 3 + 3) * z(n + a % 8)]
    return values


def nr_primary(pci: int) -> list[int]:
    x = _m_sequence("0110111", lambda x: x[4] + x[0])
    return [x(n + 43 * (pci % 3)) for n in range(127)]


def nr_secondary(pci: int) -> list[int]:
    x0 = _m_sequence("1000000", lambda x: x[4] + x[0])
    x1 = _m_sequence("1000000", lambda x: x[1] + x[0])
    m0, m1 = 15 * (pci // 336) + 5 * (pci % 3), pci // 3 % 112
    return [x0(n + m0) * x1(n + m1) for n in range(127)]
