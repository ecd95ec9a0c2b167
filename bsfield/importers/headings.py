"""A column's heading: what it names, and the unit that it states."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from bsfield.errors import InputError
from bsfield.importers.numbers import split_number
from bsfield.rf.units import plain_text

_UNIT = (
    r"[kmg]?hz|db ?\(?(?:[um]?[va](?: ?/ ?m)?|[mwid]|1? ?/ ?(?:100 ?)?m|m-1)\)?"
    r"(?: ?/ ?[km]?hz)?"
    r"|db|[kmu]?w|[mu]?v(?:/m)?"
)
_WHOLE_UNIT = re.compile(_UNIT, re.IGNORECASE)
_TRAILING_UNIT = re.compile(
    rf"(?:^|(?<=[^\x00-\x7f])|[ _/,:]+(?:in )?)({_UNIT})$|(?<=[a-z])([kmg]hz|dbm)$", re.IGNORECASE
)
_INNER_UNIT = re.compile(rf"(?<=[ _])(?=db)({_UNIT})(?=[ _]|$)", re.IGNORECASE)
_BRACKETS = re.compile(r"[(\[【〔]((?:[^()\[\]【】〔〕]|\([^()]*\))*)[)\]】〕]")
_LONGEST = 200


@dataclass(frozen=True)
class Heading:
    text: str
    """As the file has it."""
    words: str
    """In lower case, with single spaces, and without what stands in brackets."""
    unit: str
    """As written, but with u for µ. Empty where none is stated."""
    remark: str = ""
    """What else stands in brackets."""

    @property
    def name(self) -> str:
        return self.words.replace(" ", "")


def is_unit(text: str) -> bool:
    return bool(_WHOLE_UNIT.fullmatch(ascii_micro(text).replace(" ", "").strip("()[]")))


def is_row_of_units(cells: Iterable[str]) -> bool:
    stated = [cell for cell in cells if cell.strip("-–— ")]
    return bool(stated) and all(map(is_unit, stated))


def with_unit(title: str, cell: str) -> str:
    """A heading joined with what stands under it."""
    return f"{title} ({cell.strip('()[]')})" if cell.strip("-–— ") and cell != title else title


def is_quantity(cell: str) -> bool:
    """A number, alone or with a unit of frequency or level."""
    try:
        unit = split_number(cell, ".")[1]
    except InputError:
        return False
    return not unit or is_unit(unit)


def ascii_micro(text: str) -> str:
    # An export that lost its encoding has U+FFFD or a question mark for the µ.
    return re.sub(r"(?<=dB)[\ufffd?]+", "u", plain_text(text[:_LONGEST]).replace("μ", "u"))


def parse_heading(text: str) -> Heading:
    """Of "Frequency (MHz)", "頻率（MHz）", "f / MHz" or "frequency_mhz"."""
    rest = " ".join(ascii_micro(text).split())
    trailing = _TRAILING_UNIT.search(rest)
    if trailing and rest.count("(", 0, trailing.start()) > rest.count(")", 0, trailing.start()):
        trailing = None
    unit = ""
    if trailing:
        rest, unit = rest[: trailing.start()], trailing[1] or trailing[2]
    bracketed = [part.strip() for part in _BRACKETS.findall(rest)]
    stated = [*filter(is_unit, bracketed), unit, *_INNER_UNIT.findall(rest)]
    # Beside another unit, a V is the vertical polarisation.
    unit = next((one for one in stated if one and one.upper() != "V"), stated[0])
    words = re.sub(r"[\W_]+", " ", _BRACKETS.sub(" ", rest)).casefold().replace("台", "臺")
    remark = " ".join(part for part in bracketed if part != unit)
    return Heading(text.strip(), words.strip(), re.sub("[ ()]", "", unit), remark)
