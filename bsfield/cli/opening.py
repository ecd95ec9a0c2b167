"""Opening a job that a verdict is to rest on, or that a measurement is to go into."""

from contextlib import ExitStack
from pathlib import Path

from bsfield.cli.output import tell
from bsfield.i18n import _
from bsfield.model.site import Site
from bsfield.store.chain import require_intact
from bsfield.store.job import Job


def intact_job(path: Path, *, create: bool = False) -> Job:
    with ExitStack() as stack:
        job = stack.enter_context(Job(path, create=create))
        require_intact(job)
        stack.pop_all()
    return job


def job_for(path: Path, site: Site) -> Job:
    """The site takes the place of the job's own, which is a loss where its file is out of date."""
    with ExitStack() as stack:
        job = stack.enter_context(intact_job(path, create=True))
        if site.id in job.site_ids():
            kept = _parts(site)
            if lost := [name for name in _parts(job.site(site.id)) if name not in kept]:
                text = _(
                    "This description of site {site} replaces the job's, and no longer lists: "
                    "{names}. If that is not meant, use the site file that does.",
                    site=site.id,
                    names=", ".join(name for _kind, name in lost),
                )
                tell(text)
        stack.pop_all()
    return job


def _parts(site: Site) -> list[tuple[str, str]]:
    return [
        *(("station", station.id) for station in site.all_stations()),
        *(("antenna", antenna.name) for antenna in site.antennas),
        *(("carrier", carrier.name) for carrier in site.carriers),
    ]
