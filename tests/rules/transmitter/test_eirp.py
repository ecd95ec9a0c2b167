"""§5.2.1, against hand calculations."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bsfield.errors import InputError
from bsfield.model.eirp import AtPort, Feed, Feeder, FromSetting, OverAir, PowerTable, ReadDirectly
from bsfield.model.hookup import CarrierLevel
from bsfield.rf.bands import Technology
from bsfield.rules.transmitter.eirp import (
    Emitter,
    actual_power_dbm,
    judge_stated,
    occupied_width_hz,
)
from bsfield.rules.transmitter.over_air import far_field_m, judge_air
from bsfield.rules.transmitter.port import check_input, judge_port
from tests.rule_sets import RULES
from tests.transmitter import carrier_at, codes, hookup_with, kit_with, site_of

LTE_20 = Emitter(Technology.LTE, 20e6)
UMTS = carrier_at(2140, 5, "UMTS")


def read(eirp_dbm, emitter=None):
    return judge_stated(RULES, ReadDirectly(eirp_dbm=eirp_dbm), emitter or Emitter())


def fed(set_dbm, *feeders, emitter=None, table=None, **feed):
    feed = Feed(**{"gain_dbi": 17} | feed, feeders=feeders)
    return judge_stated(
        RULES, FromSetting(set_dbm=set_dbm, feed=feed, table=table), emitter or Emitter()
    )


def level(db, **changes):
    return CarrierLevel(**{"strongest_db": db, "weakest_db": db} | changes)


def at_port(seen, carrier=UMTS, gain_dbi=10, error_db=0, **hookup):
    stated = AtPort(hookup=hookup_with(**{"set_dbm": 46} | hookup), feed=Feed(gain_dbi=gain_dbi))
    return judge_port(RULES, stated, seen, site_of(carrier), carrier, kit_with(error_db))


def over_air(seen, carrier=UMTS, **changes):
    usual = {"distance_m": 100, "antenna_size_m": 1, "main_beam": True, "full_load": True}
    stated = OverAir(**usual | {"both_polarisations": True} | changes)
    return judge_air(RULES, stated, seen, site_of(carrier), carrier, kit_with())


def test_eirp_is_transmitter_less_connectors_and_feeder_plus_gain():
    feeder = Feeder(loss_db_per_100m=6, length_m=30, connector_loss_db=0.1, connectors=4)
    result = fed(43, feeder)
    assert result.eirp_dbm == pytest.approx(43 - 0.4 - 1.8 + 17)
    assert (result.transmitter_dbm, result.gain_dbi, result.feeder) == (43, 17, feeder)


def test_feeder_with_least_loss_counts_with_its_connectors():
    short = Feeder(loss_db_per_100m=6, length_m=10, connector_loss_db=0.5, connectors=4)
    long = Feeder(loss_db_per_100m=6, length_m=30, connector_loss_db=0.1, connectors=2)
    assert fed(40, short, long).eirp_dbm == fed(40, long, short).eirp_dbm == pytest.approx(55)


def test_four_ports_add_6_db():
    assert fed(30, ports=4).eirp_dbm == pytest.approx(53.02, abs=0.005)


@pytest.mark.parametrize(("eirp_dbm", "verdict"), [(56.99, "pass"), (57, "pass"), (57.001, "fail")])
def test_limit_of_57_dbm_includes_itself(eirp_dbm, verdict):
    assert read(eirp_dbm).verdict == verdict


def test_sum_that_is_57_on_paper_passes_in_floating_point():
    feeder = Feeder(connector_loss_db=0.1, connectors=3)
    assert fed(40.1, feeder, gain_dbi=17.2).verdict == "pass"


@pytest.mark.parametrize(("eirp_dbm", "verdict"), [(62.56, "pass"), (62.57, "fail")])
def test_lte_in_20_mhz_is_judged_5_56_db_lower(eirp_dbm, verdict):
    result = read(eirp_dbm, LTE_20)
    assert (result.eirp_dbm, result.verdict) == (eirp_dbm, verdict)
    assert result.has("only_in_5_mhz") == (verdict == "pass")


def test_no_remark_where_the_whole_carrier_is_within_the_limit():
    assert not read(57, LTE_20).findings


@pytest.mark.parametrize(
    ("technology", "mhz", "lower_db"),
    [
        ("LTE", 1.4, 0),
        ("LTE", 5, 0),
        ("LTE", 10, 2.55),
        ("LTE", 15, 4.31),
        ("NR", 80, 11.94),
        ("NR", 100, 12.93),
        ("NR", 400, 18.81),
        ("UMTS", 5, 0),
        (None, 20, 0),
        ("LTE", 25, 0),
    ],
)
def test_share_in_5_mhz_follows_the_occupied_width(technology, mhz, lower_db):
    result = read(50, Emitter(technology and Technology(technology), mhz * 1e6))
    assert result.judged_dbm == pytest.approx(50 - lower_db, abs=0.01)


def test_of_two_subcarrier_spacings_the_stricter_counts():
    assert occupied_width_hz(Emitter(Technology.NR, 20e6)) == 18.36e6
    assert occupied_width_hz(Emitter(Technology.NR, 100e6, 28e9)) == 95.04e6


@pytest.mark.parametrize(("eirp_dbm", "exempt"), [(43.01, True), (43.02, False), (48, False)])
def test_exemption_at_20_w_looks_at_the_whole_carrier(eirp_dbm, exempt):
    assert read(eirp_dbm, LTE_20).exempt is exempt


@pytest.mark.parametrize(("set_dbm", "verdict"), [(26, "pass"), (25.9, "clarify")])
def test_reference_signals_power_does_not_pass_for_the_carriers(set_dbm, verdict):
    result = fed(set_dbm, emitter=Emitter(rated_dbm=46))
    assert (result.verdict, result.exempt) == (verdict, verdict == "pass")


@pytest.mark.parametrize(("eirp_dbm", "verdict"), [(36, "pass"), (35.9, "clarify")])
def test_reference_signals_eirp_does_not_pass_for_the_carriers(eirp_dbm, verdict):
    assert read(eirp_dbm, Emitter(rated_dbm=46)).verdict == verdict


TABLE = PowerTable((40, 43, 46.02), (40.2, 43.6, 46.52), "t.csv")


def test_table_is_interpolated_and_can_turn_a_pass_into_a_fail():
    assert actual_power_dbm(TABLE, 41.5) == pytest.approx(41.9)
    assert (fed(40).verdict, fed(40, table=TABLE).verdict) == ("pass", "fail")


@pytest.mark.parametrize("set_dbm", [39.9, 46.1])
def test_table_is_not_extrapolated(set_dbm):
    with pytest.raises(InputError, match=r"t.csv covers settings of 40.00 to 46.02"):
        actual_power_dbm(TABLE, set_dbm)


@given(st.floats(0, 60), st.floats(0, 20), st.sampled_from([1.4, 3, 5, 10, 15, 20]))
def test_more_power_never_gives_a_better_verdict(set_dbm, more_db, mhz):
    emitter = Emitter(Technology.LTE, mhz * 1e6)
    weak, strong = fed(set_dbm, emitter=emitter), fed(set_dbm + more_db, emitter=emitter)
    assert weak.verdict.severity <= strong.verdict.severity
    assert weak.judged_dbm <= weak.eirp_dbm == pytest.approx(sum(t.value_db for t in weak.terms))


@pytest.mark.parametrize(("attenuator_db", "safe"), [(36, True), (35.9, False)])
def test_input_is_safe_with_10_db_for_the_peaks(attenuator_db, safe):
    hookup = hookup_with(set_dbm=46, attenuator_db=attenuator_db)
    assert check_input(hookup, Emitter(), safe_input_dbm=20).safe is safe


def test_safe_input_allows_for_the_radios_maximum_and_for_every_carrier():
    hookup = hookup_with(set_dbm=40, attenuator_db=30)
    assert check_input(hookup, Emitter(), 20).safe
    assert not check_input(hookup, Emitter(), 20, carriers=2).safe
    with pytest.raises(InputError, match=r"Do not connect it.*36 dB or more, rated 40 W"):
        check_input(hookup, Emitter(rated_dbm=46), 20).require_safe()


def test_port_reading_gets_back_its_attenuator_cable_and_tdd_gaps():
    carrier = carrier_at(3380, 80, "NR")
    result = at_port(level(1), carrier, through_cable=True, downlink_fraction=0.5)
    assert result.transmitter_dbm == pytest.approx(1 + 40 + 2 + 3.01, abs=0.005)


def test_tdd_carrier_needs_its_downlink_fraction():
    with pytest.raises(InputError, match="downlink fraction"):
        at_port(level(6), carrier_at(2595, 20))


@pytest.mark.parametrize(
    ("reading_dbm", "gain_dbi", "blocking"),
    [
        (4, 10, set()),
        (3.9, 10, {"below_setting"}),
        (5, 11, set()),
        (5, 11.1, {"rests_on_shortfall"}),
        (5.5, 11.4, set()),
    ],
)
def test_no_pass_rests_on_a_port_that_reads_below_its_setting(reading_dbm, gain_dbi, blocking):
    result = at_port(level(reading_dbm), gain_dbi=gain_dbi)
    assert (codes(result), result.verdict) == (blocking, "clarify" if blocking else "pass")


@pytest.mark.parametrize(("weakest_dbm", "verdict"), [(4.5, "pass"), (4.4, "clarify")])
def test_carrier_that_moves_was_not_at_full_load(weakest_dbm, verdict):
    assert at_port(level(6, weakest_db=weakest_dbm)).verdict == verdict


@pytest.mark.parametrize(("gain_dbi", "verdict"), [(12, "pass"), (12.01, "fail")])
def test_equipment_error_is_added_to_the_limit_of_a_measurement(gain_dbi, verdict):
    result = at_port(level(6), gain_dbi=gain_dbi, error_db=1)
    assert (result.verdict, result.on_tolerance) == (verdict, verdict == "pass")


def test_uneven_carrier_is_judged_in_its_strongest_5_mhz():
    result = at_port(level(6, densest_share=0.5), carrier_at(), gain_dbi=15)
    assert (result.judged_dbm, result.verdict) == (pytest.approx(57.99, abs=0.005), "fail")


def test_one_volt_a_metre_at_100_m_is_333_w():
    # 120 dBµV/m, less 107, 40 dB/m and 2 dB of cable; (1 × 100)² / 30 W is 55.23 dBm.
    assert over_air(level(-29)).eirp_dbm == pytest.approx(55.23, abs=0.005)
    assert over_air(level(120, reads_field=True)).eirp_dbm == pytest.approx(55.23, abs=0.005)


def test_single_polarisation_gets_half_of_the_power():
    assert over_air(level(-29), both_polarisations=False).verdict == "fail"


def test_far_field_begins_at_2_d_squared_over_the_wavelength():
    assert far_field_m(1.5, 2997.92458e6) == pytest.approx(45)


@pytest.mark.parametrize(
    ("changes", "blocking"),
    [
        ({"distance_m": 14.3}, set()),
        ({"distance_m": 14.2}, {"near_field"}),
        ({"antenna_size_m": None, "distance_m": 104.1}, set()),
        ({"antenna_size_m": None, "distance_m": 104}, {"near_field"}),
        ({"main_beam": False}, {"not_main_beam"}),
        ({"full_load": False}, {"not_full_load"}),
        ({"expected_dbm": 61.2}, set()),
        ({"expected_dbm": 61.3}, {"below_declared"}),
    ],
)
def test_whatever_reads_low_over_the_air_cannot_pass(changes, blocking):
    result = over_air(level(-29), **changes)
    assert (codes(result), result.verdict) == (blocking, "clarify" if blocking else "pass")


def test_excess_in_the_near_field_fails_all_the_same_but_noise_does_not():
    assert over_air(level(0), distance_m=5).verdict == "fail"
    assert over_air(level(0, in_noise=True)).verdict == "clarify"
