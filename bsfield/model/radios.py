"""A station's kinds of radio, and how several of them are written in one field."""

import re
import unicodedata
from collections.abc import Iterable, Sequence

from pydantic import Field

from bsfield.model.base import Description
from bsfield.model.names import name_key

BETWEEN = " / "
SEPARATORS = (r"\n", r"[;；、]", r"\s[/／+＋]\s", r"[/／]", r"[+＋&]", r"[,，]")
"""The surest first: a model's own name may hold a slash, as in RRU 4480 B1/B3."""
_BAND = re.compile(r"(?i)(?:b|n|band ?)\d{1,3}[a-z]?\b")


class Radio(Description):
    make: str = ""
    model: str = ""
    max_output_w: float | None = Field(default=None, gt=0)
    units: int | None = Field(default=None, ge=1)


def summary(radios: Sequence[Radio]) -> dict[str, object]:
    """All of them in the four fields that one radio fills: the highest output, and every unit."""
    units = [radio.units for radio in radios]
    return {
        "make": joined(radio.make for radio in radios),
        "model": joined(radio.model for radio in radios),
        "max_output_w": max(filter(None, (r.max_output_w for r in radios)), default=None),
        "radio_units": sum(filter(None, units)) if units and all(units) else None,
    }


def joined(names: Iterable[str]) -> str:
    distinct: dict[str, str] = {}
    for name in filter(None, names):
        distinct.setdefault(name_key(name), name)
    return BETWEEN.join(distinct.values())


def parts(text: str, separator: str) -> list[str]:
    return [part.strip() for part in re.split(separator, text) if part.strip()]


def names_in(text: str) -> list[str]:
    """The makes or models in a field, where nothing else tells how many there are."""
    names = [text.strip()] if text.strip() else []
    for separator in SEPARATORS:
        names = [one for name in names for one in _if_all_names(parts(name, separator)) or [name]]
    return names


def _if_all_names(texts: list[str]) -> list[str]:
    """A band, a number or a suffix is a part of the name before it."""

    def is_name(text: str) -> bool:
        text = unicodedata.normalize("NFKC", text)
        return len(text.encode()) >= 3 and text[0].isalpha() and not _BAND.match(text)

    return texts if all(map(is_name, texts[1:])) else []
