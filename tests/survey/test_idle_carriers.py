"""An idle NR carrier is on the air for 0.7 % of the time, and must still be found."""

import re

import pytest

from benchmarks.scenes import site_of
from bsfield.model.findings import Code
from bsfield.survey.scan import scan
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


def test_scan_names_technology_and_cell_where_the_spectrum_cannot(connect):
    busy_nr = {"name": "n1", "technology": "NR", "centre_mhz": 2140, "bandwidth_mhz": 20}
    weak = LTE_1800 | {"offset_db": -25, "cells": [{"pci": 77}]}
    scene = roof(0.1, weak, busy_nr | {"cells": [{"pci": 600}]}, HIGH)
    lte, nr, idle = scan(connect(scene=scene).session)
    assert [(one.carrier.technology, one.carrier.cells) for one in (lte, nr, idle)] == [
        ("LTE", (77,)),
        ("NR", (600,)),
        ("NR", (9,)),
    ]
    assert lte.level_db < nr.level_db - 20
    assert (idle.level_db, idle.carrier.ssb_hz) == (None, 3499.68e6)


@pytest.mark.parametrize("load", [0, 0.02, 0.3])
def test_scan_gives_a_quiet_carrier_its_licensed_block_and_not_splinters(connect, load):
    scene = roof(0.01, LOW | {"name": "B", "load": load}, HIGH | {"load": load})
    found = [one.carrier for one in scan(connect("anritsu-ms2720t", scene).session)]
    assert [(c.technology, c.interval, c.cells) for c in found] == [
        ("NR", (783e6, 803e6), None),
        ("NR", (3420e6, 3510e6), None),
    ]
