"""Dates and messages as official paper has them."""

import re
from datetime import date, datetime

from bsfield.i18n import Message, chinese_catalogue
from bsfield.importers.dates import REPUBLIC_YEAR_0

_DAYS = ("day", "date", "on", "applied", "due", "calibrated")
"""The names under which messages hold a date. Under any other, it is a user's own text."""
_DAY = re.compile(r"\d{4}-(?:0[1-9]|1[0-2])-[0-3]\d")
_ADVICE = re.compile("(?<!申)請|`")


def day_text(day: date) -> str:
    """In the years of the Republic."""
    return f"民國{day.year - REPUBLIC_YEAR_0}年{day.month}月{day.day}日"


def time_text(at: datetime, *, exact: bool = False) -> str:
    zone = f" (UTC{at.isoformat()[-6:]})" * (at.tzinfo is not None)
    return f"{day_text(at)} " + (f"{at:%H:%M:%S}{zone}" if exact else f"{at:%H:%M}")


def dated(message: Message) -> Message:
    def shown(key: str, value: str | Message) -> str | Message:
        if isinstance(value, Message):
            return dated(value)
        is_day = key in _DAYS and _DAY.fullmatch(value)
        return day_text(date.fromisoformat(value)) if is_day else value

    return Message(message.template, tuple((k, shown(k, v)) for k, v in message.values))


def statement(message: Message) -> str:
    """In Chinese, what was found, without the advice on what to do about it in bsfield."""
    template = chinese_catalogue().get(message.template, message.template)
    first, *others = re.split("(?<=。)(?=.)", template)
    kept = [re.sub("[，；]請.*", "。", first), *(s for s in others if not _ADVICE.search(s))]
    values = tuple(
        (key, statement(value) if isinstance(value, Message) else value)
        for key, value in dated(message).values
    )
    return str(Message("".join(kept), values))
