import pytest

from tests.reports import jobs
from tests.reports.reading import print_pdf


@pytest.fixture
def job(tmp_path):
    with jobs.new_job(tmp_path / "job.bsjob") as opened:
        yield opened


@pytest.fixture
def measured(job):
    """One point of the small site, with both carriers at −20 dBm."""
    jobs.add_point(job, jobs.small_site(), jobs.spot())
    return job


@pytest.fixture(scope="session")
def crowded(tmp_path_factory):
    with jobs.crowded_job(tmp_path_factory.mktemp("crowded") / "job.bsjob", 2) as opened:
        yield opened


@pytest.fixture
def forms(job):
    """Prints the forms alone, and gives their pages."""
    return lambda **options: print_pdf(job, annex=False, **options)
