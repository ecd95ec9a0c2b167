"""A simulated radio of 40 W, measured over the socket at its port and over the air."""

import math
from datetime import date

import pytest

from bsfield.errors import InputError, InstrumentTrouble, InvalidKitError
from bsfield.model.eirp import AtPort, Feed, OverAir
from bsfield.survey.plan import overview_span
from bsfield.survey.session import Connection, Session
from bsfield.survey.transmitter.carrier_power import ready_for_port, sweep_for_eirp
from bsfield.survey.transmitter.emissions import sweep_emissions
from bsfield.survey.transmitter.outcome import eirp_of, emissions_of
from bsfield_sim import Simulator
from tests.rule_sets import RULES
from tests.transmitter import (
    TODAY,
    carrier_at,
    codes,
    hookup_with,
    kit_with,
    on_bench,
    scene_of,
    setup_for,
    site_of,
)

LTE, NR = carrier_at(), carrier_at(3380, 80, "NR")
TDD = {"downlink_fraction": 0.743}
ANALYSERS = ["rs-fsv", "keysight-fieldfox", "anritsu-ms2720t"]
IN_THE_BEAM = OverAir(
    distance_m=10, antenna_size_m=0.5, main_beam=True, full_load=True, both_polarisations=True
)


def port(**hookup):
    return AtPort(hookup=hookup_with(**hookup), feed=Feed(gain_dbi=15))


def eirp(session, stated, progress=lambda _share: None):
    (carrier,) = session.site.carriers
    sweeps = sweep_for_eirp(session, session.site, carrier, stated, progress)
    return eirp_of(RULES, sweeps, stated, session.site, carrier, session.kit)


def emissions(session, domain="mask", progress=lambda _share: None, **options):
    setup = setup_for(domain, *session.site.carriers, kit=session.kit, **options)
    return emissions_of(sweep_emissions(session, setup, progress), setup)


def untested(result):
    return [(round(u.low_hz / 1e6), round(u.high_hz / 1e6), u.obstacle) for u in result.untested]


@pytest.mark.parametrize("model", ANALYSERS)
def test_port_power_is_the_radios_40_w(model):
    with on_bench(LTE, model, through_cable=True) as (_simulator, session):
        result = eirp(session, port(through_cable=True))
    assert result.transmitter_dbm == pytest.approx(46.02, abs=0.2)
    assert result.judged_dbm == pytest.approx(46.02 + 15 - 5.56, abs=0.2)
    assert (result.verdict, result.simulated, result.has("uneven")) == ("pass", True, False)


def test_tdd_port_power_is_that_while_it_sends():
    with on_bench(NR, sent=TDD) as (_simulator, session):
        result = eirp(session, port(**TDD))
    assert result.transmitter_dbm == pytest.approx(46.02, abs=0.15)
    assert (result.verdict, result.has("uneven")) == ("pass", False)


def test_carrier_narrower_than_the_site_says_is_judged_as_dense_as_it_is():
    with on_bench(LTE, sent={"bandwidth_mhz": 10}) as (_simulator, session):
        result = eirp(session, port())
    assert (result.judged_dbm, result.verdict) == (pytest.approx(61.02 - 2.55, abs=0.15), "fail")


def test_unsafe_attenuator_is_refused_before_any_sweep():
    with on_bench(LTE, "rs-fsh") as (simulator, session):
        before = simulator.received
        with pytest.raises(InputError, match="Do not connect it"):
            eirp(session, port(attenuator_db=30))
        assert simulator.received == before


def test_analyser_is_at_full_attenuation_for_connecting_and_for_disconnecting():
    with on_bench(LTE) as (simulator, session):

        def attenuation():
            parts = ";".join(simulator.received).split(";")
            return [part.split()[-1] for part in parts if "ATT " in part][-1]

        session.sweeper.quick(overview_span(session.sweeper.capabilities).request(0))
        assert attenuation() == "0"
        ready_for_port(session, session.site, [LTE], hookup_with())
        assert attenuation() == "70"
        eirp(session, port())
        assert attenuation() == "70"


