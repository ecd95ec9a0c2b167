"""Is the job as it was written, and do its figures follow from its raw traces?"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, fields, is_dataclass

from pydantic import BaseModel

from bsfield.errors import BsfieldError
from bsfield.i18n import Message, msg
from bsfield.inspection.exposure.stored_points import recompute, result_of, stored_traces
from bsfield.inspection.verification.checklist_and_lot import checklist_problems, lot_problems
from bsfield.inspection.verification.transmitter import transmitter_problems
from bsfield.model.calibration import check_kit
from bsfield.model.findings import Finding
from bsfield.store.chain import chain_problems, head_problems, record_name
from bsfield.store.job import KIT, SITE, Entry, Job
from bsfield.store.kinds.points import POINT, Basis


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
        problems += head_problems(job, printed_head)
    for check in _FIGURE_CHECKS:
        try:
            problems += check(job)
        except BsfieldError as error:
            problems += error.messages
    records, head = job.journal.head()
    points = sum(1 for _row in job.journal.rows([POINT.name]))
    return Verification(head, records, points, tuple(dict.fromkeys(problems)))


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
            yield msg("Cannot be computed again: {record}.", record=record_name(job, row))
        else:
            if wrong:
                yield msg(
                    "The result of {record} does not follow from its traces: {figures}.",
                    record=record_name(job, row),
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
