"""Sheets of typed cells as an XLSX file. Text is always text: only a `Number` has a formula."""

import io
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from typing import BinaryIO
from unicodedata import east_asian_width
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl import Workbook
from openpyxl.cell import Cell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet as Written

from bsfield.display.points import decibels, figure

FIRST_ROW = 3
"""Below the banner and the headings."""

_BOLD = Font(name="Calibri", size=11, bold=True)
_INDENTED = Alignment(horizontal="left", indent=1)
# What XML cannot hold, and the underscore of what Excel would take for such a character's code.
_NEEDS_CODE = re.compile("[\0-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_FORMULA_CELL = re.compile(r'(<c r="(\w+)"[^>]*><f>[^<]*</f>)(?:<v ?/>|<v></v>)')


@dataclass(frozen=True)
class Number:
    value: float
    shown: str
    """The value as the forms print it, whose digits the cell shows too."""
    formula: str = ""


Value = str | float | date | Number | None


def level(value_db: float | None, formula: str = "") -> Value:
    return None if value_db is None else Number(value_db, decibels(value_db), formula)


def amount(value: float | None, formula: str = "") -> Value:
    return None if value is None else Number(value, figure(value), formula)


@dataclass(frozen=True)
class Worksheet:
    title: str
    headings: Sequence[str]
    rows: list[Sequence[Value]] = field(default_factory=list)

    @property
    def next_row(self) -> int:
        return FIRST_ROW + len(self.rows)


def write_sheets(file: BinaryIO, sheets: Sequence[Worksheet], banner: str) -> None:
    book = Workbook()
    book.remove(book.worksheets[0])
    book.properties.creator = "bsfield"
    results = {
        f"xl/worksheets/sheet{number}.xml": _fill(book.create_sheet(sheet.title), sheet, banner)
        for number, sheet in enumerate(sheets, 1)
    }
    packed = io.BytesIO()
    book.save(packed)
    with ZipFile(packed) as plain, ZipFile(file, "w", ZIP_DEFLATED) as archive:
        for name in plain.namelist():
            part = plain.read(name)
            archive.writestr(name, _with_results(part, results[name]) if name in results else part)


def _with_results(part: bytes, results: dict[str, float]) -> bytes:
    """openpyxl stores no formula's result, and Excel's Protected View computes none."""
    xml = _FORMULA_CELL.sub(lambda m: f"{m[1]}<v>{results[m[2]]!r}</v>", part.decode("utf-8"))
    return xml.encode("utf-8")


def _fill(page: Written, sheet: Worksheet, banner: str) -> dict[str, float]:
    """Gives each formula's result, by its cell."""
    results = {}
    widths = [_width(heading) / 2 + 3 for heading in sheet.headings]
    for row, values in enumerate(([banner], sheet.headings, *sheet.rows), 1):
        for column, value in enumerate(values):
            cell = page.cell(row, column + 1)
            assert isinstance(cell, Cell)
            _put(cell, value)
            if isinstance(value, Number) and value.formula:
                results[cell.coordinate] = float(value.value)
            if row >= FIRST_ROW:
                widths[column] = max(widths[column], _width(value))
    page["A1"].font = _BOLD
    for column, (cell, width) in enumerate(zip(page[2], widths, strict=True), 1):
        cell.font, cell.fill = _BOLD, PatternFill("solid", fgColor="E7ECF2")
        cell.alignment = Alignment(wrap_text=True, vertical="center", horizontal="center")
        page.column_dimensions[get_column_letter(column)].width = min(max(width + 4, 10), 70)
    page.row_dimensions[2].height = 46
    page.freeze_panes = f"A{FIRST_ROW}"
    page.print_title_rows = "1:2"
    page.page_setup.orientation, page.page_setup.fitToHeight = "landscape", 0
    page.page_setup.paperSize = page.PAPERSIZE_A4
    page.sheet_properties.pageSetUpPr.fitToPage = True  # type: ignore[union-attr]
    return results


def _put(cell: Cell, value: Value) -> None:
    if isinstance(value, str):
        if value:
            cell.value = _NEEDS_CODE.sub(lambda match: f"_x{ord(match[0]):04X}_", value)
            # The prefix keeps it text when someone edits the cell.
            cell.data_type, cell.quotePrefix, cell.alignment = "s", True, _INDENTED
    elif isinstance(value, Number):
        cell.value = f"={value.formula}" if value.formula else value.value
        cell.number_format = _number_format(value.shown)
    elif isinstance(value, datetime):
        cell.value, cell.number_format = value.replace(tzinfo=None), "yyyy-mm-dd hh:mm"
    else:
        cell.value = value


def _number_format(shown: str) -> str:
    digits, _e, exponent = shown.partition("e")
    decimals = -int(Decimal(digits).as_tuple().exponent)
    return f"0.{'0' * decimals}".rstrip(".") + "E+00" * bool(exponent)


def _width(value: Value) -> int:
    if isinstance(value, str):
        return sum(2 if east_asian_width(character) in "WF" else 1 for character in value)
    return 16 if isinstance(value, datetime) else 9
