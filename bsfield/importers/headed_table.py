"""A typed table, as CSV or XLSX, read as rows under the headings that the caller knows.

columns = [Column("point", ("測試點",)), Column("power", ("功率值",))]
powers_dbm = read_sheet(path, columns).each(lambda row: row.quantity("power", POWER_DBM))
"""

import csv
import difflib
import io
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice, pairwise, zip_longest
from pathlib import Path
from typing import TypeVar

from bsfield.errors import InputError
from bsfield.i18n import Message, msg
from bsfield.importers import size_limits as limits
from bsfield.importers.headings import Heading, is_row_of_units, parse_heading, with_unit
from bsfield.importers.numbers import decimal_mark, not_a_number, split_number
from bsfield.importers.text import at_row, decode, excerpt, read_bytes
from bsfield.importers.workbooks import is_workbook, read_workbook
from bsfield.rf.units import Dimension, parse_quantity

T = TypeVar("T")
_DELIMITERS = ",;\t|，；"
_TITLE_ROWS = 50
_FOOTNOTE = re.compile(r"(?i)# |```|※|(?:[備附]?註|說明|\w*人員|notes?|remarks?) ?\d?[:：]")
_Names = Mapping[str, tuple[str, int]]
"""By heading, its column's key and its rank among that column's fallbacks."""


@dataclass(frozen=True)
class Column:
    key: str
    """Also a heading, and the one that messages ask for."""
    headings: tuple[str, ...] = ()
    """Letter case, spaces, punctuation, units and 台 for 臺 make no difference."""
    required: bool = True
    fallbacks: tuple[str, ...] = ()
    """Headings that serve only where the file has none of the others, the fittest first."""


@dataclass(frozen=True)
class Row:
    """Each method raises an `InputError` that names the file, the row and the column."""

    source: str
    number: int
    """As a spreadsheet or an editor counts."""
    cells: Mapping[str, str]
    """By key, for the columns that the file has."""
    headings: Mapping[str, Heading]
    mark: str | None

    def text(self, key: str) -> str:
        """Empty where the cell is, or where the file lacks the column."""
        return self.cells.get(key, "")

    def required_text(self, key: str) -> str:
        if not self.text(key):
            raise self.refusal(key, msg("The cell is empty. Fill it in, or delete the row."))
        return self.text(key)

    def unit(self, key: str) -> str:
        """The cell's own, else its heading's. Empty where neither has one."""
        with self.blaming(key):
            own = split_number(self.text(key), self.mark)[1]
        return own or self.headings[key].unit or self.headings[key].remark

    def quantity(self, key: str, dimension: Dimension, assumed_unit: str = "") -> float:
        unit = self.unit(key) or assumed_unit
        with self.blaming(key):
            value = split_number(self.text(key), self.mark)[0]
            return parse_quantity(f"{value:.15g} {unit}".strip(), dimension)

    def integer(self, key: str) -> int:
        with self.blaming(key):
            value, unit = split_number(self.text(key), self.mark)
            if unit or not value.is_integer():
                raise not_a_number(self.text(key))
        return int(value)

    def refusal(self, key: str, problem: Message) -> InputError:
        return InputError(
            msg(
                "{file}, row {row}, column “{column}”: {problem}",
                file=self.source,
                row=self.number,
                column=excerpt(self.headings[key].text) if key in self.headings else key,
                problem=problem,
            )
        )

    @contextmanager
    def blaming(self, key: str) -> Iterator[None]:
        """Gives this cell's place to an `InputError` that is raised inside."""
        try:
            yield
        except InputError as error:
            raise self.refusal(key, error.messages[0]) from None


@dataclass(frozen=True)
class Sheet:
    source: str
    headings: Mapping[str, Heading]
    rows: tuple[Row, ...]
    """One or more."""

    def each(self, read: Callable[[Row], T]) -> tuple[T, ...]:
        """Every row through `read`. The bad rows are reported together."""
        results: list[T] = []
        problems: list[Message] = []
        for row in self.rows:
            try:
                results.append(read(row))
            except InputError as error:
                problems += error.messages
                if len(problems) >= limits.PROBLEMS_SHOWN:
                    break
        if problems:
            raise InputError(*problems)
        return tuple(results)


