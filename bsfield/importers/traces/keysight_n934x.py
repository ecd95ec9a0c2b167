"""Keysight N9340B to N9344C handhelds. The points follow a line "Trace Data".

The N9340 puts several settings on a line, and heads its columns. The later models begin with
their name and serial number, and list a setting's value for each trace.
"""

import re
from collections.abc import Iterator
from dataclasses import replace

from bsfield.importers.document import Document, cell_at, starts_with_number
from bsfield.importers.traces.blocks import next_filled, read_block
from bsfield.importers.traces.settings import Settings
from bsfield.importers.traces.vocabulary import mode_of
from bsfield.rf.trace import Trace

_MODEL = r"(#\d+)?machine module"
_SHARE_A_LINE = ("ref offset", "stop freq", "span freq", "rbw")
_STAMP = re.compile(r"\d\d:\d\d:\d\d \S+")


def recognises(document: Document) -> bool:
    return any(document.find(mark) is not None for mark in (_MODEL, "system parameter:"))


def read(document: Document) -> Iterator[Trace]:
    data = document.find("trace data")
    if data is None:
        raise document.cut_short()
    settings = _settings(document, data)
    stated = re.search(r"unit: ?([^)]*)", document.lines[data], re.IGNORECASE)
    unit = stated[1] if stated else settings.text("yaxisunit")
    if unit and settings.is_on("psdmode") and "/" not in unit:
        unit += "/Hz"
    start = next_filled(document, data + 1)
    names = settings.cells("tracename")
    if not starts_with_number(cell_at(document.cells(start), 0)):
        names, start = document.cells(start)[1:], start + 1
    frequencies, *columns = read_block(document, start)
    frequencies_hz = frequencies * settings.hertz_in_x()
    settings.require_whole(frequencies_hz)
    for place, levels in enumerate(columns):
        name, _bracket, state = (cell_at(names, place) or f"Trace{place + 1}").partition("(")
        trace = settings.trace(name, frequencies_hz, levels, place=place, unit=unit)
        if "blank" not in (state + settings.text("tracetype", place=place)).lower():
            yield replace(trace, mode=trace.mode or mode_of(state))


def _settings(document: Document, stop: int) -> Settings:
    settings = Settings(document)
    for index in range(stop):
        cells = document.cells(index)
        for place, cell in enumerate(cells):
            if place == 0 or cell.lower() in _SHARE_A_LINE:
                settings.add(index, cells[place:])
        if _STAMP.fullmatch(cells[0]):
            settings.add(index, ["Date", cells[0]])
        elif re.match(_MODEL, cells[0], re.IGNORECASE):
            settings.add(index, ["Model", cell_at(cells, 1)])
            settings.add(index, ["Serial", cell_at(cells, 2)])
    return settings