def test_forgotten_attenuator_stops_the_test_at_full_attenuation():
    with (
        on_bench(LTE, "rs-fsh", attenuator_db=10) as (_simulator, session),
        pytest.raises(InstrumentTrouble, match="Switch the radio's output off now"),
    ):
        eirp(session, port())


@pytest.mark.parametrize(
    ("command", "code"),
    [("SIM:PORT:ATT 50", "below_setting"), ("SIM:CARR:STAT C,OFF", "below_noise")],
)
def test_wrong_attenuator_or_silent_radio_passes_nothing(command, code):
    with on_bench(LTE) as (simulator, session):
        simulator.command(command)
        for result in (eirp(session, port()), emissions(session)):
            assert (result.verdict, code in codes(result)) == ("clarify", True)


def test_overload_that_begins_after_ranging_and_sets_no_flag_passes_nothing():
    with on_bench(LTE, "rs-fsh") as (simulator, session):

        def block(_share):
            simulator.command("SIM:FAULT overload-silent")

        power = eirp(session, port(), block)
        simulator.command("SIM:FAULT:CLEAR")
        mask = emissions(session, progress=block)
    assert (power.verdict, "overload" in codes(power)) == ("clarify", True)
    assert (mask.verdict, mask.worst) == ("clarify", None)
    assert {part.obstacle for part in mask.untested} == {"overload"}


def test_kit_that_ran_out_since_the_session_began_does_not_measure():
    with on_bench(LTE) as (_simulator, session):
        analyser = session.kit.analyser.model_copy(update={"due": date(2026, 5, 31)})
        session.kit = session.kit.model_copy(update={"analyser": analyser})
        for test in (lambda: eirp(session, IN_THE_BEAM), lambda: emissions(session)):
            with pytest.raises(InvalidKitError):
                test()


def test_field_meter_and_short_analyser_are_refused_at_a_port():
    with (
        on_bench(LTE, "narda-srm3006") as (_simulator, session),
        pytest.raises(InputError, match="field meter"),
    ):
        eirp(session, port())
    with on_bench(LTE) as (_simulator, session), pytest.raises(InstrumentTrouble, match="reach"):
        ready_for_port(session, session.site, [carrier_at(28000, 400, "NR")], hookup_with())


@pytest.mark.parametrize("model", ["rs-fsh", "narda-srm3006"])
def test_eirp_over_the_air_is_10_w_into_10_dbi(model):
    with on_bench(LTE, model, at_port=False, power_w=10) as (_simulator, session):
        result = eirp(session, IN_THE_BEAM)
    assert (result.eirp_dbm, result.verdict) == (pytest.approx(50, abs=0.25), "pass")


def test_traffic_over_the_air_belies_the_word_of_full_load():
    bursty = {"traffic": "bursty", "load": 0.3}
    with on_bench(LTE, at_port=False, sent=bursty) as (_simulator, session):
        assert codes(eirp(session, IN_THE_BEAM)) == {"unsteady"}


@pytest.mark.parametrize(
    ("carrier", "tdd"), [(LTE, {}), (carrier_at(768), {}), (NR, TDD)], ids=["B3", "B28", "n78"]
)
def test_clean_transmitter_passes_its_mask_and_the_faulty_one_is_10_db_over(carrier, tdd):
    with on_bench(carrier, sent=tdd) as (simulator, session):
        clean = emissions(session, **tdd)
        simulator.command("SIM:PORT:TRAN FAULTY")
        faulty = emissions(session, **tdd)
    assert (clean.verdict, clean.untested, faulty.verdict, faulty.untested) == (
        "pass",
        (),
        "fail",
        (),
    )
    # Its shoulders are at −4 dBm in 100 kHz where the mask has fallen to −14.
    assert faulty.worst.margin_db == pytest.approx(-10, abs=0.4)
    offset_hz = abs(faulty.worst.frequency_hz - carrier.centre_hz) - carrier.bandwidth_hz / 2
    assert offset_hz == pytest.approx(5.05e6, abs=0.3e6)


