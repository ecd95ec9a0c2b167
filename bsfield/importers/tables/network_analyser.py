"""What network analysers export besides Touchstone, put into the form of a table in columns."""

import re
from dataclasses import replace

from bsfield.errors import InputError
from bsfield.i18n import msg
from bsfield.importers.document import Document, cell_at

_FIELDFOX = re.compile(r'(?i)"?!\s*(DATA UNIT|FREQ UNIT|DATA)\b:?(.*)')
_BEGIN, _END = re.compile(r'(?i)"?BEGIN(\W*$| CH\d)'), re.compile(r'(?i)"?END\W*$')


def with_headings(document: Document) -> Document:
    """A FieldFox states names and units on lines of their own. They take the place of BEGIN."""
    if document.find(_BEGIN.pattern.removeprefix("(?i)")) is None:
        return document
    lines, stated, is_open = list(document.lines), dict[str, list[str]](), False
    for index, line in enumerate(document.lines):
        if match := _FIELDFOX.match(line):
            cells = re.split(r"[,;\t]", match[2].replace('"', "").strip(" ,;\t"))
            stated[match[1].upper()], lines[index] = [cell.strip() for cell in cells], ""
        elif _BEGIN.match(line):
            lines[index], is_open = _heading_line(stated, document.delimiter), True
        elif _END.match(line):
            is_open = False
    if is_open:
        raise document.cut_short()
    return replace(document, lines=lines)


def _heading_line(stated: dict[str, list[str]], delimiter: str) -> str:
    axis, *names = stated.get("DATA", [""])
    units = stated.get("DATA UNIT", [""])
    titles = [(axis, stated.get("FREQ UNIT", [""])[0])]
    titles += [(name, cell_at(units, place) or units[-1]) for place, name in enumerate(names)]
    return delimiter.join(f"{name}({unit})" if unit else name for name, unit in titles)


def is_formatted_data(heading: str) -> bool:
    """Keysight's ENA heads so whatever was on its screen, and adds a second value to each."""
    return heading.lower().startswith("formatted data")


def two_values(source: str) -> InputError:
    return InputError(
        msg(
            "{file} holds two values for each frequency, and does not say what they are. "
            "Save S21 in Log Mag format, or as a Touchstone file.",
            file=source,
        )
    )
