"""What every workbook format is read into, within the limits on size."""

import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element, iterparse

from bsfield.errors import InputError
from bsfield.i18n import Message, msg
from bsfield.importers import size_limits as limits
from bsfield.importers.headings import is_unit
from bsfield.importers.text import excerpt

_LAST_ROW, _LAST_COLUMN = 2**24, 2**14
_UNIT_SHOWN = re.compile(r"\d\s*([^\d\s.,()][^\d]*)$")
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')


class Cell(str):
    """A cell that is more than its text. As a string it is the value, with every digit."""

    shown: str
    """The number 7 may show as 00007."""
    fault: Message | None
    """Why it has no value."""
    carried: bool
    """It lies under the first row of a merged cell."""

    def __new__(
        cls, value: str, shown: str, fault: Message | None = None, *, carried: bool = False
    ) -> "Cell":
        cell = super().__new__(cls, value)
        cell.shown, cell.fault, cell.carried = shown, fault, carried
        return cell


def shown_text(cell: str) -> str:
    return cell.shown if isinstance(cell, Cell) else cell


def fault_of(cell: str) -> Message | None:
    return cell.fault if isinstance(cell, Cell) else None


def is_carried(cell: str) -> bool:
    return isinstance(cell, Cell) and cell.carried


def as_opened(text: str) -> str:
    """Programs that export CSV or HTML write ="00007", so that a spreadsheet keeps the noughts."""
    kept = text.startswith("=") and _KEPT_AS_TEXT.fullmatch(text)
    return kept[1].strip() if kept else text


def number_cell(value: float, shown: str) -> str:
    """A unit that the cell's format adds is one that its author sees, so it counts."""
    text = f"{value:.15g}"
    if shown == text or not shown:
        return text
    unit = _UNIT_SHOWN.search(shown)
    return Cell(f"{text} {unit[1]}" if unit and is_unit(unit[1]) else text, shown)


def unsaved_formula(row: int, column: int, formula: str) -> Cell:
    """A program wrote it, and no spreadsheet has calculated it since."""
    text = f"={formula.removeprefix('=')}"
    fault = msg(
        "Cell {cell} holds the formula {formula}, with no saved value. "
        "Open the file in a spreadsheet, calculate it, and save it again.",
        cell=cell_name(row, column),
        formula=excerpt(text),
    )
    return Cell(text, text, fault)


def error_cell(row: int, column: int, text: str) -> Cell:
    fault = msg(
        "Cell {cell} shows the error {text}. Correct its formula.",
        cell=cell_name(row, column),
        text=excerpt(text),
    )
    return Cell(text, text, fault)


def cell_name(row: int, column: int) -> str:
    letters, left = "", column + 1
    while left:
        left, letter = divmod(left - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{letters}{row + 1}"


def locked(source: str) -> InputError:
    return InputError(
        msg("{file} is locked with a password. Save a copy without one.", file=source)
    )


@dataclass(frozen=True)
class Grid:
    name: str
    rows: Sequence[Sequence[str]]
    """Empty rows are kept, so that a row's place is its number in the spreadsheet, less one."""
    hidden_rows: frozenset[int] = frozenset()


@dataclass
class Page:
    """A sheet while it is read. Rows and columns count from 0."""

    book: "Book"
    name: str
    cells: dict[int, dict[int, str]] = field(default_factory=dict)
    merged: list[tuple[int, int, int]] = field(default_factory=list)
    """First row, last row and first column."""
    hidden_rows: set[int] = field(default_factory=set)

    def put(self, row: int, cells: dict[int, str], *, hidden: bool = False) -> None:
        if not cells:
            return
        if not 0 <= row < _LAST_ROW or not 0 <= min(cells) <= max(cells) < _LAST_COLUMN:
            raise ValueError("a cell lies outside any sheet")
        self.cells.setdefault(row, {}).update(cells)
        if hidden:
            self.hidden_rows.add(row)
        self.book.count(len(self.cells), len(cells))

    def grid(self) -> Grid:
        self._carry_merged()
        # A remark far to the right must not make every row as long as the sheet is wide.
        used = sorted({column for cells in self.cells.values() for column in cells})
        far = [column for column in used if column >= limits.SHEET_COLUMNS]
        places = {column: limits.SHEET_COLUMNS + n for n, column in enumerate(far)}
        rows: list[Sequence[str]] = [()] * (max(self.cells) + 1)
        room = 10 * limits.WORKBOOK_CELLS
        for index, cells in self.cells.items():
            row = [""] * (places.get(last := max(cells), last) + 1)
            if (room := room - len(row)) < 0:
                raise limits.too_many_cells(self.book.source)
            for column, cell in cells.items():
                row[places.get(column, column)] = cell
            rows[index] = row
        return Grid(self.name, rows, frozenset(self.hidden_rows))

    def _carry_merged(self) -> None:
        """A cell merged down over several rows, such as a test point's name, belongs to each."""
        bottom = max(self.cells)
        for first, last, column in self.merged:
            if top := self.cells.get(first, {}).get(column):
                below = range(first + 1, min(last, bottom) + 1)
                self.book.count(0, len(below))
                for cells in filter(None, map(self.cells.get, below)):
                    cells[column] = Cell(top, shown_text(top), fault_of(top), carried=True)


@dataclass
class Book:
    source: str
    most_rows: int
    head_rows: int = 0
    """More that are allowed, for titles and headings."""
    pages: list[Page] = field(default_factory=list)
    filled: int = 0

    def page(self, name: str) -> Page:
        self.pages.append(Page(self, name))
        return self.pages[-1]

    def count(self, rows: int, more_cells: int) -> None:
        self.filled += more_cells
        self.require(rows, self.filled)

    def require(self, rows: int, cells: int) -> None:
        limits.require_rows(self.source, rows - self.head_rows, self.most_rows)
        if cells > limits.WORKBOOK_CELLS:
            raise limits.too_many_cells(self.source)

    def require_small(self, xml: bytes, row_end: bytes, *value_ends: bytes) -> None:
        """Counting tags takes a hundredth of the time that parsing them does."""
        rows = xml.count(row_end)
        if rows > self.most_rows:
            rows = sum(any(end in row for end in value_ends) for row in xml.split(row_end))
        self.require(rows, sum(map(xml.count, value_ends)))

    def grids(self) -> list[Grid]:
        return [page.grid() for page in self.pages if page.cells]


def local(tag: str) -> str:
    """Without its namespace, which is all that sets Strict Open XML apart."""
    return tag.rpartition("}")[2]


def attributes(element: Element) -> dict[str, str]:
    return {local(name): value for name, value in reversed(element.attrib.items())}


def elements(xml: bytes, *names: str) -> Iterator[tuple[str, Element]]:
    """Each with one of these names, as it ends. It is emptied afterwards, to save memory."""
    if b"<!ENTITY" in xml:
        raise ValueError("no workbook declares entities")
    wanted: dict[str, str] = {}
    for _event, element in iterparse(io.BytesIO(xml)):
        if (name := wanted.get(element.tag)) is None:
            name = wanted[element.tag] = local(element.tag) * (local(element.tag) in names)
        if name:
            yield name, element
            element.clear()
