"""A calibration table in columns: a laboratory's CSV or workbook, Anritsu's .cbl, an Mpy file.

A table may come in several sections, each under headings of its own, or in several parts side by
side. Each column of values belongs to the nearest column of frequencies on its left.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from bsfield.errors import InputError
from bsfield.i18n import Message, msg
from bsfield.importers import size_limits as limits
from bsfield.importers.document import (
    HEAD_LINES,
    Document,
    cell_at,
    row_left_out,
    starts_with_number,
)
from bsfield.importers.frequencies import hertz_in, names_frequency, unit_not_used, unit_of_bare
from bsfield.importers.headed_table import is_total_label, more_cells_than_headings
from bsfield.importers.headings import Heading, is_quantity, is_unit, parse_heading, with_unit
from bsfield.importers.numbers import is_number, not_a_number, split_number
from bsfield.importers.tables import meanings
from bsfield.importers.tables.series import Series
from bsfield.importers.text import excerpt
from bsfield.rf.curve import CurveKind
from bsfield.rf.trace import Floats
from bsfield.rf.units import DIPOLE_GAIN_DBI

_MOST_SECTIONS = 200
_POLARISATION = re.compile(r"(?i)h|v|hor\w*|ver\w*|水平|垂直")
_SPREADSHEET_ERROR = re.compile(r"#(?:N/A|[A-Z/0]+[!?]|#+)")
Rows = dict[int, list[str]]
"""Cells, by the index of their line."""


@dataclass
class _Section:
    headings: list[Heading]
    label: str = ""
    rows: Rows = field(default_factory=dict)
    strays: Rows = field(default_factory=dict)
    """Words beside a number: a footnote at the table's end, but a spoilt row within it."""
    totals: list[int] = field(default_factory=list)

    @property
    def frequency_places(self) -> list[int]:
        return [place for place, heading in enumerate(self.headings) if names_frequency(heading)]


def read(document: Document) -> list[Series]:
    sections = [section for section in _sections(document) if section.rows]
    parts = [part for section in sections or _bare(document) for part in _by_polarisation(section)]
    found = [series for part in parts for series in _series(document, part)]
    if document.find(r"\[(tx|rx)]") is not None:
        return [replace(series, kind=series.kind or CurveKind.LOSS) for series in found]
    return found


def _headings(document: Document, line: str) -> list[Heading] | None:
    """None unless the line names a frequency and something else."""
    cells = document.headings(line)
    if document.in_cells and "" in cells[2:]:
        # Past a gap, a figure is part of a remark beside the headings.
        gap = cells.index("", 2)
        cells[gap:] = ["" if is_quantity(cell) else cell for cell in cells[gap:]]
    if not 1 < len(cells) <= 2 * limits.SHEET_COLUMNS or any(map(is_quantity, cells)):
        return None
    if cells[0].endswith(":"):
        return None
    headings = [parse_heading(cell) for cell in cells]
    return headings if any(map(names_frequency, headings)) else None


def _sections(document: Document) -> list[_Section]:
    sections: list[_Section] = []
    label = ""
    places: list[int] = []
    for index, line in enumerate(document.lines):
        section = sections[-1] if sections else None
        if section is None and index > HEAD_LINES:
            break
        cells = document.split(line)
        frequencies = [cell_at(cells, place) for place in places]
        if section and section.rows and _is_total(cells):
            section.totals.append(index)
        elif section and any(is_quantity(cell) or cell.startswith("=") for cell in frequencies):
            section.rows |= section.strays | {index: cells}
            section.strays.clear()
        elif re.fullmatch(r"\[\w+]", cells[0]) and len(cells) == 1:
            label = cells[0]
        elif section and not section.rows and _completes(section, cells):
            places = section.frequency_places
        elif headings := _headings(document, line):
            sections = [*(s for s in sections if s.rows), _Section(headings, label)]
            limits.require_rows(document.source, len(sections), _MOST_SECTIONS)
            places = sections[-1].frequency_places
        elif section and _is_spoilt_row(cells):
            (section.strays if any(frequencies) else section.rows)[index] = cells
    return sections


