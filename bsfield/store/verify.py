"""Is the job as it was written, and do its figures follow from its raw traces?"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, fields, is_dataclass
from itertools import islice

from pydantic import BaseModel

from bsfield.errors import BsfieldError, InputError
from bsfield.i18n import Message, msg
from bsfield.model.calibration import check_kit
from bsfield.model.verdict import Finding
from bsfield.store.inspection_checks import checklist_problems, lot_problems
from bsfield.store.job import KIT, SITE, Entry, Job
from bsfield.store.journal import EMPTY_HEAD, Row, chained
from bsfield.store.measurements import POINT, Basis, recompute, result_of, stored_traces
from bsfield.store.transmitter_checks import transmitter_problems

SHORTEST_HEAD = 16
_PROBLEMS_SHOWN = 5


@dataclass(frozen=True)
class Verification:
    head: str
    records: int
    points: int
    problems: tuple[Message, ...]

    @property
    def intact(self) -> bool:
        return not self.problems


def verify(job: Job, printed_head: str | None = None) -> Verification:
    """`printed_head` is the chain's head from a report, whole or its first 16 digits or more."""
    problems = list(chain_problems(job))
    if printed_head is not None:
        problems += _head_problems(job, printed_head)
    for check in _FIGURE_CHECKS:
        try:
            problems += check(job)
        except BsfieldError as error:
            problems += error.messages
    records, head = job.journal.head()
    points = sum(1 for _row in job.journal.rows([POINT.name]))
    return Verification(head, records, points, tuple(dict.fromkeys(problems)))


def _named(job: Job, row: Row) -> Message:
    record = row.record
    owner = job.journal.row(record.subject)
    about = " / ".join(filter(None, (record.site, (owner.record if owner else record).subject)))
    return msg(
        "record {number} ({kind}, {about})", number=row.seq, kind=record.kind, about=about or "—"
    )


def chain_problems(job: Job) -> Iterator[Message]:
    count, head = job.journal.head()
    seq, link = 0, EMPTY_HEAD
    for row in job.journal.rows():
        if row.seq > count and job.journal.head()[0] >= row.seq:
            break  # Another program is measuring into the job.
        if row.record.digest().hex() != row.id:
            yield msg("Changed: {record}.", record=_named(job, row))
        if row.seq != seq + 1:
            yield msg(
                "Removed: records {first} to {last}, before {record}.",
                first=seq + 1,
                last=row.seq - 1,
                record=_named(job, row),
            )
        elif chained(bytes.fromhex(link), bytes.fromhex(row.id)).hex() != row.chain:
            yield msg("Replaced or moved: {record}.", record=_named(job, row))
        seq, link = row.seq, row.chain
    if seq < count:
        yield msg("Removed: records {first} to {last}, the last ones.", first=seq + 1, last=count)
    elif (seq, link) != (count, head):
        yield msg("The chain does not end at the job's head: its last records are not the job's.")


def require_intact(job: Job) -> None:
    """A job with a broken chain can be neither printed nor merged, so nothing may rest on it."""
    if problems := list(islice(chain_problems(job), _PROBLEMS_SHOWN)):
        advice = msg(
            "{path} is not as it was written. Run `bsfield verify` on it, "
            "and go back to a copy of it, or start a new job.",
            path=job.path,
        )
        raise InputError(advice, *problems)


def _head_problems(job: Job, printed: str) -> Iterator[Message]:
    wanted = "".join(printed.lower().split())
    if len(wanted) < SHORTEST_HEAD or set(wanted) - set("0123456789abcdef"):
        raise InputError(
            msg("Give at least the first 16 digits of the head, as the report prints it.")
        )
    count, head = job.journal.head()
    if head.startswith(wanted):
        return
    if row := next((row for row in job.journal.rows() if row.chain.startswith(wanted)), None):
        yield msg(
            "The report was printed when the job had {then} records. It now has {now}: "
            "print it again to see what was added.",
            then=row.seq,
            now=count,
        )
    else:
        yield msg("That head is not in this job's chain, so the report was not printed from it.")


def differences(stored: object, again: object, path: str = "") -> Iterator[str]:
    """The names of the figures in which two results differ. Wording is not compared."""
    if isinstance(stored, Finding) and isinstance(again, Finding):
        stored, again = (stored.code, stored.blocks_pass), (again.code, again.blocks_pass)
    if isinstance(stored, Message):
        return
    if type(stored) is type(again) and (is_dataclass(stored) or isinstance(stored, BaseModel)):
        names = [f.name for f in fields(stored)] if is_dataclass(stored) else list(vars(stored))
        for name in names:
            yield from differences(getattr(stored, name), getattr(again, name), f"{path}.{name}")
    elif isinstance(stored, tuple) and isinstance(again, tuple) and len(stored) == len(again):
        for index, pair in enumerate(zip(stored, again, strict=True)):
            yield from differences(*pair, f"{path}[{index}]")
    elif isinstance(stored, float | int) and isinstance(again, float | int):
        if not math.isclose(stored, again, rel_tol=1e-9):
            yield path.lstrip(".")
    elif stored != again:
        yield path.lstrip(".")


def _point_problems(job: Job) -> Iterator[Message]:
    for row in job.journal.rows([POINT.name]):
        try:
            point = job.read(POINT, row)
            yield from _kit_problems(job, point)
            wrong = list(differences(result_of(job, point), recompute(job, point)))
        except BsfieldError as error:
            yield from error.messages
        except (ValueError, LookupError, ArithmeticError):
            yield msg("Cannot be computed again: {record}.", record=_named(job, row))
        else:
            if wrong:
                yield msg(
                    "The result of {record} does not follow from its traces: {figures}.",
                    record=_named(job, row),
                    figures=", ".join(wrong[:6]),
                )


def _kit_problems(job: Job, point: Entry[Basis]) -> Iterator[Message]:
    basis = point.value
    site, kit = job.description(SITE, basis.site_id), job.description(KIT, basis.kit_id)
    serials = [trace.serial for trace in stored_traces(job, point) if trace.serial]
    if basis.started:
        serials.append(basis.started.instrument.serial)
    if opening := basis.started or basis.imported:
        yield from check_kit(kit, opening.on, site.carriers, serials=serials).problems


_FIGURE_CHECKS: tuple[Callable[[Job], Iterator[Message]], ...] = (
    _point_problems,
    checklist_problems,
    lot_problems,
    lambda job: transmitter_problems(job, differences),
)
