"""However a file is damaged, it is read into something sound or refused with a message."""

import random
from contextlib import suppress

import numpy as np
import pytest

from bsfield.errors import InputError
from bsfield.importers.descriptions.kit import read_kit
from bsfield.importers.descriptions.site import read_site
from bsfield.importers.readings import read_readings
from bsfield.importers.tables import read_table
from bsfield.importers.traces import choose_trace, read_traces
from tests.importers.damage import damaged
from tests.importers.formats import KIT, READINGS, SITE, TABLES, TRACES

pytestmark = pytest.mark.filterwarnings("error")
ROUNDS = 60


def check_traces(path):
    traces = read_traces(path)
    for trace in (*traces, choose_trace(traces)):
        assert len(trace.frequencies_hz) == len(trace.levels) > 1
        assert np.all(np.diff(trace.frequencies_hz) > 0)
        assert np.isfinite([*trace.levels, *trace.frequencies_hz, trace.offset_db]).all()


def check_table(path):
    curve = read_table(path).curve
    assert len(curve.frequencies_hz) == len(curve.values_db) > 1
    assert np.all(np.diff(curve.frequencies_hz) > 0)
    assert np.isfinite(curve.values_db).all()


def check_readings(path):
    assert all(-200 <= reading.power_dbm <= 50 for reading in read_readings(path))


def check_site(path):
    assert read_site(path).id


def check_kit(path):
    assert read_kit(path).antennas


CASES = {
    **{name: (text, check_traces) for name, text in TRACES.items()},
    **{name: (text, check_table) for name, text in TABLES.items()},
    "readings": (READINGS, check_readings),
    "site": (SITE, check_site),
    "kit": (KIT, check_kit),
}


@pytest.mark.parametrize("name", CASES)
def test_no_damaged_file_ends_in_a_traceback(file, name):
    file(TABLES["af"], "af.csv")
    (text, check), rng = CASES[name], random.Random(name)
    for _round in range(ROUNDS):
        with suppress(InputError):
            check(file(damaged(text.encode(), rng)))


@pytest.mark.parametrize("name", CASES)
def test_no_file_of_another_kind_ends_in_a_traceback(file, name):
    path = file(CASES[name][0])
    for check in (check_traces, check_table, check_readings, check_site, check_kit):
        with suppress(InputError):
            check(path)


def test_no_damaged_workbook_ends_in_a_traceback(file, workbook):
    data = workbook([line.split(",") for line in READINGS.splitlines()]).read_bytes()
    rng = random.Random(1)
    for _round in range(20):
        with suppress(InputError):
            check_readings(file(damaged(data, rng)))
