"""By hand: 10 dBm + 107 + 32 dB/m + 1 dB is 150 dBµV/m, 31.62 V/m, 1000 / 3770 = 0.2653 mW/cm²."""

import pytest

from bsfield.model.point import Reading
from bsfield.rules.exposure.readings import assess_readings
from tests.rule_sets import RULES


def reading(point="P1", station="A", mhz=1840, power_dbm=10):
    return Reading(point, station, mhz * 1e6, power_dbm, 32, 1)


def test_stations_are_converted_first_and_then_added():
    (result,) = assess_readings(RULES, [reading(), reading(station="B", mhz=2140)])
    assert result.total_mw_cm2 == pytest.approx(2000 / 3770)
    assert (result.limit_mw_cm2, result.verdict, result.findings) == (0.9, "pass", ())


def test_a_weak_700_carrier_still_sets_the_limit():
    (result,) = assess_readings(
        RULES, [reading(), reading(mhz=2140), reading(mhz=768, power_dbm=-90)]
    )
    assert (result.limit_mw_cm2, result.verdict) == (0.35, "fail")


def test_a_band_read_at_another_point_sets_the_limit_and_is_missed_aloud():
    first, second = assess_readings(RULES, [reading(mhz=768), reading("P2"), reading()])
    assert [len(first.carriers), len(second.carriers)] == [2, 1]
    assert second.limit_mw_cm2 == 0.35
    assert [f.code for f in second.findings] == ["read_elsewhere", "limit_from_other_point"]
    assert "768 MHz" in str(second.findings[0].message)


def test_two_rows_at_one_frequency_are_added_aloud():
    (result,) = assess_readings(RULES, [reading(), reading(station="B")])
    assert result.total_mw_cm2 == pytest.approx(2000 / 3770)
    assert result.has("repeated_frequency")


def test_a_pass_through_the_equipment_error_is_marked():
    """0.5305 against 0.45, which 1 dB raises to 0.5665."""
    rows = [reading(mhz=945), reading()]
    assert assess_readings(RULES, rows)[0].verdict == "fail"
    assert assess_readings(RULES, rows, 1.0)[0].on_tolerance
