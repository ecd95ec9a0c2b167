"""A lot's whole state, from its own job and from any others that hold its stations."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from bsfield.errors import InputError
from bsfield.i18n import Message, msg
from bsfield.model.checklist import Defects, Item, Scope
from bsfield.model.lot import Application, Draw, ListedStation, Lot, LotStatus, Outcome, Plan
from bsfield.model.names import name_key
from bsfield.model.site import Station
from bsfield.model.verdict import Finding, Verdict
from bsfield.rules import sampling
from bsfield.store.checklist import station_sheet
from bsfield.store.inspection_records import APPLICATION, CLOSING, DRAW, LOT, Closing
from bsfield.store.job import Entry, Job
from bsfield.store.sheet import ItemState, StationSheet


@dataclass(frozen=True)
class Whereabouts:
    job: Job
    site_id: str
    station: Station


@dataclass(frozen=True)
class SampledStation:
    listed: ListedStation
    sheet: StationSheet | None
    """None until a job has the station."""
    places: tuple[Whereabouts, ...] = ()
    findings: tuple[Finding, ...] = ()

    @property
    def defects(self) -> Defects:
        return self.sheet.defects if self.sheet else Defects()

    @property
    def complete(self) -> bool:
        if self.sheet is None or any(finding.blocks_pass for finding in self.findings):
            return False
        return not self.sheet.unsettled

    @property
    def verdict(self) -> Verdict:
        if self.sheet and self.sheet.verdict is Verdict.FAIL:
            return Verdict.FAIL
        return Verdict.PASS if self.complete else Verdict.CLARIFY

    @property
    def progress(self) -> Message:
        if self.sheet is None:
            return msg("Not started")
        if self.sheet.fatal:
            return msg("Stops the lot (§6.2.1)")
        if self.sheet.unsettled:
            return msg("Items open: {count}", count=len(self.sheet.unsettled))
        if not self.complete:
            return Verdict.CLARIFY.label
        if self.sheet.uncorrected:
            return msg("To correct: {count}", count=len(self.sheet.uncorrected))
        return msg("Fail, corrected") if self.defects.total else Verdict.PASS.label


@dataclass(frozen=True)
class LotState:
    id: str
    application: Application
    lot: Lot
    """The whole list, the level and the scope."""
    plan: Plan
    draw: Entry[Draw] | None
    draws: tuple[Entry[Draw], ...]
    """Every one that was ever made, oldest first."""
    sampled: tuple[SampledStation, ...]
    """In the order drawn."""
    closing: Entry[Closing] | None
    findings: tuple[Finding, ...]
    """On the lot as a whole. Each sampled station has its own."""

    @cached_property
    def sheets(self) -> tuple[StationSheet, ...]:
        return tuple(station.sheet for station in self.sampled if station.sheet)

    @cached_property
    def defects(self) -> Defects:
        each = [sheet.defects for sheet in self.sheets]
        return Defects(sum(one.major for one in each), sum(one.minor for one in each))

    @property
    def fatal(self) -> bool:
        return any(sheet.fatal for sheet in self.sheets)

    @property
    def correction_failed(self) -> bool:
        return any(state.correction_failed for sheet in self.sheets for state in sheet.items)

    @property
    def simulated(self) -> bool:
        return any(sheet.simulated for sheet in self.sheets)

    @property
    def inspected(self) -> int:
        return sum(station.complete for station in self.sampled)

    @property
    def allowance(self) -> sampling.Allowance:
        if self.status is LotStatus.REJECTED:
            return sampling.Allowance(0, 0)
        return sampling.allowance(self.plan, self.defects)

    @property
    def _by_counts(self) -> Outcome:
        return sampling.judge_counts(self.plan, self.defects, fatal=self.fatal)

    @cached_property
    def status(self) -> LotStatus:
        if self.draw is None:
            return LotStatus.NOT_DRAWN
        doubted = any(finding.blocks_pass for finding in self.findings)
        return sampling.lot_status(
            self._by_counts,
            complete=self.inspected == self.plan.sample and not doubted,
            corrected=not any(sheet.uncorrected for sheet in self.sheets),
            correction_failed=self.correction_failed,
        )

    @property
    def verdict(self) -> Verdict:
        return self.status.verdict

    @property
    def outcome(self) -> Outcome | None:
        """For the applicant's history. None until the lot is accepted or rejected."""
        if self.status is LotStatus.ACCEPTED:
            return self._by_counts
        return Outcome.FAIL if self.status is LotStatus.REJECTED else None

    @property
    def back_to_normal(self) -> bool:
        return sampling.back_to_normal(self.plan.level, self._by_counts)

    @property
    def conditions(self) -> tuple[Message, ...]:
        """What the verdict rests on, and what follows from it."""
        return tuple(self._conditions())

    def _conditions(self) -> Iterator[Message]:
        by_counts = self._by_counts
        if stops := [s.listed.number for s in self.sampled if s.sheet and s.sheet.fatal]:
            yield msg(
                "A defect of §6.2.1 at {stations} rejects the lot, and the inspection stops.",
                stations=", ".join(stops),
            )
        elif by_counts is Outcome.FAIL:
            yield msg("The defects have reached the reject number (§6.2.2(2)).")
        elif by_counts is Outcome.GAP and self.correction_failed:
            yield msg("The one correction that §6.2.2(3) allows has failed.")
        elif by_counts is Outcome.GAP:
            yield msg("The defects lie between Ac and Re: one correction is allowed (§6.2.2(3)).")
        waiting = [s.listed.number for s in self.sampled if s.sheet and s.sheet.uncorrected]
        if self.status is LotStatus.REJECTED:
            yield msg("The applicant may apply again once every defect is corrected (§7).")
        elif waiting:
            yield msg(
                "The lot can pass only once the defects at {stations} are corrected (§6.2.2).",
                stations=", ".join(waiting),
            )
        if self.back_to_normal:
            yield msg("The next lot goes back to normal inspection (appendix 4.3.2(4)).")