@pytest.mark.parametrize("model", ANALYSERS[1:])
def test_handheld_finds_the_shoulders(model):
    with on_bench(LTE, model, transmitter="faulty") as (_simulator, session):
        result = emissions(session)
    assert (result.verdict, result.worst.margin_db) == ("fail", pytest.approx(-10, abs=0.6))


def test_spurious_domain_beyond_the_analyser_is_not_tested_and_a_spur_fails():
    with on_bench(LTE) as (simulator, session):
        clean = emissions(session, "spurious")
        simulator.command("SIM:PORT:TRAN FAULTY")
        faulty = emissions(session, "spurious")
    assert (clean.verdict, untested(clean)) == ("clarify", [(7000, 12750, "out_of_reach")])
    assert faulty.verdict == "fail"
    assert faulty.worst.frequency_hz == pytest.approx(0.8 * 1840e6, abs=0.5e6)
    assert faulty.worst.level_dbm == pytest.approx(-3, abs=0.15)


def test_analysers_noise_above_the_limit_is_not_tested():
    # Behind 90 dB, −150 dBm/Hz is 0 dBm in 1 MHz and −10 dBm in 100 kHz.
    with on_bench(LTE, attenuator_db=90) as (_simulator, session):
        result = emissions(session, attenuator_db=90)
    assert result.verdict == "clarify"
    assert {part.obstacle for part in result.untested} == {"noise"}
    assert [segment.worst for segment in result.segments[:2]] == [None, None]


def test_radio_that_stops_half_way_does_not_pass_the_rest():
    with on_bench(LTE) as (simulator, session):
        result = emissions(session, progress=lambda _: simulator.command("SIM:CARR:STAT C,OFF"))
    assert (result.verdict, "below_setting" in codes(result)) == ("clarify", True)


def test_stopped_test_keeps_what_it_swept_and_cannot_pass():
    with on_bench(LTE) as (_simulator, session):
        result = emissions(session, progress=lambda _share: session.stop.set())
    assert (result.verdict, codes(result)) == ("clarify", {"cut_short", "not_tested"})
    assert result.segments[0].worst is not None


def test_analyser_that_is_lost_half_way_leaves_a_result_that_cannot_pass():
    with on_bench(LTE) as (simulator, session):
        result = eirp(session, port(), lambda _share: simulator.command("SIM:FAULT no-rms"))
    assert (codes(result), result.has("trouble")) == ({"cut_short"}, True)
    assert result.transmitter_dbm == pytest.approx(46.02, abs=0.2)


def test_tolerance_comes_from_the_kit():
    with on_bench(LTE, kit=kit_with(error_db=1), power_w=63.1) as (_simulator, session):
        assert eirp(session, port(set_dbm=48)).on_tolerance


def test_strong_neighbour_stays_out_of_a_carrier_over_the_air():
    """The neighbour has 25 dB more power, and no guard channel."""
    neighbour = carrier_at(1852.5, 5).model_copy(update={"name": "neighbour"})
    scene = scene_of(LTE, at_port=False)
    (weak,) = scene.carriers
    strong = {"name": "neighbour", "centre_mhz": 1852.5, "bandwidth_mhz": 5, "offset_db": 0}
    carriers = (weak.model_copy(update={"offset_db": -25}), weak.model_copy(update=strong))
    site = site_of(LTE, neighbour)
    with (
        Simulator("rs-fsv", scene.model_copy(update={"carriers": carriers}), speed=math.inf) as sim,
        Session(Connection(sim.resource), site, kit_with(), lambda: TODAY) as session,
    ):
        sweeps = sweep_for_eirp(session, site, LTE, IN_THE_BEAM)
        true_dbm = float(sim.command(f"SIM:CARRIER:POWER? {weak.name}"))
    result = eirp_of(RULES, sweeps, IN_THE_BEAM, site, LTE, session.kit)
    assert result.terms[0].value_db == pytest.approx(true_dbm, abs=0.5)
