"""Each applicant's earlier lots, which set the level of the next (appendix 4.3.2).

They outlive any one job, so they lie in a journal of their own in the user's folder.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any
from uuid import uuid4

from bsfield.errors import InputError
from bsfield.home import home
from bsfield.i18n import Message, msg
from bsfield.model.lot import ClosedLot, DrawnLot, EarlierDefect, Level, Outcome, PastLot
from bsfield.model.names import name_key
from bsfield.model.role import Role
from bsfield.rules.rule_set import RuleSet
from bsfield.rules.sampling import Standing, next_level
from bsfield.store.job import SUFFIX, Entry, Job, Kind
from bsfield.store.kinds.lot import CLOSED_LOT, DRAWN_LOT, PAST_LOT

_FILE = f"applicants{SUFFIX}"


@contextmanager
def _book() -> Iterator[Job]:
    try:
        home().mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            msg(
                "Cannot keep the applicants' history in {folder} ({reason}). Set BSFIELD_HOME.",
                folder=home(),
                reason=error.strerror,
            )
        ) from None
    with Job(home() / _FILE, create=True, role=Role.INSPECTOR) as book:
        yield book


def _lines() -> list[Entry[PastLot]]:
    """By date; lots of one day in the order that they were first entered."""
    if not (home() / _FILE).exists():
        return []
    with Job(home() / _FILE, role=Role.INSPECTOR) as book:
        latest = {entry.subject: entry for entry in book.entries(PAST_LOT)}
    return sorted((e for e in latest.values() if not e.value.withdrawn), key=lambda e: e.value.on)


def _lines_of(applicant: str) -> list[Entry[PastLot]]:
    return [line for line in _lines() if name_key(line.value.applicant) == name_key(applicant)]


def applicants() -> tuple[str, ...]:
    return tuple({name_key(e.value.applicant): e.value.applicant for e in _lines()}.values())


def past_lots(applicant: str) -> tuple[PastLot, ...]:
    """Oldest first."""
    return tuple(line.value for line in _lines_of(applicant))


def name_doubts(applicant: str) -> tuple[Message, ...]:
    """Under another spelling of its name, an applicant would escape tightened inspection."""
    if past_lots(applicant) or not (known := applicants()):
        return ()
    text = msg(
        "No earlier lot of “{applicant}” is on record. Check that it is none of these: {known}.",
        applicant=applicant,
        known=", ".join(known),
    )
    return (text,)


def level_due(rules: RuleSet, applicant: str, *, before: str = "", on: date = date.max) -> Level:
    """`before` is a lot's identity: neither that lot nor a later one sets its level."""
    earlier = []
    for line in _lines_of(applicant):
        if line.subject == before or line.value.on > on:
            break
        earlier.append((line.value.level, line.value.outcome))
    return next_level(rules, earlier)


def closed_lots() -> dict[str, ClosedLot]:
    """By identity, oldest first. Of a lot that an earlier release closed, only the outcome."""
    if not (home() / _FILE).exists():
        return {}
    past = {e.subject: ClosedLot(e.value.applicant, e.value.on, e.value.outcome) for e in _lines()}
    with Job(home() / _FILE, role=Role.INSPECTOR) as book:
        return past | {entry.subject: entry.value for entry in book.entries(CLOSED_LOT)}


def note_drawn(identity: str, lot: DrawnLot) -> None:
    with _book() as book:
        if lot not in [entry.value for entry in book.entries(DRAWN_LOT, "", identity)]:
            book.add(DRAWN_LOT, "", identity, lot)


def open_lots(applicant: str) -> dict[str, Path]:
    """By identity, the jobs of those that were drawn on this laptop and not closed."""
    if not (home() / _FILE).exists():
        return {}
    closed = closed_lots()
    with Job(home() / _FILE, role=Role.INSPECTOR) as book:
        return {
            entry.subject: Path(entry.value.path)
            for entry in book.entries(DRAWN_LOT)
            if entry.subject not in closed
            and name_key(entry.value.applicant) == name_key(applicant)
        }


def outstanding(applicant: str, closed: Iterable[ClosedLot]) -> tuple[EarlierDefect, ...]:
    """The defects of rejected lots that no accepted lot has shown corrected (§7)."""
    own = [lot for lot in closed if name_key(lot.applicant) == name_key(applicant)]
    made_good = {defect for lot in own for defect in lot.made_good}
    return tuple(dict.fromkeys(d for lot in own for d in lot.left if d not in made_good))


def remember(identity: str, closed: ClosedLot | None, past: PastLot | None) -> None:
    """Once: the first word on a lot is final."""
    with _book() as book:
        kept: list[tuple[Kind[Any], object]] = [(CLOSED_LOT, closed), (PAST_LOT, past)]
        book.journal.append(
            [
                book.record(kind, "", identity, value)
                for kind, value in kept
                if value and not book.entries(kind, "", identity)
            ]
        )


def add_earlier_lot(
    rules: RuleSet, applicant: str, outcome: Outcome, on: date, level: Level | None
) -> None:
    """One that was judged elsewhere. Its level is the one that was due, unless given."""
    if not applicant.strip():
        raise InputError(msg("Name the applicant."))
    level = level or level_due(rules, applicant, on=on)
    Standing(level).after(rules, outcome)
    remember(uuid4().hex, None, PastLot(applicant.strip(), on, level, outcome))


def forget(applicant: str, number: int) -> None:
    """`number` counts `past_lots` from 1."""
    lines = _lines_of(applicant)
    if not 1 <= number <= len(lines):
        raise InputError(
            msg(
                "{applicant} has {count} lots on record, and no lot {number}.",
                applicant=applicant,
                count=len(lines),
                number=number,
            )
        )
    line = lines[number - 1]
    if line.value.source and line.value.outcome is not Outcome.PASS:
        raise InputError(
            msg("That lot was closed in {path}, and a closed lot is final.", path=line.value.source)
        )
    with _book() as book:
        book.add(PAST_LOT, "", line.subject, replace(line.value, withdrawn=True))