def has_lot(job: Job) -> bool:
    return next(job.journal.rows([LOT.name]), None) is not None


def lot_entry(job: Job) -> Entry[Lot]:
    entry = job.latest(LOT)
    if entry is None:
        raise InputError(msg("{path} holds no lot. Import its station list first.", path=job.path))
    return entry


def lot_state(job: Job, others: Sequence[Job] = ()) -> LotState:
    entry, application = lot_entry(job), job.latest(APPLICATION)
    if application is None:
        raise InputError(msg("{path} holds no lot. Import its station list first.", path=job.path))
    lot = entry.value
    draws = job.entries(DRAW)
    standing = [draw for draw in draws if draw.current and draw.value.lot_id == entry.id]
    draw = max(standing, key=lambda one: one.at, default=None)
    listed = {station.number: station for station in lot.stations}
    places = stations_by_number([job, *others]) if draw else {}
    sampled = tuple(
        _sampled(listed[number], places.get(name_key(number), ()), application.value, lot.scope)
        for number in (draw.value.numbers if draw else ())
        if number in listed
    )
    plan = sampling.sampling_plan(len(lot.stations), lot.level)
    closing = job.latest(CLOSING)
    state = LotState(
        entry.id, application.value, lot, plan, draw, tuple(draws), sampled, closing, ()
    )
    state = replace(state, findings=tuple(_findings(job, state, standing)))
    if closing and (closing.value.lot_id, closing.value.outcome) != (state.id, state.outcome):
        text = msg(
            "The lot was closed as “{outcome}”, which is not what these jobs show now. "
            "Name every job that it rests on, or close it again.",
            outcome=closing.value.outcome.label,
        )
        state = replace(state, findings=(*state.findings, Finding("changed_since_closing", text)))
    return state


def stations_by_number(jobs: Sequence[Job]) -> dict[str, list[Whereabouts]]:
    """By `name_key` of the station's number. A site's only station may go by the site's id."""
    places = defaultdict(list)
    for job in jobs:
        for site_id in job.site_ids():
            stations = job.site(site_id).all_stations()
            for station in stations:
                if number := station.number or (site_id if len(stations) == 1 else ""):
                    places[name_key(number)].append(Whereabouts(job, site_id, station))
    return places


