"""How a point's measurement lies in the job, and how its result is computed again from that."""

from collections.abc import Collection, Iterator, Sequence

from bsfield.errors import InputError
from bsfield.i18n import msg
from bsfield.model.point import PointResult
from bsfield.rf.trace import Trace
from bsfield.rules.exposure.saved_traces import judge_traces
from bsfield.store.job import KIT, SITE, Entry, Job
from bsfield.store.kinds.points import EVENTS, ON_AIR, RESULT, TRACE, Basis, OnAir
from bsfield.survey import events
from bsfield.survey.outcome import judge_hold
from bsfield.survey.tally import Tally

_EVENTS_BY_NAME = {kind.name: kind for kind in EVENTS}


def stored_events(job: Job, point_id: str) -> Iterator[events.Event]:
    for row in job.journal.rows(_EVENTS_BY_NAME, subject=point_id):
        yield job.read(_EVENTS_BY_NAME[row.record.kind], row).value


def replay(job: Job, point: Entry[Basis]) -> Tally | None:
    """A live measurement's max-hold traces, time series and gaps. None for saved traces."""
    basis = point.value
    if basis.started is None:
        return None
    site, kit = job.description(SITE, basis.site_id), job.description(KIT, basis.kit_id)
    tally = Tally(job.rules, site, kit, basis.started)
    for event in stored_events(job, point.id):
        tally.add(event)
    return tally


def stored_traces(job: Job, point: Entry[Basis]) -> list[Trace]:
    return [entry.value for entry in job.entries(TRACE, subject=point.id)]


def recompute(job: Job, point: Entry[Basis], also_on_air: Collection[str] = ()) -> PointResult:
    """From the raw traces and the copies of site and kit, with no stored figure."""
    basis = point.value
    confirmations = job.entries(ON_AIR, subject=point.id)
    on_air = {*also_on_air, *(name for entry in confirmations for name in entry.value.carriers)}
    if tally := replay(job, point):
        return judge_hold(tally, on_air)
    if basis.imported is None:
        raise ValueError("a point is neither live nor imported")
    return judge_traces(
        job.rules,
        stored_traces(job, point),
        job.description(SITE, basis.site_id),
        job.description(KIT, basis.kit_id),
        basis.imported.spot,
        warnings=basis.imported.warnings,
        on_air=on_air,
    )


def result_of(job: Job, point: Entry[Basis]) -> PointResult:
    """The stored result; or, where the program stopped before it wrote one, what was held.

    After a merge, a result that followed a confirmation may not know of another laptop's.
    """
    row = job.journal.last_on(point.id)
    if row and row.record.kind == RESULT.name and len(job.entries(ON_AIR, subject=point.id)) < 2:
        return job.read(RESULT, row).value
    return recompute(job, point)


def confirm_on_air(job: Job, point: Entry[Basis], carriers: Sequence[str]) -> PointResult:
    """Add the inspector's word, and the result that follows from it. The earlier one stays."""
    weak = [carrier.name for carrier in result_of(job, point).carriers if carrier.below_noise]
    if not carriers or not set(carriers) <= set(weak):
        raise InputError(
            msg(
                "Only carriers in the noise need confirming. At {point} those are: {names}.",
                point=point.subject,
                names=", ".join(weak) or "—",
            )
        )
    result = recompute(job, point, carriers)
    job.journal.append(
        [
            job.record(ON_AIR, point.site, point.id, OnAir(tuple(carriers))),
            job.record(RESULT, point.site, point.id, result),
        ]
    )
    return result
