"""Judge a test point from saved traces."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path

from bsfield.errors import InputError
from bsfield.inspection.jobs import Warn, job_for, rules_for
from bsfield.model.calibration import KitCheck
from bsfield.model.kit import Kit
from bsfield.model.point import PointResult, Spot
from bsfield.model.site import Site
from bsfield.rf.trace import Trace
from bsfield.rules.exposure.saved_traces import check_kit_for_traces, judge_traces
from bsfield.rules.exposure.trace_quality import missing_settings
from bsfield.store.job import Job
from bsfield.store.kinds.points import ON_AIR, POINT, RESULT, TRACE, Basis, Imported, OnAir


def analyse_traces(
    traces: Sequence[Trace],
    site: Site,
    kit: Kit,
    spot: Spot,
    *,
    on: date | None = None,
    on_air: Sequence[str] = (),
    job: Path | None = None,
    warn: Warn = id,
) -> tuple[PointResult, KitCheck]:
    """The kit is checked for `on`, else for the traces' own days, else for today."""
    vouched = [site.carrier(name).name for name in on_air]
    if missing := [message for trace in traces for message in missing_settings(trace)]:
        raise InputError(*missing)
    check = check_kit_for_traces(traces, site, kit, on, date.today())
    check.require_valid()
    result = judge_traces(
        rules_for(job), traces, site, kit, spot, warnings=check.warnings, on_air=vouched
    )
    if job is not None:
        with job_for(job, site, warn) as opened:
            imported = Imported(spot, check.on, check.warnings)
            add_imported(opened, site, kit, imported, traces, result, vouched)
    return result, check


def add_imported(
    job: Job,
    site: Site,
    kit: Kit,
    imported: Imported,
    traces: Sequence[Trace],
    result: PointResult,
    on_air: Sequence[str] = (),
) -> None:
    basis = Basis(job.put_site(site), job.put_kit(kit, site.id), imported=imported)
    opening = job.successor(POINT, site.id, imported.spot.name, basis)
    point_id = opening.digest().hex()
    records = [opening, *(job.record(TRACE, site.id, point_id, trace) for trace in traces)]
    if on_air:
        records.append(job.record(ON_AIR, site.id, point_id, OnAir(tuple(on_air))))
    job.journal.append([*records, job.record(RESULT, site.id, point_id, result)])
