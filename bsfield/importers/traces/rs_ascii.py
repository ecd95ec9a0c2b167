"""The ASCII export of R&S bench analysers and receivers: FSV, FSW, FPL, FSL, ZVL, ESRP and others.

Rows of "name;value;unit", then for each trace "Trace 1:" or "Trace;1;", more settings,
"Values;691;" and the points. A setting holds until it is stated again.
"""

import re
from collections.abc import Iterator
from dataclasses import replace

from bsfield.importers.document import Document, starts_with_number
from bsfield.importers.traces.blocks import end_of_numbers, read_block
from bsfield.importers.traces.settings import Settings, not_a_spectrum
from bsfield.rf.trace import Trace

_TRACE = re.compile(r"trace:? ?(\d+)", re.IGNORECASE)
_OWN = ("tracemode", "detector", "values")


def recognises(document: Document) -> bool:
    marks = (r"type\W", r"values\W+\d", r"[xy]-(unit|axis)\W", r"trace \d+:")
    return sum(document.find(mark) is not None for mark in marks) >= 2


def read(document: Document) -> Iterator[Trace]:
    settings = Settings(document)
    name, window, index = "", "", 0
    awaited = False
    while index < len(document.lines):
        cells = document.cells(index)
        if starts_with_number(cells[0]) and not awaited:
            raise document.cut_short()
        if starts_with_number(cells[0]):
            stop = end_of_numbers(document, index)
            yield _trace(settings, f"{window}{name or 'Trace 1'}", index, stop)
            for own in _OWN:
                settings.entries.pop(own, None)
            index, awaited = stop, False
            continue
        if match := _TRACE.match(" ".join(cells[:2])):
            name, awaited = f"Trace {match[1]}", True
        elif cells[0].lower() == "window" and len(cells) > 1:
            window = "" if cells[1].startswith("1") else f"Window {cells[1]} "
        settings.add(index, cells)
        if cells[0].lower() == "values":
            awaited = bool(settings.number("values"))
        elif cells[0].lower() == "trace mode" and settings.text("tracemode").upper() == "BLANK":
            awaited = False
        index += 1
    if awaited:
        raise document.cut_short()


def _trace(settings: Settings, name: str, start: int, stop: int) -> Trace:
    document = settings.document
    # These list peaks or frames under the same headings.
    if re.search("SPURIOUS|SPECTROGRAM", " ".join(settings.cells("mode")).upper()):
        raise not_a_spectrum(document.source)
    # The auto-peak detector adds each point's minimum as a third column.
    frequencies, levels = read_block(document, start, stop, (0, 1))
    frequencies_hz = frequencies * settings.hertz_in_x()
    settings.require_whole(frequencies_hz)
    trace = settings.trace(name, frequencies_hz, levels)
    if settings.text("tracemode").upper() == "BLANK":
        trace = replace(trace, levels=levels[:0])
    return replace(trace, instrument=settings.text("type") or None)
