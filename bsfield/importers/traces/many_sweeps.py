"""What recordings of many sweeps have in common: the first is kept, and the maximum of all."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from bsfield.i18n import Message, msg
from bsfield.rf.trace import Floats, Trace, TraceMode

_SWEEP_NAME = re.compile(r"(?i)sweep|scan|run|level|amp|power|掃描|第?\d")


def first_and_maximum(
    first: Trace, frequencies_hz: Floats, maximum: Floats, sweeps: int
) -> Iterator[Trace]:
    """Levels are NaN where nothing was recorded."""
    yield _measured(replace(first, name="Sweep 1", mode=TraceMode.CLEAR_WRITE))
    if sweeps > 1:
        note = _held_over(first.source, sweeps)
        held = replace(
            first, frequencies_hz=frequencies_hz, levels=maximum, notes=(*first.notes, note)
        )
        yield _measured(replace(held, name="Max hold", mode=TraceMode.MAX_HOLD))


def maxima(traces: Sequence[Trace]) -> Iterator[Trace]:
    """The maximum of each run of traces that have one name, or are named as sweeps are.

    It keeps their mode: a few sweeps of clear/write do not make a minute's max-hold.
    """
    groups: dict[object, list[Trace]] = {}
    for trace in traces:
        name = re.sub(r"\d+", "", trace.name) if _SWEEP_NAME.match(trace.name) else trace.name
        settings = trace.unit, trace.rbw_hz, trace.detector, trace.mode, trace.offset_db
        groups.setdefault((name, settings, trace.frequencies_hz.tobytes()), []).append(trace)
    for first, *others in groups.values():
        if others:
            yield replace(
                first,
                name=f"Maximum of {len(others) + 1}",
                levels=np.max([one.levels for one in (first, *others)], axis=0),
                overloaded=any(one.overloaded for one in (first, *others)),
                transducer=next(filter(None, (one.transducer for one in (first, *others))), None),
                notes=(*first.notes, _held_over(first.source, len(others) + 1)),
            )


def _held_over(source: str, sweeps: int) -> Message:
    return msg("{file}: the maximum was held over its {sweeps} sweeps.", file=source, sweeps=sweeps)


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
