"""One station of a lot: where the jobs hold it, and what was found there."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from itertools import permutations
from operator import or_

from bsfield.i18n import Message, msg
from bsfield.inspection.checklist.station_sheet import ItemState, StationSheet
from bsfield.inspection.checklist.verdict import station_sheet
from bsfield.model.checklist import Defects, Item, Scope
from bsfield.model.findings import Code, Finding
from bsfield.model.lot import Application, ListedStation
from bsfield.model.names import name_key
from bsfield.model.site import Site, Station
from bsfield.model.verdict import Verdict, verdict_of
from bsfield.store.job import Job

_REGISTERED = {
    Item.ADDRESS: ("address", "antenna_address"),
    Item.EQUIPMENT: ("make", "model", "radio_units"),
}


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
        settled = self.sheet is not None and not self.sheet.unsettled
        return verdict_of(self.findings, complete=settled) is Verdict.PASS

    @property
    def verdict(self) -> Verdict:
        failed = self.sheet is not None and self.sheet.verdict is Verdict.FAIL
        return verdict_of((), failed=failed, complete=self.complete)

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


def sampled_station(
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
    doubts = dict.fromkeys((*_doubts(listed, worked, applicant), *_measured_with_less(sheets)))
    return SampledStation(listed, sheet, tuple(places), tuple(doubts))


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
        evidence=reduce(or_, (state.evidence for state in states)),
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
        yield Code.AMBIGUOUS.found(text)
    elif len(sheets) > 1:
        text = msg("It is in several jobs, and each item's worst result counts. Merge them.")
        yield Code.SEVERAL_JOBS.found(text)
    owners = {sheet.station.applicant for sheet in sheets} - {""}
    if strangers := sorted(owner for owner in owners if name_key(owner) != applicant):
        text = msg(
            "The site gives this station to “{owner}”, who is not the lot's applicant. "
            "Correct one of them.",
            owner=strangers[0],
        )
        yield Code.OTHER_APPLICANT.found(text)
    for item in dict.fromkeys(item for sheet in sheets for item in _eased(listed, sheet)):
        text = msg(
            "{item}: the list describes the station otherwise than its site does, "
            "and asks more of it. Correct the site or the list.",
            item=item.label,
        )
        yield Code.DIFFERS_FROM_LIST.found(text)
    for sheet in sheets:
        yield from (*sheet.findings, *_checked_against_another(listed, sheet))


def _measured_with_less(sheets: Sequence[StationSheet]) -> Iterator[Finding]:
    """A pass in one job does not cover the carriers and antennas that only another job lists."""

    def parts(site: Site) -> dict[object, str]:
        carriers: dict[object, str] = {c.interval: c.name for c in site.carriers}
        return carriers | {antenna.name: antenna.name for antenna in site.antennas}

    for sheet, other in permutations(sheets, 2):
        passed = any(s.item.measured and s.result is Verdict.PASS for s in sheet.items)
        own = parts(sheet.site) if passed and sheet.site.id == other.site.id else None
        if own and (lacking := [name for key, name in parts(other.site).items() if key not in own]):
            text = msg(
                "It was measured in a job that lacks what another job lists at the site: {names}. "
                "Merge the jobs, and measure what is missing.",
                names=", ".join(lacking),
            )
            yield Code.SITE_CONFLICT.found(text)


def _eased(listed: ListedStation, sheet: StationSheet) -> Iterator[Item]:
    """The items that the site's description lets off more lightly than 附表二 would."""
    station = sheet.station
    kinds = ("remote_rooftop", "ground_tower", "disaster_relief")
    taken_indoors = listed.outdoor_coverage and station.indoor
    another_kind = any(getattr(listed, kind) and not getattr(station, kind) for kind in kinds)
    eased = {
        Item.SATELLITE: listed.in_satellite_band and not sheet[Item.SATELLITE].applies,
        Item.CLEARANCE: taken_indoors,
        Item.PLACEMENT: listed.outdoor_coverage and not sheet[Item.PLACEMENT].applies,
        Item.LIGHTNING: taken_indoors,
        Item.BACKUP: taken_indoors or another_kind,
        Item.WIND: listed.ground_tower and not station.ground_tower,
    }
    return (item for item in sheet.scope.items if eased.get(item))


def _checked_against_another(listed: ListedStation, sheet: StationSheet) -> Iterator[Finding]:
    """A site that was described as it was found would always match itself."""
    for item, fields in _REGISTERED.items():
        state = sheet[item]
        for field in fields if state.applies and not state.is_defect else ():
            own, declared = getattr(sheet.station, field), getattr(listed, field)
            looked_up = getattr(state.facts, f"registered_{field}", None)
            if own and declared and not looked_up and name_key(str(own)) != name_key(str(declared)):
                text = msg(
                    "{item}: the list has “{declared}”, and the site “{own}”. "
                    "Enter what is registered among the item's facts.",
                    item=item.label,
                    declared=declared,
                    own=own,
                )
                yield Code.DIFFERS_FROM_LIST.found(text)
