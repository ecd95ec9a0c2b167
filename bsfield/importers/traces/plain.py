"""Any table of frequency and level, with or without headings, and any settings above it."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from bsfield.errors import InputError
from bsfield.i18n import msg
from bsfield.importers import size_limits as limits
from bsfield.importers.document import Document, cell_at, row_left_out, starts_with_number
from bsfield.importers.frequencies import names_frequency
from bsfield.importers.headed_table import is_total_label, more_cells_than_headings
from bsfield.importers.headings import (
    Heading,
    is_quantity,
    is_row_of_units,
    is_unit,
    parse_heading,
    with_unit,
)
from bsfield.importers.numbers import split_number
from bsfield.importers.tables import meanings
from bsfield.importers.traces.blocks import is_blank, read_block, unit_beside
from bsfield.importers.traces.settings import not_a_spectrum, typed_settings
from bsfield.importers.traces.vocabulary import mode_of
from bsfield.rf.trace import Trace

_ROWS_ABOVE = 10
_NO_LEVEL = re.compile(r"(sweep|scan)( ?(no|number|index))?|(date ?)?time(stamp)?|時間")


def read(document: Document) -> Iterator[Trace]:
    start = next((i for i, line in document.head() if _is_data(document, line)), None)
    if start is None:
        raise _no_trace(document)
    stop = 1 + next(
        i for i in reversed(range(len(document.lines))) if _has_number(document, document.lines[i])
    )
    row = document.cells(start)
    if len(row) > limits.SHEET_COLUMNS:
        raise _no_trace(document)
    places = [place for place, cell in enumerate(row) if is_quantity(cell)]
    header, headings = _headings(document, start)
    if document.in_cells and headings:
        places = [p for p in places if p < len(headings) and headings[p].text] or places
    settings = typed_settings(document, header)
    document = _without_repeats(document, start, stop)
    columns = dict(zip(places, read_block(document, start, stop, places), strict=True))
    if not headings:
        headings = _unheaded(document, places, bool(np.all(np.diff(columns[places[0]]) > 0)))
    if places[-1] >= len(headings):
        raise document.refusal(start, more_cells_than_headings())
    axes = [place for place in places if names_frequency(headings[place])]
    shown = [place for place in places if place not in axes and _is_level(headings[place])]
    if not axes or not shown:
        raise _no_trace(document)

    footer = range(stop, min(stop + _ROWS_ABOVE, len(document.lines)))
    left_out = [
        row_left_out(document, i) for i in footer if any(map(is_quantity, document.cells(i)))
    ]

    def unit_at(place: int) -> str:
        own = split_number(row[place], ".")[1]
        if not own and is_unit(cell_at(row, place + 1)):
            own = unit_beside(document, start, stop, place + 1)
        return own or headings[place].unit

    for place in shown:
        axis = max((p for p in axes if p < place), default=axes[0])
        hertz, notes = settings.hertz_in_column(unit_at(axis), columns[axis])
        heading = headings[place]
        trace = settings.trace(
            heading.text, columns[axis] * hertz, columns[place], unit=unit_at(place), bare_hz=None
        )
        stated = settings.number("numberofpoints", "points")
        if stated and stated > len(trace.levels):
            raise document.cut_short()
        mode = mode_of(heading.words) or mode_of(heading.remark) or trace.mode
        mode = mode or mode_of(settings.text("mode", "trace", "模式"))
        trace = replace(trace, mode=mode, notes=(*trace.notes, *notes, *left_out))
        yield trace if trace.unit else settings.with_reference_unit(trace)


def _without_repeats(document: Document, start: int, stop: int) -> Document:
    """Sweeps that were appended to one file bring its headings and settings again."""
    above = {line for line in document.lines[:start] if not is_blank(line)}
    if above.isdisjoint(document.lines[start:stop]):
        return document
    below = ["" if line in above else line for line in document.lines[start:]]
    return replace(document, lines=document.lines[:start] + below)


def _no_trace(document: Document) -> InputError:
    return InputError(
        msg(
            "{file} holds no spectrum trace in a known format. "
            "Export it as CSV or ASCII, with columns such as “Frequency (MHz), Level (dBm)”.",
            file=document.source,
        )
    )


def _is_data(document: Document, line: str) -> bool:
    return starts_with_number(line) and sum(map(is_quantity, document.split(line)[:20])) > 1


def _has_number(document: Document, line: str) -> bool:
    """False for a footer, such as "END"."""
    if is_total_label(document.split(line)[0]):
        return False
    return starts_with_number(line) or sum(map(is_quantity, document.split(line)[:20])) > 1


def _is_level(heading: Heading) -> bool:
    if _NO_LEVEL.fullmatch(heading.words) and not heading.unit:
        return False
    return not meanings.is_beside_the_point(heading) and meanings.kind_of(heading) is None


def _headings(document: Document, start: int) -> tuple[int, list[Heading]]:
    """The row of headings above the data, joined with a row of units if there is one."""
    above = [i for i in range(start) if not is_blank(document.lines[i])][-_ROWS_ABOVE:]
    rows = [document.headings(document.lines[index]) for index in above]
    width = len(document.cells(start))
    for place in reversed(range(len(rows))):
        header, titles = above[place], rows[place]
        if len(titles) < 2 or any(map(is_quantity, titles)):
            continue
        if place and is_row_of_units(titles) and _could_head(rows[place - 1], len(titles)):
            header = above[place - 1]
            titles = [with_unit(top, cell_at(titles, p)) for p, top in enumerate(rows[place - 1])]
        headings = [parse_heading(title) for title in titles]
        if any(map(names_frequency, headings)):
            _refuse_spoilt_rows(document, above[place + 1 :], width)
            return header, headings
        if place == len(rows) - 1 and re.search(r"time|時間", headings[0].words) and width == 2:
            raise not_a_spectrum(document.source)
        if place == len(rows) - 1 and len(headings) == 2 and _is_level_heading(titles[1]):
            return header, [parse_heading("Frequency"), headings[1]]
    return start, []


def _is_level_heading(title: str) -> bool:
    return bool(parse_heading(title).unit) and not re.search(r"\d ?dB", title)


def _could_head(titles: list[str], width: int) -> bool:
    return len(titles) >= width and any(names_frequency(parse_heading(t)) for t in titles)


def _refuse_spoilt_rows(document: Document, indices: list[int], width: int) -> None:
    """Between the headings and the first good row."""
    for index in indices:
        cells = document.cells(index)
        if any(map(is_quantity, cells)):
            read_block(document, index, index + 1, range(width))


def _unheaded(document: Document, places: list[int], first_ascends: bool) -> list[Heading]:
    """Two columns. The frequencies come first, unless only the second can be them."""
    if len(places) != 2:
        raise InputError(
            msg(
                "{file} has several columns but no headings. Add a row such as “{example}”.",
                file=document.source,
                example="Frequency (MHz), Level (dBm)",
            )
        )
    first = next(line for _index, line in document.head() if _is_data(document, line))
    negative = split_number(document.split(first)[places[0]], ".")[0] < 0
    axis = places[1] if negative and not first_ascends else places[0]
    return [parse_heading("Frequency" * (place == axis)) for place in range(places[-1] + 1)]
