"""R&S FSH, FPH and ZPH, as the instrument, FSH4View or InstrumentView export them.

Rows of "name, value, unit" stand above a table headed "Freq. [Hz], Magnitude [dBm]". A further
trace repeats all that, below or beside.
"""

import re
from collections.abc import Iterator
from dataclasses import replace

from bsfield.importers.document import HEAD_LINES, Document
from bsfield.importers.frequencies import names_frequency
from bsfield.importers.headings import parse_heading
from bsfield.importers.traces.blocks import end_of_numbers, next_filled, read_block
from bsfield.importers.traces.settings import Settings, not_a_spectrum
from bsfield.importers.traces.vocabulary import is_firmware, mode_of
from bsfield.rf.trace import Trace
from bsfield.rf.units import plain_text

_HEADINGS = re.compile(r'\W*(freq\w*\.?|time)\s*\[\w+]"?\s*[,;\t]', re.IGNORECASE)


def recognises(document: Document) -> bool:
    return all(
        document.find(name) is not None for name in (r"instrument\W", "(meas|instrument) mode")
    )


def read(document: Document) -> Iterator[Trace]:
    top = 0
    while top < len(document.lines):
        indices = range(top, min(top + HEAD_LINES, len(document.lines)))
        header = next((i for i in indices if _HEADINGS.match(document.lines[i])), None)
        if header is None:
            raise document.cut_short()
        stop = end_of_numbers(document, header + 1)
        yield from _table(document, range(top, header), stop)
        top = next_filled(document, stop)


def _table(document: Document, above: range, stop: int) -> Iterator[Trace]:
    headings = [parse_heading(cell) for cell in document.cells(above.stop)]
    starts = [place for place, heading in enumerate(headings) if names_frequency(heading)]
    if not starts:
        raise not_a_spectrum(document.source)
    settings = Settings(document)
    for first, last in zip(starts, [*starts[1:], len(headings)], strict=True):
        for index in above:
            settings.add(
                index, document.cells(index)[first:last] if first else document.cells(index)
            )
        # The auto-peak detector adds each point's minimum, which is no trace of its own.
        places = [p for p in range(first + 1, last) if headings[p].words not in ("", "minimum")]
        frequencies, *columns = read_block(document, above.stop + 1, stop, [first, *places])
        frequencies_hz = frequencies * settings.hertz_in_x(headings[first].unit)
        settings.require_whole(frequencies_hz)
        model, _dash, serial = plain_text(settings.text("instrument")).partition(" - ")
        for place, levels in zip(places, columns, strict=True):
            heading, main = headings[place], place == places[0]
            name = (settings.text("name") if main else "") or heading.text
            trace = settings.trace(
                name, frequencies_hz, levels, unit=heading.unit or heading.remark
            )
            serial = "" if is_firmware(serial) else serial.strip()
            trace = replace(trace, instrument=model or None, serial=serial or None)
            yield trace if main else replace(trace, mode=mode_of(heading.words))
