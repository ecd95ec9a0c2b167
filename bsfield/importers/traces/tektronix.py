"""Tektronix SignalVu (RSA300 to RSA600): settings in [Sections], then each trace under [Trace].

The Spectrum display writes the level before the frequency, or alone; the EMC display after it.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from bsfield.importers.document import Document, cell_at, starts_with_number
from bsfield.importers.traces.blocks import end_of_numbers, next_filled, read_block
from bsfield.importers.traces.settings import Settings, not_a_spectrum
from bsfield.rf.trace import Floats, Trace

_SHARED = ("[global parameters]", "[parameters]", "[results]")


def recognises(document: Document) -> bool:
    return any(document.find(mark) is not None for mark in (r"\[global parameters]", r"\[traces]"))


def read(document: Document) -> Iterator[Trace]:
    traces = document.find(r"\[traces]")
    if traces is None:
        raise document.cut_short()
    shared, own = _settings(document, traces)
    index = next_filled(document, traces + 1)
    while index < len(document.lines):
        if document.cells(index)[0].lower() != "[trace]":
            raise document.cut_short()
        title = next_filled(document, index + 1)
        start = title + 1
        while start < len(document.lines) and not _ends_settings(document.lines[start]):
            start += 1
        name, unit = document.cells(title)[0], cell_at(document.cells(title), 2)
        settings = shared.with_lines([*own.get(name, ()), *range(title + 1, start)])
        stop = end_of_numbers(document, start)
        if settings.number("numberpoints") != 0:
            trace = settings.trace(name, *_points(settings, start, stop), unit=unit)
            yield _with_noise_bandwidth(trace, settings)
        index = next_filled(document, stop)


def _ends_settings(line: str) -> bool:
    return starts_with_number(line) or line.startswith("[")


def _settings(document: Document, stop: int) -> tuple[Settings, dict[str, list[int]]]:
    """What holds for all traces, and the lines of each one's own parameters, by its name."""
    shared = Settings(document)
    top = document.find(r"[^,;\t]*[,;\t][\s\"]*\d\S* \D*\d\d?:\d\d")
    if top is not None and top < (document.find(r"\[") or 0):
        shared.add(top, ["Date", cell_at(document.cells(top), 1)])
    own: dict[str, list[int]] = {}
    section, name = "", ""
    for index in range(stop):
        cells = document.cells(index)
        if cells[0].startswith("["):
            section, name = cells[0].lower(), ""
        elif section in _SHARED:
            shared.add(index, cells)
        elif section == "[trace parameters]" and not name:
            name = cells[0]
        # The EMC display lists every detector that it offers, whether used or not.
        elif section == "[trace parameters]" and cells[0] != "Detector Type":
            own.setdefault(name, []).append(index)
    # Several ranges, each with its own RBW, have no one RBW.
    if len(set(filter(starts_with_number, shared.cells("rbw")))) > 1:
        del shared.entries["rbw"]
    return shared, own


def _points(settings: Settings, start: int, stop: int) -> tuple[Floats, Floats]:
    columns = read_block(settings.document, start, stop)
    hertz = settings.hertz_in_x(settings.text("xstart", place=1))
    start_hz, stop_hz = settings.hertz("xstart"), settings.hertz("xstop")
    if len(columns) == 1 and start_hz is not None and stop_hz is not None:
        frequencies_hz, levels = np.linspace(start_hz, stop_hz, columns.shape[1]), columns[0]
    elif len(columns) == 2:
        axis = int(not np.all(np.diff(columns[0]) > 0) or columns[1, -1] * hertz == stop_hz)
        frequencies_hz, levels = columns[axis] * hertz, columns[1 - axis]
    else:
        raise not_a_spectrum(settings.document.source)
    settings.require_whole(frequencies_hz)
    return frequencies_hz, levels


def _with_noise_bandwidth(trace: Trace, settings: Settings) -> Trace:
    noise_hz = settings.hertz("markerpowerenbw")
    if noise_hz and trace.rbw_hz and 0.5 < noise_hz / trace.rbw_hz < 2:
        return replace(trace, noise_bandwidth_ratio=noise_hz / trace.rbw_hz)
    return trace
