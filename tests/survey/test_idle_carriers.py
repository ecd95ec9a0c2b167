"""An idle NR carrier is on the air for 0.7 % of the time, and must still be found."""

import re

import pytest

from benchmarks.scenes import site_of
from bsfield.model.findings import Code
from tests.survey.roofs import LTE_1800, roof

ONE_BEAM = {
    "technology": "NR",
    "traffic": "slots",
    "load": 0,
    "cells": [{"pci": 9, "beams_db": [0]}],
}
HIGH = {"name": "NR", "centre_mhz": 3465, "bandwidth_mhz": 90, "ssb_mhz": 3499.68} | ONE_BEAM
LOW = {"name": "NR", "centre_mhz": 793, "bandwidth_mhz": 20, "ssb_mhz": 798.15} | ONE_BEAM


def bursts_mhz(result):
    texts = [str(f.message) for f in result.findings if f.code == Code.UNLISTED]
    return [
        float(x) for text in texts if "bursts" in text for x in re.findall(r"([\d.]+) \(", text)
    ]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("model", "idle"), [("rs-fsv", HIGH), ("rs-fsv", LOW), ("anritsu-ms2720t", HIGH)]
)
def test_unlisted_idle_carrier_is_named_at_any_moment(connect, model, idle, seed):
    bench = connect(model, roof(0.002, LTE_1800, idle), site=site_of(roof(1, LTE_1800)), seed=seed)
    bench.simulator.command(f"SIM:WAIT {0.0067 * seed}")
    assert bursts_mhz(bench.hold(duration_s=1).result()) == [pytest.approx(idle["ssb_mhz"], abs=4)]


def test_idle_carrier_in_a_lower_band_stands_in_the_way_of_a_pass_that_its_limit_would_fail(
    connect,
):
    bench = connect(scene=roof(0.5, LTE_1800, LOW), site=site_of(roof(1, LTE_1800)))
    result = bench.hold().result()
    assert result.total_mw_cm2 < result.limit_mw_cm2
    assert result.verdict == "clarify"


def test_listed_idle_carriers_and_steady_narrow_ones_are_no_bursts(connect):
    gsm = {"name": "GSM", "technology": "GSM", "centre_mhz": 945, "bandwidth_mhz": 0.2}
    bench = connect(
        scene=roof(0.002, HIGH, LOW | {"name": "B"}, gsm),
        site=site_of(roof(1, HIGH, LOW | {"name": "B"})),
    )
    assert bursts_mhz(bench.hold(duration_s=2).result()) == []