def _is_total(cells: list[str]) -> bool:
    """Its label stands before its figures, where a remark would stand after them."""
    return is_total_label(next(filter(None, cells), "")) and any(map(_is_figure, cells))


def _is_spoilt_row(cells: list[str]) -> bool:
    """A spreadsheet's "#DIV/0!" is no comment."""
    if _SPREADSHEET_ERROR.fullmatch(cells[0]):
        return True
    return any(map(is_number, cells)) and not cells[0].startswith(("#", "!"))


def _completes(section: _Section, cells: list[str]) -> bool:
    """Joins a second row of headings, such as one of units, to the first."""
    first = section.frequency_places[0]
    above, below = section.headings[first].text, cell_at(cells, first)
    if not any(cells) or any(map(is_number, cells)) or len(cells) > limits.SHEET_COLUMNS:
        return False
    if below not in ("", "-", above) and not is_unit(below):
        return False
    tops = [heading.text for heading in section.headings]
    joined, top = [], ""
    for place in range(max(len(cells), len(tops))):
        cell = cell_at(cells, place)
        top = cell_at(tops, place) or (top if cell else "")
        joined.append(with_unit(top, cell))
    headings = [parse_heading(text) for text in joined]
    if not any(map(names_frequency, headings)):
        return False
    section.headings = headings
    return True


def _bare(document: Document) -> list[_Section]:
    """No column is headed as frequency: there must be just two, or Mpy's lines of units."""
    rows = {
        index: cells
        for index, line in enumerate(document.lines)
        if starts_with_number(line) and len(cells := document.split(line)) > 1
    }
    first = next((i for i, cells in rows.items() if all(map(is_quantity, cells[:20]))), None)
    if first is None:
        return []
    rows = {i: document.cells(i) for i in range(first, len(document.lines))}
    rows = {i: c for i, c in rows.items() if starts_with_number(c[0]) or any(map(is_number, c[1:]))}
    above = "\n".join(line[:200] for line in document.lines[:first][-50:])
    stated = dict(re.findall(r"(?m)^\s*(F?UNIT):\s*(\S+)", above))
    if len(stated) == 2:
        # Mpy follows each value with its lower and upper bound.
        titles = [f"Frequency ({stated['FUNIT']})", f"({stated['UNIT']})"]
        rows = {index: cells[:2] for index, cells in rows.items()}
    elif len(rows[first]) == 2:
        named = document.split(above.strip().rpartition("\n")[2])
        titles = ["Frequency", named[1] if len(named) == 2 else ""]
    else:
        raise InputError(
            msg(
                "{file} has several columns but no headings. Add a row such as “{example}”.",
                example="Frequency (MHz), AF (dB/m)",
                file=document.source,
            )
        )
    return [_Section([parse_heading(title) for title in titles], rows=rows)]


def _by_polarisation(section: _Section) -> list[_Section]:
    """Where a column says H or V on each row, each polarisation is a table of its own."""
    for place in range(len(section.headings)):
        if all(_POLARISATION.fullmatch(cell_at(row, place)) for row in section.rows.values()):
            groups: dict[str, Rows] = {}
            for index, cells in section.rows.items():
                groups.setdefault(cells[place], {})[index] = cells
            return [replace(section, label=label, rows=rows) for label, rows in groups.items()]
    return [section]


def _series(document: Document, section: _Section) -> Iterator[Series]:
    for index, cells in section.rows.items():
        if document.overflows(cells, len(section.headings)):
            raise document.refusal(index, more_cells_than_headings())
    frequency_places = section.frequency_places
    valued = {
        place: heading
        for place, heading in enumerate(section.headings)
        if place not in frequency_places
        and not meanings.is_beside_the_point(heading)
        and any(_is_figure(cell_at(cells, place)) for cells in section.rows.values())
    }
    named = {place: h for place, h in valued.items() if meanings.kind_of(h)}
    left_out = [row_left_out(document, i) for i in [*section.totals, *section.strays][:3]]
    pairs = {} if named else meanings.complex_pairs(section.headings)
    for place, heading in (named or {p: section.headings[p] for p in pairs} or valued).items():
        nearest = max((p for p in frequency_places if p < place), default=frequency_places[0])
        twins = [p for p in (nearest - 1, nearest) if p in frequency_places]
        rows = {i: c for i, c in section.rows.items() if cell_at(c, nearest) or cell_at(c, place)}
        frequencies_hz, notes = _frequencies(document, section, rows, twins)
        yield Series(
            f"{section.label} {excerpt(heading.text)}".strip(),
            meanings.kind_of(heading),
            frequencies_hz,
            _magnitudes(document, rows, pairs[place])
            if pairs
            else _values(document, rows, place, heading),
            (*notes, *left_out),
            meanings.is_transmission(heading),
        )


