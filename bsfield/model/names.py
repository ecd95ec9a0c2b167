"""When two typed names, numbers or addresses are the same."""

import re
import unicodedata
from collections.abc import Sequence
from enum import Enum, auto
from operator import ne

from bsfield.rf.units import plain_text

_DITTO = re.compile(
    r"[(\[]?(?:[同仝](?:[左上右前址]|(?:電臺|基地臺|站臺|臺|站)(?:地?址)?)(?:地址|欄)?|〃|[\"”]$|''$"
    r"|ditto$|same(?:as\w+)?$)[)\]]?"
)
_POSTCODE = re.compile(r"^\d{3,6}(?=\D{2}[縣市])")
_TENS, _TWENTIES = {"十": 10, "百": 100, "千": 1000}, {"廿": 20, "卅": 30}
_NUMERAL = re.compile("[〇○零一二三四五六七八九十百千廿卅]+(?=[段巷弄號樓鄰路街之-]|$)")
_PARTS = re.compile(r"\d+|[a-z]+|[^\W\d_]")


def name_key(text: str) -> str:
    """Letter case, spaces, full-width forms and 台 for 臺 make no difference."""
    return "".join(plain_text(text).casefold().split()).replace("台", "臺")


class Match(Enum):
    SAME = auto()
    NEAR = auto()
    """It may be another way of writing the same. Only a person can tell."""
    OTHER = auto()


def resolve_ditto(address: str, beside: str) -> str:
    """“同左” and the like stand for the address that is written beside them."""
    found = _DITTO.match(name_key(address))
    return beside + found.string[found.end() :] if found else address


def compare(one: object, other: object, *, addresses: bool = False) -> Match:
    """Near: one leaves out parts of the other, or they differ in punctuation or by a slip."""
    keys = [(_address_key if addresses else name_key)(str(text)) for text in (one, other)]
    if keys[0] == keys[1]:
        return Match.SAME
    short, long = sorted((_PARTS.findall(key) for key in keys), key=len)
    numbers = [[part for part in parts if part.isdecimal()] for parts in (short, long)]
    if not addresses:
        spaced = (unicodedata.normalize("NFKC", str(text)).casefold() for text in (one, other))
        words = sorted((_PARTS.findall(text) for text in spaced), key=len)
        near = short == long or (bool(words[0]) and _is_within(*words))
    else:
        slipped = numbers[0] == numbers[1] and sum(map(ne, short, long)) <= 1 >= len(long) - len(
            short
        )
        near = slipped or (bool(short) and _is_within(short, long))
    return Match.NEAR if near else Match.OTHER


def _is_within(short: Sequence[str], long: Sequence[str]) -> bool:
    rest = iter(long)
    return all(part in rest for part in short)


def _address_key(text: str) -> str:
    key = _NUMERAL.sub(lambda found: str(_value(found[0])), _POSTCODE.sub("", name_key(text)))
    key = re.sub(r"(?<=\d)[-‐–—](?=\d)", "之", re.sub(r"(?<=\d)f", "樓", key))
    return re.sub(r"號(之\d+)", r"\1號", key)


def _value(numeral: str) -> int:
    """Of 二十三 and of 二三 alike."""
    total = digits = 0
    for sign in numeral:
        if sign in _TENS:
            total, digits = total + (digits or 1) * _TENS[sign], 0
        elif sign in _TWENTIES:
            total += _TWENTIES[sign]
        else:
            digits = 10 * digits + max("〇一二三四五六七八九".find(sign), 0)
    return total + digits
