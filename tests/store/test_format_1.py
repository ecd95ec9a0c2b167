"""Files of format version 1, as they were written. They must open in every later bsfield."""

import shutil
from pathlib import Path

import pytest

from bsfield.cli import main
from bsfield.importers.descriptions.kit import read_kit
from bsfield.importers.descriptions.site import read_site
from bsfield.inspection.checklist.verdict import station_sheet
from bsfield.inspection.exposure.verdict import site_exposure
from bsfield.inspection.lot.verdict import lot_state
from bsfield.inspection.verification.job import verify
from bsfield.model.checklist import Defects
from bsfield.store.job import Job

FOLDER = Path(__file__).parent / "fixtures" / "format-1"


@pytest.fixture
def job(tmp_path):
    with Job(shutil.copy(FOLDER / "job.bsjob", tmp_path)) as opened:
        yield opened


def test_every_result_still_follows_from_its_records(job):
    assert verify(job).problems == ()


def test_job_holds_what_was_measured_and_entered(job):
    """The simulated field was 0.02 mW/cm². P2 was a practice hold, and P3 a saved trace."""
    points = [point.result for point in site_exposure(job, "N001").points]
    assert [point.verdict for point in points] == ["pass", "clarify", "pass"]
    assert [point.total_mw_cm2 for point in points[:2]] == pytest.approx([0.02, 0.02], rel=0.1)
    assert station_sheet(job, "N001", "A").defects == Defects(0, 1)
    assert [station.listed.number for station in lot_state(job).sampled] == ["N001"]
    assert main(["report", str(job.path), "--out", str(job.path.with_suffix(".xlsx"))]) == 0


def test_site_and_kit_files_read_as_the_jobs_copies(job):
    site, kit = read_site(FOLDER / "site.toml"), read_kit(FOLDER / "kit.toml")
    assert (site.carriers[0].centre_hz, kit.equipment_error_db) == (1840e6, 0.5)
    assert (site, kit) == (job.site("N001"), job.kit("N001"))
