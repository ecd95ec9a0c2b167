"""A result serves one lot only, and not one whose application it predates."""

import hashlib
from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from functools import reduce

from bsfield.i18n import Message, msg
from bsfield.inspection.lot.sampled_station import SampledStation
from bsfield.model.checklist import Item
from bsfield.model.findings import Code, Finding
from bsfield.model.names import name_key


def marks_of(station: SampledStation) -> Iterator[tuple[Item, str]]:
    for state in station.items:
        for ground in state.grounds:
            key = f"{name_key(station.listed.number)} {ground.mark}"
            # A record's id is the same under any number. A trace is told by its levels.
            yield (
                state.item,
                (ground.mark if ground.is_record else hashlib.sha256(key.encode()).hexdigest())[
                    :16
                ],
            )


def provenance_doubts(
    station: SampledStation, applied: date, used: Mapping[str, date]
) -> Iterator[Finding]:
    """`used` has the marks of other lots' results, with the day on which each lot was closed."""
    old = [(s.item, g.day) for s in station.items for g in s.grounds if g.day < applied]
    if old:
        text = msg(
            "These results go back to {day}, and the application to {applied}: {items}. "
            "Do them again, or enter the true date of application.",
            day=min(day for _item, day in old),
            applied=applied,
            items=_named(item for item, _day in old),
        )
        yield Code.PREDATES_APPLICATION.found(text)
    if spent := [(item, used[mark]) for item, mark in marks_of(station) if mark in used]:
        text = msg(
            "These results have served the lot that was closed on {day}: {items}. Do them again.",
            day=spent[0][1],
            items=_named(item for item, _day in spent),
        )
        yield Code.SERVES_ANOTHER_LOT.found(text)


def _named(items: Iterable[Item]) -> Message:
    labels = [item.label for item in dict.fromkeys(items)]
    return reduce(lambda some, more: msg("{some}; {more}", some=some, more=more), labels)
