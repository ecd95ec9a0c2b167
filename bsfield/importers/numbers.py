"""Numbers in the cells of a file, whose decimal mark the file as a whole settles."""

import math
import re
from collections.abc import Iterable

from bsfield.errors import InputError
from bsfield.i18n import msg
from bsfield.importers.text import excerpt
from bsfield.rf.units import plain_text

_NUMBER = re.compile(
    r"([+-]?) ?(\d{1,3}(?:[ ']\d{3})+(?:[.,]\d+)?|\d[\d.,]*|[.,]\d+)([eE][+-]?\d+)?"
    r"\s*((?:[^\W\d]|°).*)?"
)
_EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = {
    ".": re.compile(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?"),
    ",": re.compile(r"[1-9]\d{0,2}(\.\d{3})+(,\d*)?"),
}
_LONGEST = 80
BOTH = ".,"


def _match(cell: str) -> re.Match[str] | None:
    return _NUMBER.fullmatch(plain_text(cell)) if len(cell) <= _LONGEST else None


def is_number(cell: str) -> bool:
    """With no unit after it."""
    match = _match(cell)
    return match is not None and not match[4]


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The mark that the cells show beyond doubt. None where they show neither; else `BOTH`."""
    marks = set()
    for match in filter(None, map(_match, cells)):
        digits = match[2]
        if digits.count(".") > 1 and not _GROUPED[","].fullmatch(digits):
            continue  # A date, or a version.
        # No level or loss is minus some thousands.
        if match[1] == "-" or match[3] or not _EITHER.fullmatch(digits):
            marks.add(_own_mark(digits))
    marks.discard(None)
    return BOTH if len(marks) > 1 else next(iter(marks), None)


def _own_mark(digits: str) -> str | None:
    last = max(".,", key=digits.rfind)
    if last not in digits:
        return None
    return last if digits.count(last) == 1 else ".,".replace(last, "")


def split_number(cell: str, mark: str | None = None) -> tuple[float, str]:
    """A finite number, and the unit that follows it, if any."""
    if not cell.strip():
        raise InputError(msg("The cell is empty. Fill it in, or delete the row."))
    match = _match(cell)
    if match is None:
        raise not_a_number(cell)
    digits = re.sub("[ ']", "", match[2])
    own = _own_mark(digits) or "."
    if not match[3] and _EITHER.fullmatch(digits):
        if mark == BOTH or (own == "," and mark is None) or (own == "." and mark == ","):
            raise InputError(
                msg(
                    "In “{text}” the mark could stand for thousands or for decimals. "
                    "Write all numbers one way, with no mark for thousands.",
                    text=excerpt(cell),
                )
            )
        own = mark or own
    if _GROUPED[own].fullmatch(digits):
        digits = digits.replace("," if own == "." else ".", "")
    try:
        value = float(match[1] + digits.replace(own, ".") + (match[3] or ""))
    except ValueError:
        raise not_a_number(cell) from None
    if not math.isfinite(value):
        raise not_a_number(cell)
    return value, match[4] or ""


def parse_number(cell: str, mark: str | None = None) -> float:
    value, unit = split_number(cell, mark)
    if unit:
        raise not_a_number(cell)
    return value


def not_a_number(cell: str) -> InputError:
    return InputError(msg("“{text}” is not a number. Correct it.", text=excerpt(cell)))
