"""Samples in one byte each, for keeping.

I and Q get four bits, under a scale that changes every 64 samples. The rounding is noise 20 dB
under the signal, and like all noise it adds nothing to a reference signal's level.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from bsfield.cells.samples import Samples

BLOCK = 64
BYTES_PER_SAMPLE = 1 + 1 / BLOCK
_TOP = 7.5
_STEPS_PER_OCTAVE = 8


@dataclass(frozen=True)
class Packed:
    rate_hz: float
    centre_hz: float
    flat_hz: float
    """The width in which they hold anything."""
    highest: float
    scales: bytes
    """Of each block: how many eighths of an octave its largest value lies under `highest`."""
    codes: bytes
    """I in the upper half of a byte, and Q in the lower. 0 and 15 stand for minus and plus the
    block's scale."""

    @classmethod
    def of(cls, samples: Samples) -> Self:
        parts = np.pad(samples.values, (0, -len(samples.values) % BLOCK)).view(np.float32)
        blocks = parts.reshape(-1, 2 * BLOCK)
        tops = np.abs(blocks).max(axis=1).astype(np.float64) + 1e-30
        highest = float(tops.max())
        scales = np.minimum(np.log2(highest / tops) * _STEPS_PER_OCTAVE, 255).astype(np.uint8)
        steps = np.rint(blocks / _steps(highest, scales) + _TOP).clip(0, 15).astype(np.uint8)
        codes = (steps[:, 0::2] << 4 | steps[:, 1::2]).ravel()[: len(samples.values)]
        centre_hz, flat_hz = samples.centre_hz or 0, samples.flat_hz or samples.rate_hz
        return cls(samples.rate_hz, centre_hz, flat_hz, highest, scales.tobytes(), codes.tobytes())

    def samples(self) -> Samples:
        codes = np.frombuffer(self.codes, np.uint8)
        steps = _steps(self.highest, np.frombuffer(self.scales, np.uint8)).repeat(BLOCK, axis=0)
        parts = (np.stack([codes >> 4, codes & 15], axis=1) - np.float32(_TOP)) * steps[
            : len(codes)
        ]
        return Samples(parts.view(np.complex64).ravel(), self.rate_hz, self.centre_hz, self.flat_hz)

    @property
    def size(self) -> int:
        return len(self.scales) + len(self.codes)


def _steps(highest: float, scales: np.ndarray) -> np.ndarray:
    steps = highest / _TOP * 2.0 ** (-scales.astype(np.float64) / _STEPS_PER_OCTAVE)
    return steps.astype(np.float32)[:, None]
