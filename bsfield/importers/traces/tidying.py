"""From what a reader found to a trace that the rest of bsfield can rely on."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bsfield.i18n import msg
from bsfield.importers import size_limits as limits
from bsfield.importers.frequencies import HIGHEST_HZ, impossible_frequencies
from bsfield.importers.traces.settings import impossible_levels, not_a_spectrum
from bsfield.rf.trace import Trace, TraceMode

_UNUSED_DB = 300
"""Analysers fill an unused trace with a level far beyond this: −893, −1000, −2147."""
_IMPOSSIBLE_DB = 10_000
_LINEAR = {
    "W": ("dBm", 10, 30),
    "mW": ("dBm", 10, 0),
    "uW": ("dBm", 10, -30),
    "V": ("dBuV", 20, 120),
    "mV": ("dBuV", 20, 60),
    "uV": ("dBuV", 20, 0),
    "V/m": ("dBuV/m", 20, 120),
    "mV/m": ("dBuV/m", 20, 60),
    "uV/m": ("dBuV/m", 20, 0),
}
"""The unit in decibels, the logarithm's factor, and the decibels of one linear unit."""


def is_unused(trace: Trace, others: Sequence[Trace]) -> bool:
    levels = trace.levels
    if not levels.any():
        return True
    if trace.unit in _LINEAR:
        return bool(levels.max() < 1e-40)
    flat = len(others) > 1 and levels.min() == levels.max() <= -200
    return bool(flat or np.all(np.abs(levels) > _UNUSED_DB))


def tidied(trace: Trace) -> Trace:
    """In decibels, by strictly ascending frequency."""
    if not np.all((trace.frequencies_hz >= -1e9) & (trace.frequencies_hz <= HIGHEST_HZ)):
        raise impossible_frequencies(trace.source)
    trace = _ascending(_in_decibels(trace))
    if len(trace.levels) < 2 and not trace.services:
        raise not_a_spectrum(trace.source)
    limits.require_rows(trace.source, len(trace.levels), limits.TRACE_POINTS)
    if not np.all(np.abs(trace.levels) < _IMPOSSIBLE_DB):
        raise impossible_levels(trace.source)
    return replace(trace, levels=np.ascontiguousarray(trace.levels))


def _in_decibels(trace: Trace) -> Trace:
    if trace.unit not in _LINEAR:
        return trace
    unit, factor, shift_db = _LINEAR[trace.unit]
    note = msg(
        "{file}: its levels in {old} were converted to {new}.",
        file=trace.source,
        old=trace.unit,
        new=unit,
    )
    levels = factor * np.log10(trace.levels) + shift_db
    return replace(trace, levels=levels, unit=unit, notes=(*trace.notes, note))


def _ascending(trace: Trace) -> Trace:
    if np.all(np.diff(trace.frequencies_hz) > 0):
        return trace
    frequencies_hz, places = np.unique(trace.frequencies_hz, return_inverse=True)
    levels = np.full(len(frequencies_hz), -np.inf)
    np.maximum.at(levels, places, trace.levels)
    notes = trace.notes
    if len(levels) < len(trace.levels) and trace.mode is not TraceMode.MAX_HOLD:
        note = msg(
            "{file} repeats frequencies. The highest level of each was taken.", file=trace.source
        )
        notes = (*notes, note)
    return replace(trace, frequencies_hz=frequencies_hz, levels=levels, notes=notes)
