from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bsfield.model.kit import Chain
from bsfield.rules.exposure import carriers as arithmetic
from tests.model.make import antenna, carrier, kit, spectrum
from tests.rule_sets import RULES

BLANK = arithmetic.unmeasured(RULES, carrier(1840))


def over_floor(trace, one):
    floor_per_hz = trace.floor_per_hz(arithmetic.surroundings(one.interval), [one.interval])
    return arithmetic.over_floor(trace, one, floor_per_hz)


def counted_mw(trace, carriers):
    own = arithmetic.own_spectrum(carriers)
    return [arithmetic.counted_power(trace, c, own[c.name]) for c in carriers]


def test_power_is_converted_with_the_antenna_factor_and_the_cable_loss():
    result = arithmetic.converted(BLANK, -20, Chain(30, 2), counted_share=0.5)
    assert (result.power_dbm, result.field_dbuv_m, result.limit_mw_cm2) == (-20, 119, 0.9)
    assert result.density_mw_cm2 == pytest.approx(2.107e-4, rel=1e-4)
    assert result.counted_mw_cm2 == pytest.approx(2.107e-4 / 2, rel=1e-4)
    assert arithmetic.density_of(0.01, Chain(30, 2)) == pytest.approx(2.107e-4, rel=1e-4)


def test_75_ohm_chain_adds_108_75_db():
    assert arithmetic.converted(BLANK, -20, Chain(30, 2, 75)).field_dbuv_m == 120.75


def test_field_strength_gets_no_antenna_factor_again():
    chain = arithmetic.chain_for(kit(), carrier(1840), reads_field=True)
    result = arithmetic.converted(BLANK, 120, chain)
    assert (result.field_v_m, result.power_dbm, result.antenna_factor_db) == (1, None, None)
    assert arithmetic.density_of(1e12, chain) == pytest.approx(1 / 3770)


def test_power_beyond_the_tables_is_never_taken_for_field_strength():
    with pytest.raises(ValueError, match="not checked"):
        arithmetic.chain_for(kit(antennas=[antenna(high_hz=1e9)]), carrier(1840), reads_field=False)


def test_carrier_that_two_stations_list_counts_once():
    twins = [carrier(950, name="A"), carrier(950, name="B")]
    assert counted_mw(spectrum(900, 1000, [(950, 20, 1.0)]), twins) == pytest.approx([1, 0])


def test_carrier_inside_a_whole_band_keeps_its_own_power():
    trace = spectrum(900, 1000, [(935, 10, 1.0), (950, 20, 4.0)])
    assert counted_mw(trace, [carrier(945, 30), carrier(935, 10)]) == pytest.approx([4, 1])


def test_carrier_that_was_not_measured_takes_no_spectrum_from_one_that_was():
    own = arithmetic.own_spectrum([carrier(945, 30), carrier(935, 10)], lambda c: c.name == "C945")
    assert own == {"C945": [(930e6, 960e6)]}


@given(st.lists(st.tuples(st.integers(920, 980), st.sampled_from([2, 10, 20])), max_size=8))
def test_overlapping_carriers_count_each_megahertz_exactly_once(channels):
    carriers = [carrier(*channel, name=str(n)) for n, channel in enumerate(channels)]
    megahertz = {f for centre, w in channels for f in range(centre - w // 2, centre + w // 2)}
    one_mw_a_megahertz = spectrum(900, 1000, [(950, 100, 100.0)])
    assert sum(counted_mw(one_mw_a_megahertz, carriers)) == pytest.approx(len(megahertz))


@pytest.mark.parametrize(("times_the_noise", "clear"), [(0, False), (0.9, False), (1.1, True)])
def test_carrier_is_clear_of_the_noise_from_3_db_above_it(times_the_noise, clear):
    noise_in_20_mhz = 1e-9 * 20 / 0.265
    trace = spectrum(900, 1000, [(950, 20, times_the_noise * noise_in_20_mhz)])
    assert (over_floor(trace, carrier(950)) >= arithmetic.CLEAR_OF_NOISE) == clear


def test_neighbour_that_leaks_over_the_edge_does_not_lift_a_dead_carrier():
    assert over_floor(spectrum(900, 1000, [(932, 20, 1.0)]), carrier(950)) == pytest.approx(1)


def test_with_no_floor_in_sight_no_carrier_is_clear():
    assert over_floor(spectrum(940, 960, [(950, 20, 1.0)]), carrier(950)) == 0


@pytest.mark.parametrize("width_mhz", [0.2, 1.4, 5, 20])
@pytest.mark.parametrize("averaged", [1, 4, 30])
def test_ragged_noise_of_a_loose_cable_is_no_carrier(width_mhz, averaged):
    rng, level = np.random.default_rng(averaged), spectrum(900, 1000)
    traces = (replace(level, powers=rng.gamma(averaged, size=400)) for _ in range(100))
    one = carrier(950, width_mhz)
    assert max(over_floor(trace, one) for trace in traces) < arithmetic.CLEAR_OF_NOISE


def test_carrier_10_db_up_is_clear_in_the_most_ragged_trace():
    rng, level = np.random.default_rng(0), spectrum(900, 1000, [(950, 20, 10e-9 * 20 / 0.265)])
    traces = (replace(level, powers=level.powers * rng.exponential(size=400)) for _ in range(50))
    assert min(over_floor(trace, carrier(950)) for trace in traces) > arithmetic.CLEAR_OF_NOISE
