"""Read a station's 附表三 from a job. Where merged jobs disagree, the worst entry counts."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from bsfield.errors import InputError
from bsfield.i18n import msg
from bsfield.inspection.checklist.measured_items import Measured, measured_items
from bsfield.inspection.checklist.station_sheet import (
    Evidence,
    HistoryEntry,
    ItemState,
    StationSheet,
    mixed_evidence,
)
from bsfield.inspection.exposure.verdict import SiteExposure, site_exposure
from bsfield.model.checklist import (
    Correction,
    Decision,
    Item,
    Proposal,
    Purpose,
    Scope,
    SelfAssessment,
)
from bsfield.model.facts import Facts
from bsfield.model.findings import Code, Finding
from bsfield.model.site import Site, Station
from bsfield.model.verdict import Verdict
from bsfield.rules.checklist.item_result import clause_of, defect_class_of, is_outdated, item_result
from bsfield.rules.checklist.proposals import propose, stops_the_lot
from bsfield.rules.rule_set import RuleSet
from bsfield.store.job import Entry, Job, Kind
from bsfield.store.kinds import checklist as kinds

T = TypeVar("T")
_RANKS = (Verdict.PASS, None, Verdict.CLARIFY, Verdict.FAIL)


@dataclass(frozen=True)
class _Entries:
    """Everything entered on one item of one station, oldest first."""

    facts: Sequence[Entry[Facts]]
    assessments: Sequence[Entry[SelfAssessment]]
    decisions: Sequence[Entry[Decision]]
    corrections: Sequence[Entry[Correction]]

    @property
    def history(self) -> tuple[HistoryEntry, ...]:
        steps: list[HistoryEntry] = [
            *self.facts,
            *self.assessments,
            *self.decisions,
            *self.corrections,
        ]
        return tuple(sorted(steps, key=lambda entry: entry.at))

    @property
    def conflicting(self) -> bool:
        return any(
            len({entry.value for entry in entries if entry.current}) > 1
            for entries in (self.facts, self.assessments, self.decisions, self.corrections)
        )

    @property
    def standing_corrections(self) -> list[Entry[Correction]]:
        taken_back = {i for entry in self.decisions for i in entry.value.corrections_taken_back}
        return [entry for entry in self.corrections if entry.id not in taken_back]


def site_scope(job: Job, site_id: str) -> Scope:
    scopes = {entry.value for entry in job.current(kinds.SCOPE, site_id)}
    return scopes.pop() if len(scopes) == 1 else Scope()


def station_named(site: Site, station_id: str) -> Station:
    stations = {station.id: station for station in site.all_stations()}
    if station_id not in stations:
        raise InputError(
            msg(
                "Site {site} has no station “{station}”. Its stations are: {stations}.",
                site=site.id,
                station=station_id,
                stations=", ".join(stations) or "—",
            )
        )
    return stations[station_id]


def station_sheet(
    job: Job, site_id: str, station_id: str, scope: Scope | None = None
) -> StationSheet:
    """`scope` is the site's own unless one is given."""
    return _sheet(job, site_exposure(job, site_id), station_id, scope or site_scope(job, site_id))


def site_sheets(job: Job, site_id: str) -> tuple[StationSheet, ...]:
    exposure, scope = site_exposure(job, site_id), site_scope(job, site_id)
    return tuple(_sheet(job, exposure, one.id, scope) for one in exposure.site.all_stations())


def _sheet(job: Job, exposure: SiteExposure, station_id: str, scope: Scope) -> StationSheet:
    site_id, station = exposure.site.id, station_named(exposure.site, station_id)
    doubts = tuple(finding for finding in exposure.findings if finding.code == Code.SITE_CONFLICT)
    sheet = StationSheet(job.rules, exposure.site, station, scope, (), doubts)
    measured = measured_items(job, exposure, station_id)
    assessments = _by_subject(job, kinds.SELF_ASSESSMENT, site_id)
    decisions = _by_subject(job, kinds.DECISION, site_id)
    corrections = _by_subject(job, kinds.CORRECTION, site_id)
    attached = [e for e in job.current(kinds.ATTACHMENT, site_id) if not e.value.withdrawn]
    items = []
    for item in Item:
        subject = kinds.subject_of(station_id, item)
        facts = [] if item.measured else _by_subject(job, kinds.FACTS_OF[item], site_id)[station_id]
        entries = _Entries(facts, assessments[subject], decisions[subject], corrections[subject])
        files = {e.subject: e.value for e in attached if e.subject.rpartition("/")[0] == subject}
        state = _item_state(item, sheet, entries, measured.get(item))
        items.append(replace(state, attachments=tuple(files.values())))
    return replace(sheet, items=tuple(items), findings=(*doubts, *mixed_evidence(items)))


def _by_subject(job: Job, kind: Kind[T], site_id: str) -> dict[str, list[Entry[T]]]:
    """Read by site: a lot's sites may all call their station "A"."""
    grouped = defaultdict(list)
    for entry in job.entries(kind, site_id):
        grouped[entry.subject].append(entry)
    return grouped