@dataclass(frozen=True)
class _Header:
    """The row that comes nearest to being the header, in one sheet or with one delimiter."""

    choice: str
    index: int
    cells: Sequence[str]
    keys: Sequence[str | None]

    def lacks(self, columns: Sequence[Column]) -> list[Column]:
        return [column for column in columns if column.required and column.key not in self.keys]

    @property
    def score(self) -> int:
        return len(set(self.keys) - {None})


def read_sheet(path: Path, columns: Sequence[Column]) -> Sheet:
    source, data = path.name, read_bytes(path, limits.SHEET_BYTES)
    names = {
        parse_heading(heading).name: (column.key, rank)
        for column in columns
        for rank, group in enumerate([(column.key, *column.headings), *zip(column.fallbacks)])
        for heading in group
    }
    if is_workbook(data):
        book = read_workbook(data, source)
        headers = [_find_header(name, rows[:_TITLE_ROWS], names) for name, rows in book.items()]
        fitting = [header for header in headers if header.score and not header.lacks(columns)]
        if len(fitting) > 1:
            raise several_sheets(source, [header.choice for header in fitting])
        header = _best(source, fitting or headers, columns)
        return _sheet(source, header, book[header.choice])
    text = decode(data, source)
    limits.require_rows(source, text.count("\n"), limits.SHEET_ROWS)
    headers = [_find_header(d, _title_rows(text, d), names) for d in _DELIMITERS]
    header = _best(source, headers, columns)
    return _sheet(source, header, _csv_rows(text, header, source))


def several_sheets(source: str, names: Sequence[str]) -> InputError:
    return InputError(
        msg(
            "{file} has such a table on several sheets ({sheets}). "
            "Hide the others, or save the one that you mean as a file of its own.",
            file=source,
            sheets=", ".join(map(excerpt, names)),
        )
    )


def _title_rows(text: str, delimiter: str) -> Iterator[list[str]]:
    reader = csv.reader(io.StringIO(text[:100_000]), delimiter=delimiter, skipinitialspace=True)
    return islice(reader, _TITLE_ROWS)


def _csv_rows(text: str, header: _Header, source: str) -> list[list[str]]:
    reader = csv.reader(io.StringIO(text), delimiter=header.choice, skipinitialspace=True)
    rows: list[list[str]] = []
    try:
        for cells in reader:
            # A quotation mark that is never closed would swallow the rows after it.
            if any(
                "\n" in c and c.count(header.choice) >= len(header.cells) - 1 > 0 for c in cells
            ):
                raise csv.Error
            rows.append([cell.strip() for cell in cells])
    except csv.Error:
        problem = msg("A quotation mark is not closed. Close it, or take it out.")
        raise InputError(at_row(source, len(rows) + 1, problem)) from None
    return rows


def _find_header(choice: str, rows: Iterable[list[str]], names: _Names) -> _Header:
    stacked = (_stacked(upper, lower, names) for upper, lower in pairwise([[], *rows]))
    candidates = (_Header(choice, i, row, _keys(row, names)) for i, row in enumerate(stacked))
    return max(candidates, key=lambda header: header.score, default=_Header(choice, 0, [], []))


def _stacked(upper: list[str], lower: list[str], names: _Names) -> list[str]:
    """Headings in two rows, such as 天線 above 地址 and 共站. Otherwise the lower row alone."""
    pairs = list(zip_longest(upper[: limits.SHEET_COLUMNS], lower, fillvalue=""))
    under_known = [low in ("", top) for top, low in pairs if _lookup(top, names)]
    if not under_known or not all(under_known) or len(pairs) > limits.SHEET_COLUMNS:
        return lower
    cells, group = [], ""
    for top, low in pairs:
        group = top or group
        cells.append(group + low if low and _lookup(group + low, names) else low or top)
    return cells


