"""Agilent ESA (E4401B to E4411B) and its kin: "Name:,value,unit", trace names, units, points."""

from collections.abc import Iterator

from bsfield.importers.document import Document, cell_at, starts_with_number
from bsfield.importers.traces.blocks import next_filled, read_block
from bsfield.importers.traces.settings import Settings
from bsfield.rf.trace import Trace


def recognises(document: Document) -> bool:
    return all(document.find(mark) is not None for mark in ("title:", "model:", "num points:"))


def read(document: Document) -> Iterator[Trace]:
    names = document.find(r"[,;\t\" ]*trace ?\d")
    if names is None:
        raise document.cut_short()
    settings = Settings(document).with_lines(range(names))
    top = next_filled(document, 0)
    if starts_with_number(document.lines[top]):
        settings.add(top, ["Date", document.cells(top)[0]])
    row_of_units = next_filled(document, names + 1)
    units = document.cells(row_of_units)
    frequencies, *columns = read_block(document, row_of_units + 1)
    frequencies_hz = frequencies * settings.hertz_in_x(units[0])
    settings.require_whole(frequencies_hz)
    for place, levels in enumerate(columns, 1):
        name = cell_at(document.cells(names), place) or f"Trace {place}"
        unit = cell_at(units, place) or settings.text("referencelevel", place=1)
        yield settings.trace(name, frequencies_hz, levels, unit=unit)
