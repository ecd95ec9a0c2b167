"""Office Open XML, transitional and strict. Of the styles, only number formats are read."""

import posixpath
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from bsfield.importers.workbooks.grid import (
    Book,
    Page,
    attributes,
    elements,
    error_cell,
    local,
    unsaved_formula,
)
from bsfield.importers.workbooks.number_formats import BUILT_IN, formatted, formatted_text

_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_PREFIX = re.compile(rb"<(\w+:)?sheetData\b")
_RANGE = re.compile(r"([A-Z]+)(\d+):[A-Z]+(\d+)")
_TRUE = ("1", "true")


@dataclass(frozen=True)
class _Shared:
    strings: Sequence[str]
    formats: Sequence[str]
    """By style."""
    from_1904: bool
    uncalculated: bool
    """The file asks to be calculated on opening. Programs that write so put 0 for each result."""


def read(archive: ZipFile, book: Book) -> None:
    names = {name.replace("\\", "/").lower(): name for name in archive.namelist()}

    def part(name: str | None) -> bytes:
        return archive.read(names[name.lower()]) if name else b"<none/>"

    def links(name: str) -> dict[str, str]:
        """Where a part's links lead, by their id and by their kind."""
        folder, file = posixpath.split(name)
        found = {}
        for _name, link in elements(
            part(f"{folder}/_rels/{file}.rels".lstrip("/")), "Relationship"
        ):
            target = posixpath.normpath(posixpath.join("/", folder, link.attrib["Target"]))[1:]
            if target.lower() in names:
                found[link.attrib["Id"]] = found[link.attrib["Type"].rpartition("/")[2]] = target
        return found

    main = links("")["officeDocument"]
    targets, visible, settings = links(main), {}, dict[str, str]()
    for name, element in elements(part(main), "sheet", "workbookPr", "calcPr"):
        stated = attributes(element)
        if name != "sheet":
            settings |= stated
        elif stated.get("state", "visible") == "visible":
            visible[targets[stated["id"]]] = _unescaped(stated["name"])
    sheets = [(name, _slim(part(target), book)) for target, name in visible.items()]
    shared = _Shared(
        [_string(item) for _name, item in elements(part(targets.get("sharedStrings")), "si")],
        _formats(part(targets.get("styles"))),
        settings.get("date1904") in _TRUE,
        settings.get("fullCalcOnLoad") in _TRUE,
    )
    for name, xml in sheets:
        _read_sheet(xml, shared, book.page(name))


def _slim(xml: bytes, book: Book) -> bytes:
    """Without the cells that only bear a format, of which a sheet may have millions."""
    found = _PREFIX.search(xml)
    prefix = (found and found[1]) or b""
    book.require_small(xml, *(b"</%s%s>" % (prefix, tag) for tag in (b"row", b"v", b"is")))
    if xml.count(b"<%sc " % prefix) + xml.count(b"<%sc>" % prefix) > xml.count(b"<%sc r=" % prefix):
        return xml  # Cells that do not state their place are counted off, the empty ones too.
    return re.sub(b"<%sc [^>]*/>" % prefix, b"", xml)


def _unescaped(text: str) -> str:
    """_x000D_ is a carriage return, and _x005F_ the underscore of text that looks like that."""
    if "_x" not in text:
        return text
    text = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _string(item: Element) -> str:
    """Plain, or in runs of several fonts. A phonetic guide is no part of it."""
    runs = (child for child in item if local(child.tag) in ("t", "r"))
    texts = (t.text or "" for run in runs for t in run.iter() if local(t.tag) == "t")
    return _unescaped("".join(texts)).strip()


def _formats(xml: bytes) -> list[str]:
    codes, styles = dict(BUILT_IN), []
    for name, group in elements(xml, "numFmts", "cellXfs"):
        if name == "numFmts":
            codes |= {int(one.attrib["numFmtId"]): one.get("formatCode", "") for one in group}
        else:
            styles = [int(one.get("numFmtId", 0)) for one in group]
    return [codes.get(number, "") for number in styles]


@cache
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Za-z]{1,3}", letters):
        raise ValueError(letters)
    return sum((ord(c) - 64) * 26**place for place, c in enumerate(letters.upper()[::-1])) - 1


def _read_sheet(xml: bytes, shared: _Shared, page: Page) -> None:
    row = -1
    for name, element in elements(xml, "row", "mergeCell"):
        if name == "mergeCell":
            if match := _RANGE.fullmatch(element.get("ref", "")):
                page.merged.append((int(match[2]) - 1, int(match[3]) - 1, _column(match[1])))
            continue
        row = int(element.get("r") or row + 2) - 1
        cells, column = {}, -1
        for cell in element:
            place = cell.get("r")
            column = _column(place.rstrip("0123456789")) if place else column + 1
            if text := _cell(cell, row, column, shared):
                cells[column] = text
        page.put(row, cells, hidden=element.get("hidden") in _TRUE)


def _cell(cell: Element, row: int, column: int, shared: _Shared) -> str:
    parts = {local(part.tag): part for part in cell}
    style = int(cell.get("s") or 0)
    code = shared.formats[style] if style < len(shared.formats) else ""
    if "is" in parts:
        return formatted_text(_string(parts["is"]), code)
    kind = cell.get("t", "n")
    value = (parts["v"].text or "").strip() if "v" in parts else None
    if "f" in parts:
        is_saved = value is not None and (bool(value) or kind == "str")
        formula = parts["f"].text or "…"
        if not is_saved or (shared.uncalculated and (kind, value) == ("n", "0")):
            return unsaved_formula(row, column, formula)
    if not value:
        return ""
    if kind == "n":
        return formatted(float(value), code, from_1904=shared.from_1904)
    if kind == "s":
        return formatted_text(shared.strings[int(value)], code)
    if kind == "b":
        return "TRUE" if value in _TRUE else "FALSE"
    if kind == "d":
        return re.sub(r"T00:00(:00(\.0*)?)?Z?$", "", value).replace("T", " ")
    if kind == "e":
        return error_cell(row, column, value)
    return formatted_text(_unescaped(value).strip(), code)
