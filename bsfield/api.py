"""The public Python API, as docs/api.md describes it. The rest of `bsfield` is private."""

from collections.abc import Callable, Sequence
from datetime import date
from os import PathLike
from pathlib import Path

from bsfield.errors import BsfieldError, InputError, InstrumentTrouble, InvalidKitError
from bsfield.i18n import msg
from bsfield.importers.descriptions import kit as _kits
from bsfield.importers.descriptions import site as _sites
from bsfield.importers.descriptions.fields import parse_fields
from bsfield.importers.traces import choose_trace, read_traces
from bsfield.inspection.exposure.measure import Recorder
from bsfield.inspection.exposure.verdict import site_exposure
from bsfield.inspection.verification import job as _verifying
from bsfield.inspection.verification.job import Verification
from bsfield.model import calibration
from bsfield.model.calibration import KitCheck
from bsfield.model.kit import Kit
from bsfield.model.point import CarrierResult, PointResult, Spot
from bsfield.model.site import Site
from bsfield.model.verdict import Verdict
from bsfield.reports import report
from bsfield.rules.exposure.density_limits import HOLD_S, PROBE_HEIGHT_M
from bsfield.rules.exposure.saved_traces import check_kit_for_traces, judge_traces
from bsfield.rules.exposure.trace_quality import missing_settings
from bsfield.store.chain import require_intact
from bsfield.store.job import Job
from bsfield.survey.events import TurnAntenna
from bsfield.survey.hold import Measurement
from bsfield.survey.session import Connection, Session

__all__ = [
    "BsfieldError",
    "CarrierResult",
    "InputError",
    "InstrumentTrouble",
    "InvalidKitError",
    "Kit",
    "KitCheck",
    "PointResult",
    "Site",
    "Verdict",
    "Verification",
    "analyse",
    "check_kit",
    "measure",
    "read_kit",
    "read_points",
    "read_site",
    "site_verdict",
    "verify",
    "write_report",
]

_File = str | PathLike[str]


def read_site(path: _File) -> Site:
    return _sites.read_site(Path(path))


def read_kit(path: _File) -> Kit:
    return _kits.read_kit(Path(path))


def check_kit(kit: Kit, site: Site | None = None, *, on: date | None = None) -> KitCheck:
    """The calibration dates (§8.6), and with a site, whether the tables cover its carriers."""
    return calibration.check_kit(kit, on or date.today(), site.carriers if site else ())


def measure(
    site: Site,
    kit: Kit,
    resource: str,
    point: str,
    job: _File,
    *,
    antenna: str | None = None,
    duration_s: float = HOLD_S,
    each_band: bool = False,
    three_axes: bool = False,
    driver: str | None = None,
    ask: Callable[[str], object] = input,
) -> PointResult:
    """Hold a test point, and keep it in the job. `ask` returns once its request is carried out."""
    ready = {"antenna": site.antenna_of_point(point, antenna), "height_m": PROBE_HEIGHT_M}
    spot = parse_fields(Spot, {"name": point}, ready=ready)
    with Session(Connection(resource, driver), site, kit) as session, Job(job, create=True) as kept:
        require_intact(kept)
        measurement = Measurement(
            session, spot, duration_s=duration_s, each_band=each_band, three_axes=three_axes
        )
        recorder = Recorder(kept, measurement)
        for event in recorder.run():
            if isinstance(event, TurnAntenna):
                ask(str(event.prompt))
        recorder.require_saved()
    return recorder.result


def analyse(files: Sequence[_File], site: Site, kit: Kit, *, on: date | None = None) -> PointResult:
    """Judge one point from saved traces, which must state their unit and RBW."""
    if not files or isinstance(files, str | PathLike):
        raise InputError(msg("Give a list of one or more trace files."))
    traces = [choose_trace(read_traces(Path(file)), None) for file in files]
    if missing := [message for trace in traces for message in missing_settings(trace)]:
        raise InputError(*missing)
    check = check_kit_for_traces(traces, site, kit, on, date.today())
    check.require_valid()
    return judge_traces(traces, site, kit, Spot(name=Path(files[0]).stem), warnings=check.warnings)


def read_points(job: _File, site_id: str) -> list[PointResult]:
    """The measurement that counts, of each of a site's test points."""
    with Job(job) as opened:
        return [point.result for point in site_exposure(opened, site_id).points]


def site_verdict(job: _File, site_id: str) -> Verdict:
    """On power density. It is `clarify` while an antenna lacks a point, whatever the points say."""
    with Job(job) as opened:
        require_intact(opened)
        return site_exposure(opened, site_id).verdict


def verify(job: _File, head: str | None = None) -> Verification:
    with Job(job) as opened:
        return _verifying.verify(opened, head)


def write_report(job: _File, out: _File) -> None:
    """The forms (.pdf), the workbook (.xlsx) or the table (.csv)."""
    with Job(job) as opened:
        report.write_report(opened, Path(out))
