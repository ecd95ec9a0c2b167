"""What recordings of many sweeps have in common: the first is kept, and the maximum of all."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from bsfield.i18n import msg
from bsfield.rf.trace import Floats, Trace, TraceMode


def first_and_maximum(
    first: Trace, frequencies_hz: Floats, maximum: Floats, sweeps: int
) -> Iterator[Trace]:
    """Levels are NaN where nothing was recorded."""
    yield _measured(replace(first, name="Sweep 1", mode=TraceMode.CLEAR_WRITE))
    if sweeps > 1:
        note = msg(
            "{file}: the maximum was held over its {sweeps} sweeps.",
            file=first.source,
            sweeps=sweeps,
        )
        held = replace(
            first, frequencies_hz=frequencies_hz, levels=maximum, notes=(*first.notes, note)
        )
        yield _measured(replace(held, name="Max hold", mode=TraceMode.MAX_HOLD))


def _measured(trace: Trace) -> Trace:
    known = ~np.isnan(trace.levels)
    if known.all():
        return trace
    note = msg(
        "{file}: {count} points have no level, and were left out.",
        file=trace.source,
        count=int((~known).sum()),
    )
    return replace(
        trace,
        frequencies_hz=trace.frequencies_hz[known],
        levels=trace.levels[known],
        notes=(*trace.notes, note),
    )
