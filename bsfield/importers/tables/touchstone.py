"""S21 of a two-port Touchstone file, version 1 or 2."""

import re
from dataclasses import dataclass

import numpy as np

from bsfield.errors import InputError
from bsfield.i18n import msg
from bsfield.importers.document import Document
from bsfield.importers.frequencies import hertz_in
from bsfield.importers.numbers import parse_number
from bsfield.importers.tables.series import Series
from bsfield.rf.curve import CurveKind

_OPTION = r"(?:[kmg]?hz|[syzgh]|db|ma|ri|r\s+[\d.,e+]+)"
_NOISE_ROW = 5


@dataclass(frozen=True)
class _Options:
    hertz: float
    form: str
    width: int
    """Numbers at each frequency."""
    s21: int
    """Where its pair begins among them."""
    count: int | None


def _content(line: str) -> str:
    return line.partition("!")[0].strip().lower()


def _option_line(document: Document) -> int | None:
    for index, line in document.head():
        content = " ".join(_content(line)[:200].split())
        if re.fullmatch(rf"#( ?{_OPTION}\b)*", content):
            named = re.search(r"\.(s\d+p|ts)$", document.source.lower())
            return index if len(content.split()) > 2 or named else None
        if content and not content.startswith("["):
            break
    return None


def recognises(document: Document) -> bool:
    return _option_line(document) is not None


def read(document: Document) -> list[Series]:
    options = _options(document)
    rows = np.array(_rows(document, options.width)).reshape(-1, options.width)
    if not len(rows) or options.count not in (None, len(rows)):
        raise document.cut_short()
    first, second = rows[:, options.s21], rows[:, options.s21 + 1]
    magnitude = np.hypot(first, second) if options.form == "ri" else np.abs(first)
    s21_db = first if options.form == "db" else 20 * np.log10(magnitude)
    if not np.isfinite(s21_db).all() or not s21_db.any():
        raise InputError(
            msg("{file}: S21 was not measured. Measure through the cable.", file=document.source)
        )
    return [Series("S21", CurveKind.LOSS, rows[:, 0] * options.hertz, s21_db, transmission=True)]


def _not_two_port(document: Document) -> InputError:
    return InputError(
        msg(
            "{file} does not hold the S-parameters of two ports. Save it as an .s2p file.",
            file=document.source,
        )
    )


def _options(document: Document) -> _Options:
    words = _content(document.lines[_option_line(document) or 0])[1:].split()
    keywords = {
        match[1]: match[2].strip()
        for _index, line in document.head()
        if (match := re.match(r"\[([^]]*)](.*)", _content(line)))
    }
    named = re.search(r"\.s(\d+)p$", document.source.lower())
    ports = keywords.get("number of ports", named[1] if named else "2")
    if ports != "2" or set(words) & set("yzgh"):
        raise _not_two_port(document)
    full = keywords.get("matrix format", "full") == "full"
    count = keywords.get("number of frequencies", "")
    return _Options(
        hertz=next(filter(None, map(hertz_in, words)), 1e9),
        form=next((word for word in words if word in ("db", "ri")), "ma"),
        width=9 if full else 7,
        s21=5 if full and keywords.get("two-port data order") == "12_21" else 3,
        count=int(count[:12]) if count.isdecimal() else None,
    )


def _rows(document: Document, width: int) -> list[list[float]]:
    rows: list[list[float]] = []
    row: list[float] = []
    version_2 = document.find(r"\[version]") is not None
    start = document.find(r"\[network data]") or 0
    for index, line in enumerate(document.lines[start:], start):
        content = _content(line)
        if content.startswith(("[noise data", "[end]")):
            break
        if not content or content[0] in "#[":
            continue
        try:
            numbers = [parse_number(word, "," if "," in word else ".") for word in content.split()]
        except InputError as error:
            raise document.refusal(index, error.messages[0]) from None
        # In version 1, noise parameters follow unannounced, and begin again at a lower frequency.
        if not row and rows and len(numbers) == _NOISE_ROW and numbers[0] <= rows[-1][0]:
            break
        if not rows and not row and len(numbers) == 3 and not version_2:
            raise _not_two_port(document)
        # A frequency and pairs make an odd count; a line that carries on has pairs alone.
        if len(numbers) % 2 == bool(row) or len(row) + len(numbers) > width:
            raise document.cut_short()
        row += numbers
        if len(row) == width:
            rows.append(row)
            row = []
    if row:
        raise document.cut_short()
    return rows
