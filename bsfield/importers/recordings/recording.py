"""What every format of recording comes to, and the checks that they share."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from bsfield.cells.samples import Complex, Samples
from bsfield.errors import InputError
from bsfield.i18n import Message, msg

LONGEST_S = 0.08
MOST_SAMPLES = 2**24
HIGHEST_RATE_HZ = 2e9
HIGHEST_CENTRE_HZ = 1e12
LARGEST_VALUE = 1e15


@dataclass(frozen=True)
class Recording:
    samples: Samples
    """The part that was read."""
    unit: str
    """`dBm`, or `dBFS` where the file has no scale."""
    duration_s: float
    """Of the whole."""
    notes: tuple[Message, ...] = ()


def damaged(path: Path, problem: Message) -> InputError:
    return InputError(
        msg(
            "The recording {file} is damaged: {problem} Copy or record it again.",
            file=path.name,
            problem=problem,
        )
    )


def not_iq(path: Path) -> InputError:
    return InputError(
        msg("{file} holds real values, not I and Q. Record it as complex.", file=path.name)
    )


def first_of(channels: int) -> list[Message]:
    note = msg("The recording has {count} channels. The first was read.", count=channels)
    return [note] if channels > 1 else []


def stated(path: Path, key: str, value: object, highest: float, *, zero: bool = False) -> float:
    """A number of the description, which must be there, and above zero unless `zero`."""
    if value is None:
        raise InputError(
            msg("{file} does not state {key}. Add it, or record again.", file=path.name, key=key)
        )
    try:
        number = float(str(value))
    except ValueError:
        number = math.nan
    if not (0 < number <= highest or (zero and number == 0)):
        raise damaged(path, msg("{key} cannot be “{value}”.", key=key, value=str(value)[:40]))
    return number


def needed(path: Path, count: int, rate_hz: float) -> int:
    """How many of `count` samples to read."""
    if count <= 0:
        raise damaged(path, msg("it holds no samples."))
    return min(count, math.ceil(LONGEST_S * rate_hz - 1e-6) or 1, MOST_SAMPLES)


def checked(
    path: Path,
    values: Complex,
    rate_hz: float,
    centre_hz: float | None,
    *,
    count: int,
    unit: str,
    notes: Sequence[Message],
) -> Recording:
    values = np.ascontiguousarray(values, dtype=np.complex64)
    if not (np.abs(values.view(np.float32)) < LARGEST_VALUE).all():
        problem = msg("some samples are not numbers, or the data type is not the one stated.")
        raise damaged(path, problem)
    if (values == values[0]).all() and len(values) > 1:
        raise damaged(path, msg("every sample is the same."))
    return Recording(Samples(values, rate_hz, centre_hz or None), unit, count / rate_hz, (*notes,))