def _proposed(
    item: Item, sheet: StationSheet, entries: _Entries, measured: Measured | None
) -> tuple[Facts | None, Proposal]:
    if measured:
        facts, proposal = None, measured.proposal
    else:
        known: list[Facts | None] = [entry.value for entry in entries.facts if entry.current]
        facts, proposal = max(
            (
                (one, propose(sheet.rules, item, one, sheet.station, sheet.carriers))
                for one in known or [None]
            ),
            key=lambda pair: (pair[1].applies, _RANKS.index(pair[1].verdict)),
        )
    # A narrower scope hides no failure that is already known.
    if item not in sheet.scope.items and proposal.verdict is not Verdict.FAIL:
        reason = msg("Not part of this spot check (§8.8).")
        if sheet.scope.purpose is Purpose.DENSITY:
            reason = msg("This inspection is of power density alone (§8.7).")
        proposal = Proposal(None, reason, applies=False)
    return facts, proposal


def _item_state(
    item: Item, sheet: StationSheet, entries: _Entries, measured: Measured | None
) -> ItemState:
    facts, proposal = _proposed(item, sheet, entries, measured)
    decided = max(
        (entry for entry in entries.decisions if entry.current),
        key=lambda entry: (_RANKS.index(item_result(item, proposal, entry.value)), entry.at),
        default=None,
    )
    decision = decided.value if decided and decided.value.verdict else None
    corrections = entries.standing_corrections
    result = Verdict.FAIL if corrections else item_result(item, proposal, decision)
    findings = list(_findings(item, entries, proposal, decision, result))
    failed_at = measured.failed_at if measured else None
    explained = decided and decision and failed_at and decided.at >= failed_at
    if result is Verdict.PASS and failed_at and not explained:
        result = Verdict.CLARIFY
        text = msg(
            "An earlier measurement failed. Enter a correction if the applicant changed "
            "the station, or pass the item with a note if that measurement was wrong."
        )
        findings.append(Code.FAILED_EARLIER.found(text, blocking=True))
    return ItemState(
        item=item,
        clause=clause_of(sheet.rules, item),
        defect_class=defect_class_of(sheet.rules, item),
        proposal=proposal,
        result=result,
        facts=facts,
        self_assessment=max(
            (entry.value for entry in entries.assessments if entry.current),
            key=lambda assessment: assessment.verdict.severity,
            default=None,
        ),
        decision=decision,
        fatal=result is Verdict.FAIL
        and _is_fatal(sheet.rules, item, sheet.station, entries, facts, proposal),
        corrected=_is_corrected(entries, measured),
        correction_failed=any(
            not entry.value.made_good or (failed_at is not None and failed_at > entry.at)
            for entry in corrections
        ),
        simulated=bool(measured and measured.simulated),
        evidence=measured.evidence if measured else Evidence.NONE,
        history=entries.history,
        findings=tuple(findings),
    )


def _is_corrected(entries: _Entries, measured: Measured | None) -> bool:
    """Made good after it last failed; and what is measured has been measured again."""
    latest = [entry for entry in entries.standing_corrections if entry.current]
    if not latest or (measured and measured.proposal.verdict is not Verdict.PASS):
        return False
    failures = [entry.at for entry in entries.decisions if entry.value.verdict is Verdict.FAIL]
    failures += [measured.failed_at] if measured and measured.failed_at else []
    return all(e.value.made_good and all(e.at >= at for at in failures) for e in latest)


def _is_fatal(
    rules: RuleSet,
    item: Item,
    station: Station,
    entries: _Entries,
    facts: Facts | None,
    proposal: Proposal,
) -> bool:
    """Once the facts are those of the corrected station, the last ones that failed tell."""
    if proposal.verdict is not Verdict.FAIL:
        earlier = (entry.value for entry in reversed(entries.facts))
        facts = next(
            (f for f in earlier if propose(rules, item, f, station).verdict is Verdict.FAIL), None
        )
    return stops_the_lot(item, facts, station)


def _findings(
    item: Item,
    entries: _Entries,
    proposal: Proposal,
    decision: Decision | None,
    result: Verdict | None,
) -> Iterator[Finding]:
    if entries.conflicting:
        text = msg("The merged jobs differ on this item. All are kept, and the worst counts.")
        yield Code.CONFLICT.found(text, blocking=False)
    if decision and not item.measured and is_outdated(decision, proposal):
        text = msg("The facts have changed since the decision. Decide again.")
        yield Code.OUTDATED.found(text)
    if result is Verdict.PASS and proposal.verdict is Verdict.FAIL:
        yield Code.OVERRULED.found(msg("The inspector passed it, though the facts propose a fail."))
    if result is not Verdict.FAIL and any(
        entry.value.verdict is Verdict.FAIL for entry in entries.decisions
    ):
        yield Code.LIFTED.found(msg("It was entered as a failure, and that was lifted."))
    if len(entries.standing_corrections) < len(entries.corrections):
        yield Code.CORRECTION_TAKEN_BACK.found(msg("A correction was recorded, and taken back."))