def _is_figure(cell: str) -> bool:
    return starts_with_number(cell) or cell.startswith("=")


def _quantities(document: Document, rows: Rows, place: int) -> Iterator[tuple[int, float, str]]:
    for index, cells in rows.items():
        try:
            value, unit = split_number(cell_at(cells, place), document.mark)
            if unit and not is_unit(unit):
                raise not_a_number(cells[place])
        except InputError as error:
            raise document.bad_cell(index, cell_at(cells, place), error) from None
        yield index, value, unit


def _magnitudes(document: Document, rows: Rows, places: tuple[int, ...]) -> Floats:
    """In decibels, from a real and an imaginary part, or from a linear magnitude."""
    parts = [[value for _i, value, _unit in _quantities(document, rows, p)] for p in places]
    return np.asarray(10 * np.log10(np.square(parts).sum(axis=0)))


def _values(document: Document, rows: Rows, place: int, heading: Heading) -> Floats:
    kind, values_db = meanings.kind_of(heading), []
    stated = meanings.stated_unit(heading)
    for index, value, own in _quantities(document, rows, place):
        unit = own or stated
        if not meanings.unit_fits(unit, kind):
            problem = msg(
                "Column “{column}” is in {unit}. A table gives antenna factor in dB/m, "
                "gain in dBi or dBd, or the whole cable's loss in dB.",
                column=excerpt(heading.text),
                unit=excerpt(unit),
            )
            raise document.refusal(index, problem)
        values_db.append(value + DIPOLE_GAIN_DBI * (unit.lower() == "dbd"))
    if meanings.is_transmission(heading) and not unit and all(0 < v <= 1 for v in values_db):
        problem = msg(
            "Column “{column}” could be a ratio or decibels. Give it in dB, and head it so.",
            column=excerpt(heading.text),
        )
        raise document.refusal(next(iter(rows)), problem)
    # A column of zeros was never measured, and has to stay recognisable as such.
    unmeasured = heading.unit.lower() == "dbd" and set(values_db) == {DIPOLE_GAIN_DBI}
    return np.zeros(len(values_db)) if unmeasured else np.array(values_db)


def _frequencies(
    document: Document, section: _Section, rows: Rows, twins: list[int]
) -> tuple[Floats, tuple[Message, ...]]:
    """Of two columns next to each other, in two units, those that state theirs must agree."""
    stated = [place for place in twins if section.headings[place].unit] or twins[-1:]
    (first_hz, notes), *others = (
        _frequency_column(document, rows, place, section.headings[place]) for place in stated
    )
    for other_hz, _notes in others:
        apart = ~np.isclose(first_hz, other_hz, rtol=0.01)
        if apart.any():
            problem = msg("The two frequencies of this row differ. Correct one.")
            raise document.refusal(list(rows)[int(apart.argmax())], problem)
    return first_hz, notes


def _frequency_column(
    document: Document, rows: Rows, place: int, heading: Heading
) -> tuple[Floats, tuple[Message, ...]]:
    quantities = list(_quantities(document, rows, place))
    values = np.array([value for _index, value, _unit in quantities])
    if not heading.unit and not any(unit for _index, _value, unit in quantities):
        hertz, notes = unit_of_bare(document, float(values.max()))
        return values * hertz, notes
    scales = []
    for index, _value, unit in quantities:
        if (scale := hertz_in(unit or heading.unit)) is None:
            problem = msg("The frequency has no unit such as MHz. Add it.")
            raise document.refusal(index, problem)
        scales.append(scale)
    return values * scales, unit_not_used(document, scales[0])
