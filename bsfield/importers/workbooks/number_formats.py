"""A number as a spreadsheet's format shows it (ECMA-376 part 1, §18.8.30 and §18.8.31)."""

import operator
import re
from datetime import datetime, time, timedelta
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import lru_cache

from bsfield.importers.dates import REPUBLIC_YEAR_0
from bsfield.importers.workbooks.grid import Cell, number_cell

_DATES = (*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59))
BUILT_IN = {
    1: "0",
    2: "0.00",
    9: "0%",
    10: "0.00%",
    **dict.fromkeys((3, 37, 38, 41), "#,##0"),
    **dict.fromkeys((4, 39, 40, 43), "#,##0.00"),
    **dict.fromkeys(_DATES, "yyyy-mm-dd"),
    15: "d-mmm-yy",
    16: "d-mmm",
    17: "mmm-yy",
}
"""By number. The others show every digit, or depend on the computer's language."""
_TOKEN = re.compile(r'(?is)"[^"]*"|[\\_*].|\[[^\]]*]|general|G/通用格式|e[-+]|([ymdhse])\1*|.')
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=)(-?[\d.]+)]")
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
_DIGITS = ("0", "#", "?")
_EVERY_DIGIT = ("general", "g/通用格式", "@")
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_Tokens = tuple[str, ...]


def formatted(value: float, code: str, *, from_1904: bool = False) -> str:
    """The cell that holds `value` in the format `code`."""
    if code in ("", "General") or not abs(value) < 1e21:
        return f"{value:.15g}"
    tokens, signed = _section(value, _sections(code[:255])[:3])
    if any(re.fullmatch("(?i)[ymdhs]+|e+", token) for token in tokens):
        return _date(value, tokens, from_1904)
    if any(token.lower() in ("e+", "e-", "/") for token in tokens) and not _is_code(tokens):
        return f"{value:.15g}"
    last = max((i for i, token in enumerate(tokens) if token in _DIGITS), default=-1)
    # Each comma after the last digit stands for a thousand: 0,, "MHz".
    while last >= 0 and tokens[last + 1 : last + 2] == (",",):
        value, tokens = value / 1000, tokens[: last + 1] + tokens[last + 2 :]
    digits = _digits(abs(value) * 100 ** tokens.count("%"), tokens)
    return number_cell(value, "-" * (signed and value < 0) + digits.strip())


def formatted_text(text: str, code: str) -> str:
    """A format may add to text too: 7A in the format "TP-"@ shows as TP-7A."""
    if not text or "@" not in code or "@" not in (tokens := _sections(code[:255])[-1]):
        return text
    shown = "".join(text if token == "@" else _literal(token) for token in tokens).strip()
    return text if shown == text else Cell(text, shown)


def _is_code(tokens: _Tokens) -> bool:
    """000/00 parts a number's digits, where ?/? is a fraction."""
    return "/" in tokens and "?" not in tokens and "#" not in tokens


@lru_cache(maxsize=1000)
def _sections(code: str) -> tuple[_Tokens, ...]:
    sections: list[list[str]] = [[]]
    for token in (match[0] for match in _TOKEN.finditer(code)):
        sections.append([]) if token == ";" else sections[-1].append(token)
    return tuple(map(tuple, sections[:4]))


def _section(value: float, sections: tuple[_Tokens, ...]) -> tuple[_Tokens, bool]:
    """The one for this value, and whether it leaves the minus sign to be added."""
    conditions = [next(filter(None, map(_CONDITION.fullmatch, s)), None) for s in sections]
    if any(conditions):
        for tokens, stated in zip(sections, conditions, strict=True):
            if stated is None or _COMPARISONS[stated[1]](value, float(stated[2])):
                return tokens, True
    place = 1 if value < 0 else 2 if value == 0 else 0
    if place < len(sections) and "@" not in sections[place]:
        return sections[place], False
    return sections[0], True


def _literal(token: str) -> str:
    if token[0] == "[":
        return token[2:-1].partition("-")[0] if token[1:2] == "$" else ""
    return {'"': token[1:-1], "\\": token[1:], "_": " ", "*": ""}.get(token[0], token)


def _digits(value: float, tokens: _Tokens) -> str:
    if not any(token in _DIGITS for token in tokens):
        return "".join(
            f"{value:.15g}" if token.lower() in _EVERY_DIGIT else _literal(token)
            for token in tokens
        )
    point = tokens.index(".") if "." in tokens else len(tokens)
    before, after = tokens[:point], tokens[point + 1 :]
    places = [token for token in after if token in _DIGITS]
    step = Decimal(1).scaleb(-len(places))
    rounded = Decimal(f"{value:.15g}").quantize(step, ROUND_HALF_UP, Context(prec=600))
    whole, _point, decimals = f"{rounded:f}".partition(".")
    needed = len("".join(places).rstrip("#?"))
    left = iter(decimals.rstrip("0").ljust(needed, "0"))
    fraction = "".join(next(left, "") if t in _DIGITS else _literal(t) for t in after)
    return _whole(whole.lstrip("0"), before) + "." * (point < len(tokens)) + fraction


def _whole(digits: str, tokens: _Tokens) -> str:
    """Digits fill their places from the right, and the first place takes all that are left."""
    places = [i for i, token in enumerate(tokens) if token in _DIGITS]
    if not places:
        return "".join(map(_literal, tokens)) + digits
    first, last = places[0], places[-1]
    if "," in tokens[first:last]:
        grouped = re.sub(r"\B(?=(\d{3})+$)", ",", digits.rjust(tokens.count("0"), "0"))
        return "".join(
            [*map(_literal, tokens[:first]), grouped, *map(_literal, tokens[last + 1 :])]
        )
    parts = []
    for index, token in reversed(list(enumerate(tokens))):
        if token in _DIGITS:
            own, digits = (digits, "") if index == first else (digits[-1:], digits[:-1])
            parts.append(own or "0" * (token == "0"))
        else:
            parts.append(_literal(token))
    return "".join(reversed(parts))


def _date(days: float, tokens: _Tokens, from_1904: bool) -> str:
    """A number such as 3-1, which a spreadsheet took for a date, still shows as it was typed."""
    if not 0 <= days < 2_900_000:
        return f"{days:.15g}"
    start = datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30)
    moment = start + timedelta(seconds=round(days * 86400))
    if days < 1:
        return str(moment.time())
    value = moment_text(moment)
    parts = {"y": moment.year, "e": moment.year - REPUBLIC_YEAR_0}
    parts |= {"m": moment.month, "d": moment.day}
    shown = []
    for token in tokens:
        if re.fullmatch("(?i)[hs]+|m{4,}|d{3,}", token):
            return value
        if token.lower() == "mmm":
            shown.append(_MONTHS[moment.month - 1])
            continue
        part = parts.get(token[0].lower())
        if part is not None and token.lower() == "yy":
            part %= 100
        shown.append(_literal(token) if part is None else str(part).zfill(min(len(token), 2)))
    return Cell(value, "".join(shown).strip())


def moment_text(moment: datetime) -> str:
    return str(moment.date() if moment.time() == time() else moment)