def _sampled(
    listed: ListedStation, places: Sequence[Whereabouts], application: Application, scope: Scope
) -> SampledStation:
    applicant = name_key(application.applicant)
    places = [p for p in places if name_key(p.station.applicant) == applicant] + [
        p for p in places if not p.station.applicant
    ] or places
    if not places:
        return SampledStation(listed, None)
    sheets = [station_sheet(p.job, p.site_id, p.station.id, scope) for p in places]
    worked = [sheet for sheet in sheets if any(map(_has_entries, sheet.items))] or sheets[-1:]
    items = zip(*(sheet.items for sheet in worked), strict=True)
    sheet = replace(worked[0], items=tuple(map(_worst_item, items)))
    return SampledStation(listed, sheet, tuple(places), tuple(_doubts(listed, worked, applicant)))


def _has_entries(state: ItemState) -> bool:
    return bool(state.history or state.result)


def _worst_item(states: Sequence[ItemState]) -> ItemState:
    """Jobs that were not merged do not know which entry came later, so the worst counts."""

    def badness(state: ItemState) -> tuple[object, ...]:
        severity = state.result.severity if state.result else -1
        failing = state.proposal.verdict is Verdict.FAIL and state.result is None
        rank = 0.5 if failing else severity
        return state.fatal, rank, not state.corrected, state.facts is not None, state.applies

    return replace(
        max(states, key=badness),
        simulated=any(state.simulated for state in states),
        correction_failed=any(state.correction_failed for state in states),
    )


def _doubts(
    listed: ListedStation, sheets: Sequence[StationSheet], applicant: str
) -> Iterator[Finding]:
    if len({(sheet.site.id, sheet.station.id) for sheet in sheets}) > 1:
        text = msg(
            "Several stations have this number: {stations}. Correct their numbers.",
            stations=", ".join(f"{sheet.site.id} / {sheet.station.id}" for sheet in sheets),
        )
        yield Finding("ambiguous", text, blocks_pass=True)
    elif len(sheets) > 1:
        text = msg("It is in several jobs, and each item's worst result counts. Merge them.")
        yield Finding("several_jobs", text)
    owners = {sheet.station.applicant for sheet in sheets} - {""}
    if strangers := sorted(owner for owner in owners if name_key(owner) != applicant):
        text = msg(
            "The site gives this station to “{owner}”, who is not the lot's applicant. "
            "Correct one of them.",
            owner=strangers[0],
        )
        yield Finding("other_applicant", text, blocks_pass=True)
    for item in dict.fromkeys(item for sheet in sheets for item in _eased(listed, sheet)):
        text = msg(
            "{item}: the list describes the station otherwise than its site does, "
            "and asks more of it. Correct the site or the list.",
            item=item.label,
        )
        yield Finding("differs_from_list", text, blocks_pass=True)


def _eased(listed: ListedStation, sheet: StationSheet) -> Iterator[Item]:
    """The items that the site's description lets off more lightly than 附表二 would."""
    station = sheet.station
    kinds = ("remote_rooftop", "ground_tower", "disaster_relief")
    eased = {
        Item.SATELLITE: listed.in_satellite_band and not sheet[Item.SATELLITE].applies,
        Item.CLEARANCE: listed.outdoor_coverage and station.indoor,
        Item.BACKUP: any(getattr(listed, kind) and not getattr(station, kind) for kind in kinds),
        Item.WIND: listed.ground_tower and not station.ground_tower,
    }
    return (item for item in sheet.scope.items if eased.get(item))


def _findings(job: Job, state: LotState, standing: Sequence[Entry[Draw]]) -> Iterator[Finding]:
    if len(job.current(LOT)) > 1 or len({draw.value.numbers for draw in standing}) > 1:
        text = msg(
            "The merged jobs hold different lists or samples. "
            "Import the list again, and draw with the seed that counts."
        )
        yield Finding("conflict", text, blocks_pass=True)
    if state.draw:
        numbers = (station.number for station in state.lot.stations)
        draw = state.draw.value
        if draw.numbers != sampling.draw_sample(numbers, state.plan.sample, draw.seed):
            text = msg("The sample does not follow from its seed.")
            yield Finding("wrong_draw", text, blocks_pass=True)
    if state.draw and len({draw.value.numbers for draw in state.draws}) > 1:
        text = msg(
            "The sample was drawn {count} times. The last reason: {note}",
            count=len(state.draws),
            note=state.draw.value.note or "—",
        )
        yield Finding("drawn_again", text)
    if state.lot.level is not state.lot.level_due:
        text = msg(
            "The level was chosen by hand. The history on record called for: {level}.",
            level=state.lot.level_due.label,
        )
        yield Finding("level_chosen", text)
