"""Time and memory of a lot's report, for samples of 13 and of 125 stations.

Each sampled station has three one-minute holds of four carriers, its EIRP and a checklist entry.
The holds are taken once from the simulator, and recorded again for each station. Each file is
written by `bsfield report` in a process of its own, start-up included. Needs Linux or macOS.

    python benchmarks/lot_report.py
"""

from __future__ import annotations

import math
import os
import re
import subprocess
import sys
import time
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

from tests.rule_sets import RULES

SAMPLES = (13, 125)
SUFFIXES = (".pdf", ".xlsx")


@dataclass(frozen=True)
class Cost:
    stations: int
    """In the sample."""
    lot_size: int
    suffix: str
    seconds: float
    cpu_seconds: float
    peak_mb: float
    file_mb: float


def measure() -> list[Cost]:
    from bsfield.model.lot import Level
    from bsfield.rules.sampling import sampling_plan

    costs = []
    with TemporaryDirectory() as name, patch.dict(os.environ, BSFIELD_HOME=name):
        template = Path(name, "one.bsjob")
        _measure_one_site(template)
        for stations in SAMPLES:
            size = next(
                n for n in count(1) if sampling_plan(RULES, n, Level.NORMAL).sample == stations
            )
            job = Path(name, f"{stations}.bsjob")
            _make_lot(job, size, template)
            for suffix in SUFFIXES:
                out, start_s = job.with_suffix(suffix), time.perf_counter()
                said = subprocess.check_output([sys.executable, __file__, job, out], text=True)
                cpu_s, peak_mb = map(float, said.splitlines()[-1].split())
                seconds, file_mb = time.perf_counter() - start_s, out.stat().st_size / 1e6
                costs.append(Cost(stations, size, suffix, seconds, cpu_s, peak_mb, file_mb))
    return costs


def _measure_one_site(path: Path) -> None:
    from bsfield.cli.demo import practice_on
    from bsfield.inspection.exposure.measure import Recorder
    from bsfield.store.job import Job
    from bsfield.survey.hold import Measurement
    from bsfield.survey.practice import spot_at, walk_to_strongest
    from bsfield.survey.session import Connection, Session
    from bsfield_sim import Simulator

    with Simulator(speed=math.inf) as simulator, Job(path, create=True) as job:
        practice = practice_on(simulator)
        site = practice.site.model_copy(update={"carriers": practice.site.carriers[:4]})
        with Session(Connection(simulator.resource), site, practice.kit) as session:
            for number, antenna in enumerate(site.antennas, 1):
                spot = spot_at(
                    RULES, f"P{number}", antenna, walk_to_strongest(session, practice, antenna)
                )
                list(Recorder(job, Measurement(session, spot)).run())


def _make_lot(path: Path, size: int, template: Path) -> None:
    from dataclasses import replace

    from bsfield.cli.options import POINT
    from bsfield.inspection.checklist.entries import Checklist
    from bsfield.inspection.lot.entries import draw, listed_site, start_lot
    from bsfield.inspection.lot.verdict import lot_state
    from bsfield.inspection.transmitter.eirp import add_stated_eirp
    from bsfield.model.checklist import Item
    from bsfield.model.eirp import ReadDirectly
    from bsfield.model.facts import LightningFacts
    from bsfield.model.lot import Application, ListedStation
    from bsfield.store.job import Job

    listed = [
        ListedStation(number=f"N{n:05}", name=f"第{n}站", address=f"示範路{n}號")
        for n in range(size)
    ]
    with Job(template) as one, Job(path, create=True) as job:
        start_lot(job, Application(applicant="示範電信"), listed)
        draw(job, "benchmark")
        roof = one.site(one.site_ids()[0])
        kit = one.kit(roof.id)
        assert kit
        for sampled in lot_state(job).sampled:
            named = listed_site(sampled.listed, "示範電信")
            site = roof.model_copy(update={"id": named.id, "stations": named.stations})
            copies = {"site_id": job.put_site(site), "kit_id": job.put_kit(kit, site.id)}
            for point in one.entries(POINT):
                point_id = job.add(POINT, site.id, point.subject, replace(point.value, **copies))
                rows = one.journal.rows(subject=point.id)
                job.journal.append(replace(r.record, site=site.id, subject=point_id) for r in rows)
            for carrier in site.carriers:
                add_stated_eirp(job, site, carrier, ReadDirectly(eirp_dbm=56))
            checklist = Checklist(job, site.id, "A")
            checklist.state_facts(Item.LIGHTNING, LightningFacts(own_protection=True))
            checklist.accept_proposals()


def _report_and_tell(job: str, out: str) -> None:
    import resource

    from bsfield.cli import main

    if status := main(["report", job, "--out", out]):
        sys.exit(status)
    peak_bytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    # Linux counts the parent's peak into that figure.
    if sys.platform == "linux":
        text = Path("/proc/self/status").read_text(encoding="ascii")
        peak_bytes = 1024 * int(re.findall(r"VmHWM:\s*(\d+)", text)[0])
    print(time.process_time(), peak_bytes / 1e6)


def main() -> None:
    print(
        "| Sample | Lot | File | Time (s) | CPU (s) | CPU a station (s) | Peak (MB) | Size (MB) |"
    )
    print("|---|---|---|---|---|---|---|---|")
    for c in measure():
        times = f"{c.seconds:.1f} | {c.cpu_seconds:.1f} | {c.cpu_seconds / c.stations:.2f}"
        sizes = f"{c.peak_mb:.0f} | {c.file_mb:.2f}"
        print(f"| {c.stations} | {c.lot_size} | {c.suffix} | {times} | {sizes} |")


if __name__ == "__main__":
    _report_and_tell(*sys.argv[1:]) if sys.argv[1:] else main()
