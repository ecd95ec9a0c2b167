"""The unit of a column of frequencies."""

import re

from bsfield.errors import InputError
from bsfield.i18n import Message, msg
from bsfield.importers.headings import Heading
from bsfield.rf.units import HERTZ

_PLAUSIBLE_TOP_HZ = (30e6, 110e9)
HIGHEST_HZ = 1e12
_NAMES = re.compile(r"fre?q|feq|頻率|频率|^f$|^stimulus$")


def hertz_in(unit: str) -> float | None:
    return next((hz for name, hz in HERTZ.items() if name.lower() == unit.strip().lower()), None)


def names_frequency(heading: Heading) -> bool:
    if heading.unit:
        return hertz_in(heading.unit) is not None
    return len(heading.words) < 30 and _NAMES.search(heading.words) is not None


def infer_unit(highest: float, source: str) -> tuple[float, Message]:
    """Hertz in the one unit that ends the column at a radio frequency, and a note that says so."""
    low_hz, high_hz = _PLAUSIBLE_TOP_HZ
    units = [unit for unit, hz in HERTZ.items() if low_hz <= highest * hz <= high_hz]
    if len(units) != 1:
        raise InputError(
            msg(
                "{file} does not state its frequencies' unit, and {highest} does not tell it. "
                "Put the unit in the heading, such as “Frequency (MHz)”.",
                file=source,
                highest=f"{highest:g}",
            )
        )
    return HERTZ[units[0]], msg(
        "{file} does not state its frequencies' unit. {unit} was taken, as the only plausible one.",
        file=source,
        unit=units[0],
    )


def impossible_frequencies(source: str) -> InputError:
    return InputError(
        msg("{file} holds frequencies below zero or above 1000 GHz. Check their unit.", file=source)
    )
