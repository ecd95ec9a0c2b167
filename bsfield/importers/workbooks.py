"""The visible sheets of an XLSX workbook, as rows of text."""

import io
import re
import warnings
import zipfile
from datetime import datetime, time
from typing import Any

from bsfield.errors import InputError
from bsfield.i18n import msg
from bsfield.importers import size_limits as limits

_MERGED_DOWN = re.compile(rb'mergeCell ref="([A-Z]{1,3})(\d+):[A-Z]{1,3}(\d+)"')


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def read_workbook(data: bytes, source: str) -> dict[str, list[list[str]]]:
    """By sheet name. Empty rows are kept, so that a row's place is its number in Excel."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(part.file_size for part in archive.infolist()) > limits.WORKBOOK_UNPACKED_BYTES:
                raise limits.too_large(source, limits.WORKBOOK_UNPACKED_BYTES)
        return _read_sheets(data, source)
    except InputError:
        raise
    # openpyxl has no error of its own: damage surfaces as whatever its parsers happen to raise.
    except Exception:
        raise InputError(
            msg(
                "{file} is not an XLSX workbook, or is damaged. Save it again as XLSX or CSV.",
                file=source,
            )
        ) from None


def _read_sheets(data: bytes, source: str) -> dict[str, list[list[str]]]:
    from openpyxl import load_workbook

    with warnings.catch_warnings(action="ignore"):
        book = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
        visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
        return {sheet.title: _rows(sheet, source) for sheet in visible}


def _rows(sheet: Any, source: str) -> list[list[str]]:
    # Some programs state a size that is too small, and rows beyond it would be lost.
    sheet.reset_dimensions()
    rows: list[list[str]] = []
    cells = 0
    for number, row in enumerate(sheet.iter_rows(values_only=True), 1):
        cells += len(row)
        limits.require_rows(source, cells, limits.WORKBOOK_CELLS)
        limits.require_rows(source, number, limits.TRACE_POINTS)
        rows.append([_text(value) for value in row])
    while rows and not any(rows[-1]):
        rows.pop()
    _fill_merged(sheet, rows)
    return rows


def _fill_merged(sheet: Any, rows: list[list[str]]) -> None:
    """A cell merged down over several rows, such as a test point's name, belongs to each."""
    from openpyxl.utils import column_index_from_string

    # A sheet that is read as a stream does not list its merged cells.
    with sheet._get_source() as part:
        merged = _MERGED_DOWN.findall(part.read())
    room = limits.WORKBOOK_CELLS
    for letters, first, last in merged:
        column = column_index_from_string(letters.decode()) - 1
        top, *below = rows[int(first) - 1 : int(last)] or [[]]
        room -= len(below) * (column + 1)
        if room < 0:
            raise ValueError("merged cells overlap")
        for row in below:
            if column < len(top) and any(row):
                row += [""] * (column + 1 - len(row))
                row[column] = top[column]


def _text(value: object) -> str:
    if isinstance(value, datetime) and value.time() == time():
        return value.date().isoformat()
    if isinstance(value, float):
        return f"{value:.15g}"
    return "" if value is None else str(value).strip()
