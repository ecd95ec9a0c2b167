"""The analyser's own noise, as a witness to a level that something has moved."""

from dataclasses import replace

import pytest

from benchmarks.departures import witness
from benchmarks.scenes import SPECTRUM_MODELS
from bsfield.home import home
from bsfield.model.verdict import Verdict
from bsfield.survey import events
from bsfield.survey.noise import levels_of
from tests.survey.roofs import JUST_OVER, blocking


def messages(result):
    return " ".join(str(finding.message) for finding in result.findings)


def test_the_floor_is_the_simulators_own_whatever_is_on_the_air(connect):
    levels = levels_of(connect(scene=JUST_OVER).session.sweeper.own_noise())
    assert [start_hz for start_hz, _db in levels] == [n * 500e6 for n in range(1, 10)]
    assert [level_db for _hz, level_db in levels] == pytest.approx([-150] * 9, abs=0.5)


@pytest.mark.parametrize("model", SPECTRUM_MODELS)
def test_another_roof_leaves_the_floor_and_a_hidden_gain_does_not(model):
    seen = witness(model, seed=1)
    assert seen.honest_db < 1
    assert seen.caught
    assert not seen.thought_to_lag


def test_a_correction_that_no_driver_knows_cannot_pass_a_point_over_the_limit(connect):
    connect().hold(duration_s=1)
    rig = connect(scene=JUST_OVER)
    rig.fault("hidden-gain", 0, -10)
    told = []
    result = rig.hold(lambda event: told.extend(getattr(event, "warnings", ()))).result()
    assert (result.verdict, blocking(result)) == (Verdict.CLARIFY, {"noise_fell"})
    assert "dB lower than on" in str(told[0])


def test_a_correction_that_comes_on_during_the_hold_is_seen_after_it(connect):
    rig = connect()

    def switch_on(event):
        if isinstance(event, events.Ranged):
            rig.fault("hidden-gain", 0, -6)

    assert "noise_fell" in blocking(rig.hold(switch_on, duration_s=2).result())


def test_once_the_cause_is_found_points_pass_again(connect):
    rig = connect()
    rig.hold(duration_s=1)
    rig.fault("hidden-gain")
    rig.hold(duration_s=1)
    rig.simulator.command("SIM:FAULT:CLEAR")
    result = rig.hold().result()
    assert (result.verdict, result.findings) == (Verdict.PASS, ())


@pytest.mark.parametrize(("gain_db", "codes"), [(-3, set()), (3, set()), (6, {"noise_rose"})])
def test_drift_is_borne_and_a_rise_only_warns(connect, gain_db, codes):
    rig = connect()
    rig.hold(duration_s=1)
    rig.fault("hidden-gain", 0, gain_db)
    result = rig.hold(duration_s=1).result()
    assert {finding.code for finding in result.findings} == {"short_hold", *codes}


def test_a_floor_below_what_is_possible_is_doubted_at_first_sight_and_not_learnt(connect):
    rig = connect()
    rig.fault("hidden-gain", 0, -20)  # −170 dBm in one hertz
    assert "lower than is possible" in messages(rig.hold(duration_s=1).result())
    rig.simulator.command("SIM:FAULT:CLEAR")
    assert not rig.hold(duration_s=1).result().has("noise_rose")


def test_a_table_that_lowers_one_stretch_only_is_seen(connect):
    sweeper = connect().session.sweeper
    seen = sweeper.witness()
    levels_db = seen.capture.levels_db
    levels_db[abs(seen.capture.spectrum.frequencies_hz - 1850e6) < 100e6] -= 8
    lowered = replace(seen.capture, levels=(levels_db * 100).astype("<i2").tobytes())
    changes_db = sweeper.noise.witness(lowered).changes_db
    assert [start_hz for start_hz, change_db in changes_db.items() if change_db < -4] == [1500e6]


def test_each_instrument_has_a_floor_of_its_own(connect):
    connect("keysight-fieldfox").hold(duration_s=1)  # 13 dB noisier, with the same serial number
    assert not connect().hold(duration_s=1).result().has("noise_fell")


def test_a_damaged_memory_is_told_and_learnt_anew(connect):
    connect().hold(duration_s=1)
    (file,) = (home() / "noise").iterdir()
    file.write_bytes(b"\xff{")
    told = []
    connect().hold(lambda event: told.extend(getattr(event, "warnings", ())), duration_s=1)
    assert "cannot be read, so it is learnt anew" in str(told[0])


def test_a_folder_that_cannot_be_written_costs_no_measurement(connect, tmp_path):
    (tmp_path / "file").touch()
    rig = connect(folder=tmp_path / "file")
    assert rig.hold(duration_s=1).result().total_mw_cm2
    rig.fault("hidden-gain")
    assert "noise_fell" in blocking(rig.hold(duration_s=1).result())
