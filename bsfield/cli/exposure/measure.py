"""`bsfield measure`"""

from pathlib import Path
from typing import Annotated

import typer

from bsfield.cli import options
from bsfield.cli.exposure.point_output import carriers_named, point_json, print_point, spot_from
from bsfield.cli.exposure.progress import follow
from bsfield.cli.failures import BAD_INPUT, INSTRUMENT_TROUBLE
from bsfield.cli.opening import job_for
from bsfield.cli.output import exit_status, print_json, tell
from bsfield.errors import InputError
from bsfield.i18n import N_
from bsfield.importers.descriptions.kit import read_kit
from bsfield.importers.descriptions.site import read_site
from bsfield.inspection.exposure.measure import Recorder
from bsfield.rf.units import DURATION_S
from bsfield.rules.exposure.density_limits import HOLD_S, PROBE_HEIGHT_M
from bsfield.survey.hold import LONGEST_HOLD_S, Measurement
from bsfield.survey.session import Connection, Session


def measure(
    site_file: Annotated[Path, typer.Argument(metavar="SITE", help=N_("The site file."))],
    kit_file: options.KitFile,
    resource: options.Resource,
    point: Annotated[str, options.POINT],
    job: Annotated[Path, options.POINT_JOB],
    duration: Annotated[
        str, typer.Option(metavar="SECONDS", help=N_("60 or 360. Less is for practice."))
    ] = f"{HOLD_S:g}",
    each_band: Annotated[
        bool, typer.Option("--each-band", help=N_("Give every band a full hold of its own."))
    ] = False,
    three_axes: Annotated[
        bool, typer.Option("--three-axes", help=N_("Hold X, Y and Z in turn, and add them."))
    ] = False,
    antenna: options.Antenna = None,
    distance: options.Distance = None,
    bearing: options.Bearing = None,
    height: Annotated[str, options.HEIGHT] = f"{PROBE_HEIGHT_M:g}",
    note: options.Note = "",
    on_air: options.OnAir = None,
    driver: options.Driver = None,
    backend: options.Backend = "@py",
    profiles: options.Profiles = None,
    as_json: options.Json = False,
) -> int:
    site, kit = read_site(site_file), read_kit(kit_file)
    site.require_carriers()
    spot = spot_from(
        site, point, antenna, distance=distance, bearing=bearing, height=height, note=note
    )
    vouched = carriers_named(site, on_air)
    duration_s = options.quantity("--duration", duration, DURATION_S, (0.1, LONGEST_HOLD_S))
    connection = Connection(resource, driver, backend, tuple(profiles or ()))
    with Session(connection, site, kit) as session, job_for(job, site) as opened:
        measurement = Measurement(
            session, spot, duration_s=duration_s, each_band=each_band, three_axes=three_axes
        )
        recorder = Recorder(opened, measurement, vouched)
        follow(session, recorder)
        finished = measurement.tally.finished
        trouble = finished.trouble if finished else ()
        status = INSTRUMENT_TROUBLE if trouble else exit_status(recorder.result.verdict)
        try:
            recorder.require_saved()
        except InputError as error:
            status, trouble = BAD_INPUT, (*trouble, *error.messages)
    if as_json:
        failure = {"error": "\n".join(map(str, trouble))} if trouble else {}
        print_json(point_json(recorder.result) | failure)
    else:
        print_point(recorder.result)
    for message in trouble:
        tell(message)
    return status
