"""What the measurements in a job propose for EIRP, power density and unwanted emissions."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime

from bsfield.i18n import msg
from bsfield.inspection.checklist.station_sheet import Evidence
from bsfield.inspection.exposure.verdict import SiteExposure
from bsfield.inspection.transmitter.eirp import station_eirp
from bsfield.inspection.transmitter.emissions import station_emissions
from bsfield.model.checklist import Item, Proposal
from bsfield.model.verdict import Verdict
from bsfield.store.job import Entry, Job
from bsfield.store.kinds.transmitter import EIRP, EMISSIONS, EirpRecord, EmissionsRecord


@dataclass(frozen=True)
class Measured:
    proposal: Proposal
    simulated: bool
    failed_at: datetime | None = None
    """When a measurement last failed, even if another has replaced it."""
    evidence: Evidence = Evidence.NONE


def measured_items(job: Job, exposure: SiteExposure, station_id: str) -> dict[Item, Measured]:
    site_id = exposure.site.id
    return {
        Item.EIRP: _eirp(job, site_id, station_id),
        Item.DENSITY: _density(exposure, station_id),
        Item.EMISSIONS: _emissions(job, site_id, station_id),
    }


def _proposal(verdict: Verdict | None) -> Proposal:
    reasons = {
        None: msg("Not measured yet."),
        Verdict.PASS: msg("Measured, and within the limit."),
        Verdict.FAIL: msg("Measured, and over the limit."),
        Verdict.CLARIFY: msg("The measurements are incomplete, or cannot support a pass."),
    }
    return Proposal(verdict, reasons[verdict])


def _density(exposure: SiteExposure, station_id: str) -> Measured:
    """Co-sited stations add up, so they share one result (§5.2.2(3))."""
    if not exposure.measurements:
        return Measured(_proposal(None), False)
    proposal = _proposal(exposure.verdict)
    if exposure.verdict is Verdict.PASS and all(
        carrier.station != station_id for carrier in exposure.site.carriers
    ):
        reason = msg("The site lists no carrier of this station, so none of it was measured.")
        proposal = Proposal(Verdict.CLARIFY, reason)
    failures = [p.entry.at for p in exposure.measurements if p.result.verdict is Verdict.FAIL]
    evidence = _evidence((p.result.simulated, p.counts) for p in exposure.measurements)
    return Measured(proposal, exposure.simulated, max(failures, default=None), evidence)


def _eirp(job: Job, site_id: str, station_id: str) -> Measured:
    found = station_eirp(job, site_id, station_id)
    proposal = _proposal(found.verdict)
    if found.exempt:
        reason = msg("At 20 W or less it is exempt, and the applicant hands in a test report.")
        proposal = Proposal(Verdict.PASS, reason)
    own = [e for e in job.entries(EIRP, site_id) if e.value.carrier.station == station_id]
    evidence = _evidence((e.value.result.simulated, e.current) for e in own if e.value.kit_id)
    return Measured(proposal, found.simulated, _failed_at(own), evidence)


def _emissions(job: Job, site_id: str, station_id: str) -> Measured:
    found = station_emissions(job, site_id, station_id)
    own = [e for e in job.entries(EMISSIONS, site_id) if e.value.carrier.station == station_id]
    failed_at = _failed_at(own)
    if found.verdict is None and failed_at:
        reason = msg("It failed on a carrier that has since left the site. Test it again.")
        return Measured(Proposal(Verdict.CLARIFY, reason), False, failed_at)
    if found.verdict is None:
        return Measured(Proposal(None, msg("Optional, and not tested."), applies=False), False)
    evidence = _evidence((e.value.result.simulated, e.current) for e in own)
    return Measured(_proposal(found.verdict), found.simulated, failed_at, evidence)


def _evidence(measurements: Iterable[tuple[bool, bool]]) -> Evidence:
    """From whether each is simulated, and whether it counts."""
    evidence = Evidence.NONE
    for simulated, counts in measurements:
        if not simulated:
            evidence |= Evidence.REAL
        elif counts:
            evidence |= Evidence.SIMULATED
    return evidence


def _failed_at(own: Iterable[Entry[EirpRecord] | Entry[EmissionsRecord]]) -> datetime | None:
    return max((e.at for e in own if e.value.result.verdict is Verdict.FAIL), default=None)
