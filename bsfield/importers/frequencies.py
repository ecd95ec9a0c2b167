"""The unit of a column of frequencies."""

import re
from collections.abc import Sequence

from bsfield.errors import InputError
from bsfield.i18n import Message, msg
from bsfield.importers.document import Document
from bsfield.importers.headings import Heading
from bsfield.importers.text import excerpt
from bsfield.rf.units import HERTZ, plain_text

_PLAUSIBLE_TOP_HZ = (30e6, 110e9)
HIGHEST_HZ = 1e12
_NAMES = re.compile(r"fre?q|feq|頻率|频率|^f$|^stimulus$")
_UNIT_LINE = re.compile(
    r"(?i)\W*(?:(?:freq\w*|x(?:.axis)?|f|頻率)?[\W_]*(?:units?|單位|(?<=\w )in)\W*)?([kmg]?hz)\W*"
)


def hertz_in(unit: str) -> float | None:
    return next((hz for name, hz in HERTZ.items() if name.lower() == unit.strip().lower()), None)


def names_frequency(heading: Heading) -> bool:
    if heading.unit:
        return hertz_in(heading.unit) is not None
    return len(heading.words) < 30 and _NAMES.search(heading.words) is not None


class UnknownFrequencyUnit(InputError):
    """A form or a kit file puts `question` beside the field that answers it."""

    def __init__(self, source: str, highest: float, units: Sequence[str]) -> None:
        self.units = tuple(units)
        self.question = msg(
            "{file} does not state its frequencies' unit. Say whether its highest, {highest}, "
            "is in {units}.",
            file=source,
            highest=f"{highest:.12g}",
            units=" / ".join(units),
        )
        super().__init__(
            msg(
                "{file} does not state its frequencies' unit, and {highest} does not tell it: "
                "it could be {units}. Say which with --frequency-unit, with frequency_unit in the "
                "kit, or in the heading, such as “Frequency (MHz)”.",
                file=source,
                highest=f"{highest:.12g}",
                units=" / ".join(units),
            )
        )


def unit_named(typed: str | None) -> str | None:
    """What a user gave as the frequencies' unit, in its right spelling."""
    unit = {name.lower(): name for name in HERTZ}.get(plain_text(typed or "").lower())
    if typed and unit is None:
        raise InputError(
            msg(
                "“{text}” is not known. Write one of: {choices}.",
                text=excerpt(typed),
                choices=", ".join(HERTZ),
            )
        )
    return unit


def unit_of_bare(document: Document, highest: float) -> tuple[float, tuple[Message, ...]]:
    """Hertz in the unit of a column that states none, and a note unless the file tells.

    It is on a line of its own, or the user's, or the only one that ends at a radio frequency.
    """
    lines = (line for _index, line in document.head() if len(line) < 100)
    stated = {hertz_in(match[1]) for match in map(_UNIT_LINE.fullmatch, lines) if match}
    if len(stated) == 1 and (hertz := stated.pop()):
        return hertz, unit_not_used(document, hertz)
    file = document.source
    if given := document.frequency_unit:
        note = msg(
            "{file} does not state its frequencies' unit. {unit} was taken on trust.",
            file=file,
            unit=given,
        )
        return HERTZ[given], (note,)
    low_hz, high_hz = _PLAUSIBLE_TOP_HZ
    units = [unit for unit, hz in HERTZ.items() if low_hz <= highest * hz <= high_hz]
    if len(units) != 1:
        raise UnknownFrequencyUnit(file, highest, units or list(HERTZ))
    note = msg(
        "{file} does not state its frequencies' unit. {unit} was taken, as the only plausible one.",
        file=file,
        unit=units[0],
    )
    return HERTZ[units[0]], (note,)


def unit_not_used(document: Document, own_hz: float) -> tuple[Message, ...]:
    """What the user says never overrules what the file states."""
    if document.frequency_unit is None or HERTZ[document.frequency_unit] == own_hz:
        return ()
    note = msg(
        "{file} states its frequencies' unit, so {unit} was not used for it.",
        file=document.source,
        unit=document.frequency_unit,
    )
    return (note,)


def impossible_frequencies(source: str) -> InputError:
    return InputError(
        msg("{file} holds frequencies below zero or above 1000 GHz. Check their unit.", file=source)
    )
