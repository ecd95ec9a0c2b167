"""The product and the simulator as programs of their own, as a user runs them. Linux only."""

import json
import re
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bsfield.rf.profiles import PROFILES
from bsfield_sim import Simulator

BSFIELD = (sys.executable, "-m", "bsfield")
SITE, KIT = PROFILES / "demo/site.toml", PROFILES / "demo/kit.toml"
SCENE = "roof-steady"


@contextmanager
def simulator(*options: str) -> Iterator[str]:
    """An FSV on the roof with 12 steady carriers, in real time unless told. Gives its address."""
    command = [*BSFIELD, "sim", "--scene", SCENE, *options]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        try:
            yield process.stdout.readline().decode().strip()
        finally:
            process.terminate()


def true_dbm(carrier: str) -> float:
    return float(Simulator(scene=SCENE).command(f'SIM:CARRier:POWer? "{carrier}"'))


@dataclass(frozen=True)
class Run:
    status: int
    output: str
    seconds: float
    peak_mb: float

    @property
    def json(self) -> dict[str, Any]:
        return json.loads(self.output)


def run(*command: object) -> Run:
    start_s, peak_mb = time.perf_counter(), 0.0
    words = list(map(str, command))
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        while True:
            # What `wait4` reports would count this process's own peak into the child's.
            status = Path(f"/proc/{process.pid}/status").read_text(encoding="utf-8")
            peak_mb = max(
                [peak_mb, *(int(kb) / 1e3 for kb in re.findall(r"VmHWM:\s*(\d+)", status))]
            )
            try:
                output, _errors = process.communicate(timeout=0.05)
            except subprocess.TimeoutExpired:
                continue
            return Run(process.returncode, output.decode(), time.perf_counter() - start_s, peak_mb)


def measure(resource: str, job: Path, *options: str) -> Run:
    where = ("--resource", resource, "--point", "P1", "--job", job)
    return run(*BSFIELD, "measure", SITE, "--kit", KIT, *where, "--json", *options)