def _keys(row: Sequence[str], names: _Names) -> list[str | None]:
    found = [_lookup(cell, names) for cell in row[: limits.SHEET_COLUMNS]]
    fittest = dict(sorted(filter(None, found), reverse=True))
    return [one[0] if one and fittest[one[0]] == one[1] else None for one in found]


def _lookup(cell: str, names: _Names) -> tuple[str, int] | None:
    """A heading in two languages, "頻率 Frequency", counts where both halves agree."""
    name = parse_heading(cell).name if cell else ""
    if name in names or name.isascii():
        return names.get(name)
    english = "".join(filter(str.isascii, name))
    chinese, other = names.get(name.replace(english, "")), names.get(english)
    return chinese if chinese and other and chinese[0] == other[0] else None


def _best(source: str, headers: Sequence[_Header], columns: Sequence[Column]) -> _Header:
    header = max(headers, key=lambda header: header.score, default=None)
    if header is None or not header.score:
        raise InputError(
            msg(
                "{file} has no row of headings that is known here. It needs the columns {columns}.",
                file=source,
                columns=", ".join(c.key for c in columns if c.required) or columns[0].key,
            )
        )
    problems = [_missing(column, header) for column in header.lacks(columns)]
    problems += [
        msg("Two columns give “{column}”. Keep one, or rename the other.", column=column.key)
        for column in columns
        if header.keys.count(column.key) > 1
    ]
    if problems:
        raise InputError(*(at_row(source, header.index + 1, problem) for problem in problems))
    return header


def _missing(column: Column, header: _Header) -> Message:
    pairs = zip(header.cells, header.keys, strict=False)
    unknown = {parse_heading(cell).name: cell for cell, key in pairs if key is None}
    for heading in (column.key, *column.headings):
        for near in difflib.get_close_matches(parse_heading(heading).name, unknown, 1, 0.7):
            return msg(
                "“{text}” is not known. Did you mean “{known}”?",
                text=excerpt(unknown[near]),
                known=heading,
            )
    chinese = [heading for heading in column.headings if not heading.isascii()]
    return msg(
        "There is no column “{column}”. Add it.", column=" / ".join([column.key, *chinese[:1]])
    )


def _sheet(source: str, header: _Header, rows: Sequence[Sequence[str]]) -> Sheet:
    limits.require_rows(source, len(rows), limits.SHEET_ROWS)
    places = {key: place for place, key in enumerate(header.keys) if key}
    titles = {key: header.cells[place].strip() for key, place in places.items()}
    body: dict[int, dict[str, str]] = {}
    for number, row in enumerate(rows[header.index + 1 :], header.index + 2):
        cells = {key: row[place] if place < len(row) else "" for key, place in places.items()}
        own = {key: cell for key, cell in cells.items() if cell and cell != titles[key]}
        if not body and is_row_of_units(own.values()):
            titles |= {key: with_unit(titles[key], cell) for key, cell in own.items()}
        elif any(cell.strip("-–— ") for cell in own.values()) and not _is_footnote(row):
            if any(row[len(header.cells) :]):
                raise InputError(at_row(source, number, more_cells_than_headings()))
            body[number] = cells
    if not body:
        raise InputError(msg("{file} has headings but no rows. Fill it in.", file=source))
    headings = {key: parse_heading(title) for key, title in titles.items()}
    mark = decimal_mark(cell for cells in body.values() for cell in cells.values())
    return Sheet(
        source, headings, tuple(Row(source, n, cells, headings, mark) for n, cells in body.items())
    )


def _is_footnote(row: Sequence[str]) -> bool:
    filled = [cell for cell in row if cell]
    return len(filled) == 1 and _FOOTNOTE.match(filled[0]) is not None


def more_cells_than_headings() -> Message:
    return msg(
        "The row has more cells than there are headings. "
        "A comma inside a number may have split it: write a decimal point."
    )
