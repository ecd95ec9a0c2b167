"""Start a lot, draw its sample, open its stations, and close it."""

import secrets
from collections.abc import Sequence

from bsfield.errors import InputError
from bsfield.i18n import Message, msg
from bsfield.importers.stations import StationList
from bsfield.inspection.checklist.entries import set_scope
from bsfield.inspection.lot import history
from bsfield.inspection.lot.verdict import LotState, drawn_from, in_conflict, lot_entry, lot_state
from bsfield.model.base import require_distinct
from bsfield.model.checklist import Purpose, Scope
from bsfield.model.findings import Code
from bsfield.model.lot import Application, Draw, Level, ListedStation, Lot, PastLot
from bsfield.model.names import name_key
from bsfield.model.site import Site, Station
from bsfield.rf.units import plain_text
from bsfield.rules.sampling import draw_sample, sampling_plan
from bsfield.store.job import Job
from bsfield.store.kinds.lot import APPLICATION, CLOSING, DRAW, LOT, Closing


def _identity(job: Job) -> str:
    """The first list's record, which every copy of the job shares."""
    first = min(job.journal.rows([LOT.name]), key=lambda row: row.record.at, default=None)
    return first.id if first else ""


def _require_open(job: Job) -> None:
    """A second application in the same job would take the first one's place in the history."""
    if job.entries(CLOSING) and not in_conflict(job):
        raise InputError(
            msg("The lot in {path} is closed. Start a new job for a new one.", path=job.path)
        )


def application_of(job: Job, applicant: str) -> Application:
    """What was filled in outlasts a new list from the same applicant."""
    known = job.latest(APPLICATION)
    same = known and name_key(known.value.applicant) == name_key(applicant)
    return known.value if known and same else Application(applicant=applicant)


def start_lot(
    job: Job,
    application: Application,
    stations: Sequence[ListedStation],
    *,
    level: Level | None = None,
    scope: Scope | None = None,
    source: str = "",
) -> None:
    """The level is the one that the applicant's history calls for, unless one is given.

    The list replaces the job's own. With other stations or another level, the draw lapses.
    """
    _require_open(job)
    require_distinct(station.number for station in stations)
    scope = scope or Scope()
    due = Level.NORMAL
    if scope.purpose is Purpose.FULL:
        due = history.level_due(job.rules, application.applicant, before=_identity(job))
    sampling_plan(job.rules, len(stations), due)
    lot = Lot(tuple(stations), level or due, due, scope, source)
    records = []
    if [entry.value for entry in job.current(APPLICATION)] != [application]:
        records.append(job.successor(APPLICATION, "", "", application))
    if [entry.value for entry in job.current(LOT)] != [lot]:
        records.append(job.successor(LOT, "", "", lot))
    job.journal.append(records)


def amend_application(job: Job, application: Application) -> None:
    state = lot_state(job)
    if name_key(application.applicant) != name_key(state.application.applicant):
        raise InputError(
            msg("The level rests on the applicant's history. Import the list again to change who.")
        )
    if [entry.value for entry in job.current(APPLICATION)] != [application]:
        job.add(APPLICATION, "", "", application)


def plain_seed(typed: str) -> str:
    """Full-width digits look like the others on paper, and would draw another sample."""
    seed = plain_text(typed)
    if len(seed) > 200 or not seed.isprintable():
        raise InputError(msg("Write a seed of up to 200 letters and digits."))
    return seed


def draw(job: Job, seed: str = "", note: str = "") -> None:
    """Without a seed, one is made at random. Every draw is kept, and a second needs a reason."""
    entry, seed = lot_entry(job), plain_seed(seed) or secrets.token_hex(8)
    current = [one.value for one in job.current(DRAW)]
    if current and all(one.seed == seed and drawn_from(job, one, entry.value) for one in current):
        return
    _require_open(job)
    if current and not note.strip():
        raise InputError(
            msg("A sample has been drawn already. To draw again, add a note that says why.")
        )
    stations = entry.value.stations
    plan = sampling_plan(job.rules, len(stations), entry.value.level)
    numbers = draw_sample((station.number for station in stations), plan.sample, seed)
    job.add(DRAW, "", "", Draw(entry.id, seed, numbers, note.strip()))


def listed_site(listed: ListedStation, applicant: str) -> Site:
    """What 附表二 tells of a site. Its carriers and antennas are still to be added."""
    shared = listed.model_dump(include=set(Station.model_fields))
    station = Station(id="A", applicant=applicant, indoor=listed.indoor, **shared)
    return Site(id=listed.number, name=listed.name, address=listed.address, stations=(station,))


def open_station(job: Job, number: str) -> tuple[str, str]:
    """The ids of a sampled station's site and of itself. The site is made if the job lacks it."""
    state = lot_state(job)
    sampled = next(
        (s for s in state.sampled if name_key(s.listed.number) == name_key(number)), None
    )
    if sampled is None:
        raise InputError(
            msg("Station “{number}” is not in the sample. See which were drawn.", number=number)
        )
    if sampled.sheet:
        site_id, station_id = sampled.sheet.site.id, sampled.sheet.station.id
    else:
        site = listed_site(sampled.listed, state.application.applicant)
        if site.id in job.site_ids():
            raise InputError(
                msg(
                    "The job has a site {site}, but none of its stations has that number. "
                    "Give the number to the one that is meant.",
                    site=site.id,
                )
            )
        job.put_site(site)
        site_id, station_id = site.id, site.stations[0].id
    set_scope(job, site_id, state.lot.scope)
    return site_id, station_id


def counts_in_history(state: LotState) -> bool:
    """The switching rules count applications for inspection, and practice is none."""
    return state.lot.scope.purpose is Purpose.FULL and not state.simulated


def close_lot(job: Job, others: Sequence[Job] = ()) -> LotState:
    """Record the verdict in the job, and in the applicant's history."""
    state = lot_state(job, others)
    if state.outcome is None:
        raise InputError(
            msg(
                "The lot has no verdict yet ({status}), so it stays open.",
                status=state.status.label,
            )
        )
    if in_conflict(job):
        raise InputError(*(one.message for one in state.findings if one.code == Code.CONFLICT))
    closing = Closing(
        state.id,
        state.outcome,
        state.defects,
        state.fatal,
        state.correction_failed,
        state.simulated,
        tuple((other.path.name, other.head) for other in others),
    )
    if [entry.value for entry in job.current(CLOSING)] != [closing]:
        job.add(CLOSING, "", "", closing)
    if counts_in_history(state):
        on = min(entry.at for entry in job.entries(CLOSING)).date()
        applicant, plan = state.application.applicant, state.plan
        past = PastLot(applicant, on, plan.level, state.outcome, plan.size, job.path.name)
        history.remember(_identity(job), past)
    return lot_state(job, others)


def import_list(
    job: Job,
    listed: StationList,
    applicant: str,
    source: str,
    *,
    level: Level | None = None,
    scope: Scope | None = None,
) -> tuple[Message, ...]:
    """Start the lot, or give it a new list. Gives what the inspector should check."""
    application = application_of(job, applicant)
    start_lot(job, application, listed.stations, level=level, scope=scope, source=source)
    return (*listed.warnings, *history.name_doubts(applicant))
