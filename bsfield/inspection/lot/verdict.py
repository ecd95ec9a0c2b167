"""A lot's whole state, from its own job and from any others that hold its stations."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from bsfield.errors import InputError
from bsfield.i18n import Message, msg
from bsfield.inspection.checklist.station_sheet import StationSheet, mixed_evidence
from bsfield.inspection.lot.sampled_station import (
    SampledStation,
    sampled_station,
    stations_by_number,
)
from bsfield.model.checklist import Defects
from bsfield.model.findings import Code, Finding
from bsfield.model.lot import Application, Draw, Lot, LotStatus, Outcome, Plan
from bsfield.model.names import name_key
from bsfield.model.verdict import Verdict, verdict_of
from bsfield.rules import sampling
from bsfield.rules.rule_set import RuleSet
from bsfield.store.job import Entry, Job
from bsfield.store.kinds.lot import APPLICATION, CLOSING, DRAW, LOT, Closing


@dataclass(frozen=True)
class LotState:
    rules: RuleSet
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
    beyond_sample: tuple[SampledStation, ...] = ()
    """Listed stations that are not in the sample, and at which a defect was found all the same."""

    @cached_property
    def sheets(self) -> tuple[StationSheet, ...]:
        return tuple(station.sheet for station in self.sampled if station.sheet)

    @cached_property
    def defects(self) -> Defects:
        each = [sheet.defects for sheet in self.sheets]
        return Defects(sum(one.major for one in each), sum(one.minor for one in each))

    @property
    def stopped_by(self) -> tuple[str, ...]:
        """§6.2.1 holds for any station of the lot, so no new draw gets rid of such a defect."""
        stations = (*self.sampled, *self.beyond_sample)
        return tuple(s.listed.number for s in stations if s.sheet and s.sheet.fatal)

    @property
    def fatal(self) -> bool:
        return bool(self.stopped_by)

    @property
    def correction_failed(self) -> bool:
        return any(state.correction_failed for sheet in self.sheets for state in sheet.items)

    @property
    def has_results(self) -> bool:
        return any(state.result for sheet in self.sheets for state in sheet.items)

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
        if self.draw is None and not self.fatal:
            return LotStatus.NOT_DRAWN
        so_far = verdict_of(self.findings, complete=self.inspected == self.plan.sample)
        return sampling.lot_status(
            self._by_counts,
            complete=so_far is Verdict.PASS,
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
    def closed_as_is(self) -> bool:
        then = self.closing.value if self.closing else None
        return then is not None and (then.outcome, then.defects) == (self.outcome, self.defects)

    @property
    def back_to_normal(self) -> bool:
        return sampling.back_to_normal(self.plan.level, self._by_counts)

    @property
    def conditions(self) -> tuple[Message, ...]:
        """What the verdict rests on, and what follows from it."""
        return tuple(self._conditions())

    def _conditions(self) -> Iterator[Message]:
        by_counts = self._by_counts
        if self.fatal:
            yield msg(
                "A defect of §6.2.1 at {stations} rejects the lot, and the inspection stops.",
                stations=", ".join(self.stopped_by),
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


def drawn_from(job: Job, draw: Draw, lot: Lot) -> bool:
    """A draw rests on the stations' numbers and the level, so it outlives a corrected address."""
    then = job.description(LOT, draw.lot_id)
    numbers = [{station.number for station in one.stations} for one in (then, lot)]
    return numbers[0] == numbers[1] and then.level is lot.level


def in_conflict(job: Job) -> bool:
    """Laptops that each read the same list, and drew with the same seed, are not."""
    lots = {(frozenset(e.value.stations), e.value.level, e.value.scope) for e in job.current(LOT)}
    samples = {entry.value.numbers for entry in job.current(DRAW)}
    applicants = {name_key(entry.value.applicant) for entry in job.current(APPLICATION)}
    return max(len(lots), len(samples), len(applicants)) > 1


def lot_state(job: Job, others: Sequence[Job] = ()) -> LotState:
    entry, application = lot_entry(job), job.latest(APPLICATION)
    if application is None:
        raise InputError(msg("{path} holds no lot. Import its station list first.", path=job.path))
    lot = entry.value
    draws = job.entries(DRAW)
    standing = [draw for draw in draws if draw.current and drawn_from(job, draw.value, lot)]
    draw = max(standing, key=lambda one: one.at, default=None)
    places = stations_by_number([job, *others])
    found = {
        one.number: sampled_station(
            one, places.get(name_key(one.number), ()), application.value, lot.scope
        )
        for one in lot.stations
    }
    sampled = tuple(found.pop(n) for n in (draw.value.numbers if draw else ()) if n in found)
    beyond = tuple(station for station in found.values() if station.defects.total)
    plan = sampling.sampling_plan(job.rules, len(lot.stations), lot.level)
    closing = job.latest(CLOSING)
    state = LotState(
        job.rules,
        entry.id,
        application.value,
        lot,
        plan,
        draw,
        tuple(draws),
        sampled,
        closing,
        (),
        beyond,
    )
    state = replace(state, findings=tuple(_findings(job, state)))
    if closing and not state.closed_as_is:
        text = msg(
            "The lot was closed as “{outcome}”, on other results than these jobs show now. "
            "Name every job that it rests on, or close it again.",
            outcome=closing.value.outcome.label,
        )
        state = replace(state, findings=(*state.findings, Code.CHANGED_SINCE_CLOSING.found(text)))
    return state


def _findings(job: Job, state: LotState) -> Iterator[Finding]:
    if in_conflict(job):
        text = msg(
            "The merged jobs hold different lists or samples. "
            "Import the list again, and draw with the seed that counts."
        )
        yield Code.CONFLICT.found(text, blocking=True)
    if state.draw:
        numbers = (station.number for station in state.lot.stations)
        draw = state.draw.value
        if draw.numbers != sampling.draw_sample(numbers, state.plan.sample, draw.seed):
            text = msg("The sample does not follow from its seed.")
            yield Code.WRONG_DRAW.found(text)
    if state.draw and len({draw.value.numbers for draw in state.draws}) > 1:
        text = msg(
            "The sample was drawn {count} times. The last reason: {note}",
            count=len(state.draws),
            note=state.draw.value.note or "—",
        )
        yield Code.DRAWN_AGAIN.found(text)
    yield from mixed_evidence(item for sheet in state.sheets for item in sheet.items)
    if state.beyond_sample:
        text = msg(
            "Defects were found outside the sample, and are not counted: {stations}.",
            stations=", ".join(station.listed.number for station in state.beyond_sample),
        )
        yield Code.BEYOND_SAMPLE.found(text)
    if state.sampled and state.inspected == state.plan.sample and not state.has_results:
        text = msg("None of the chosen items applies to any sampled station. Choose others.")
        yield Code.NOTHING_INSPECTED.found(text)
    if state.lot.level is not state.lot.level_due:
        text = msg(
            "The level was chosen by hand. The history on record called for: {level}.",
            level=state.lot.level_due.label,
        )
        yield Code.LEVEL_CHOSEN.found(text)


def is_closed(job: Job) -> bool:
    return bool(job.entries(CLOSING))
