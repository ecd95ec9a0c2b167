"""Dates as people in Taiwan write them."""

import re
from datetime import date, datetime, timedelta

from bsfield.errors import InputError
from bsfield.i18n import msg
from bsfield.importers.text import excerpt
from bsfield.rf.units import plain_text

REPUBLIC_YEAR_0 = 1911
_EXCEL_DAY_0 = date(1899, 12, 30)
_EXCEL_DAYS = range(32874, 73051)
"""1990 to 2099, so that a stray number is not taken for a date."""
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_TIME = re.compile(r"(?:[上下]午 ?|t)?\d{1,2}:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[ap]m|z|[+-]\d\d:\d\d)?")
_WEEKDAY = re.compile(r"\b(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|\(?(?:星期|週).\)?|\(\D\)")
_ERA = re.compile(r"^(?:中華)?民國|^r\.?o\.?c\.?")
_PARTS = re.compile(r"(\d{1,4})[-/.年 ]+(\d{1,2})[-/.月 ]+(\d{1,4}) ?[日號.]?")


def parse_date(typed: object) -> date:
    """2026-03-01, 2026/3/1, 115/03/01, 民國115年3月1日, 1 Mar 2026, or an Excel cell."""
    if isinstance(typed, date):
        return typed.date() if isinstance(typed, datetime) else typed
    shown = excerpt(str(typed))
    readings = possible_dates(shown)
    if len(readings) > 1:
        first, second, *_rest = readings
        raise InputError(
            msg(
                "“{text}” could be {first} or {second}. Write the full year first, as in those.",
                text=shown,
                first=first,
                second=second,
            )
        )
    if not readings:
        raise InputError(
            msg("“{text}” is not a date. Write it as 2026-03-01 or 115/03/01.", text=shown)
        )
    return readings[0]


def possible_dates(typed: str, *, day_first: bool = False) -> tuple[date, ...]:
    """Every day that the text can mean, the earliest first.

    `day_first` is for a file whose format fixes what 03/04/2026 means.
    """
    text = _WEEKDAY.sub("", _TIME.sub("", plain_text(typed).lower())).strip(" ,")
    try:
        return tuple(sorted(_readings(text, day_first)))
    except ValueError:
        return ()


def _readings(text: str, day_first: bool) -> set[date]:
    republic = bool(_ERA.match(text))
    text = _ERA.sub("", text).removeprefix("西元").strip()
    if re.fullmatch(r"\d{5}(\.\d+)?", text) and int(float(text)) in _EXCEL_DAYS:
        return {_EXCEL_DAY_0 + timedelta(days=int(float(text)))}
    if re.search("[a-z]{3}", text):
        return _with_month_name(text)
    match = _PARTS.fullmatch(text) or re.fullmatch(r"(\d{3,4})(\d\d)(\d\d)", text)
    if match is None:
        return set()
    first, middle, last = map(int, match.groups())
    if len(match[1]) == 4 and first >= 1900:
        return _valid((first, middle, last))
    if len(match[1]) == 3 or republic:
        return _valid((first + REPUBLIC_YEAR_0, middle, last)) if first < 200 else set()
    year = last if len(match[3]) == 4 else 2000 + last
    year_last = (year, middle, first), (year, first, middle)
    if len(match[3]) not in (2, 4) or year < 1900:
        return set()
    if day_first and (stated := _valid(year_last[0])):
        return stated
    if len(match[3]) == 4:
        return _valid(*year_last)
    year_first = first + (REPUBLIC_YEAR_0 if first >= 80 else 2000)
    return _valid((year_first, middle, last), *year_last)


def _with_month_name(text: str) -> set[date]:
    (word,) = re.findall("[a-z]{3,}", text)
    day, year = re.findall(r"\d+", text)
    if len(day) == 4:
        day, year = year, day
    if len(year) not in (2, 4):
        return set()
    return _valid((int(year) + 2000 * (len(year) == 2), _MONTHS.index(word[:3]) + 1, int(day[:3])))


def _valid(*candidates: tuple[int, int, int]) -> set[date]:
    days = set()
    for year, month, day in candidates:
        try:
            days.add(date(year, month, day))
        except ValueError:
            continue
    return days
