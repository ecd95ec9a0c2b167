"""No fault may end in a false pass, a hang or a lost point."""

import pytest

from benchmarks.scenes import SPOT
from bsfield.model.verdict import Verdict
from bsfield.survey import events
from bsfield.survey.hold import Measurement
from bsfield_drivers.clocks import SystemClock
from tests.survey.roofs import JUST_OVER, blocking, reads_true

HOLD_S = 12


def hold_with(rig, name, argument="", duration_s=HOLD_S, after_s=3):
    """The fault strikes in mid-hold."""

    def inject(event):
        if isinstance(event, events.Ranged) and not injected:
            injected.append(rig.fault(name, after_s, argument))

    injected = []
    return rig.hold(inject, duration_s=duration_s)


@pytest.mark.parametrize(
    ("name", "argument", "leaves_gap"),
    [
        ("drop", 5, True),
        ("restart", 20, True),
        ("short-block", "", True),
        ("split-block", 7, False),
        ("lf-in-block", "", False),
        ("no-lf", "", False),
        ("nan", 2, True),
        ("sentinel", "", True),
        ("stale", 2, True),
        ("transducer", -10, True),
        ("offset", -10, True),
        ("unit", "dbuv", True),
        ("front-panel", "rbw", None),
        ("front-panel", "span", None),
        ("front-panel", "attenuation", None),
        ("front-panel", "detector", True),
        ("front-panel", "trace-mode", True),
        ("snapped", "rbw", None),
        ("snapped", "points", None),
    ],
)
def test_hold_overcomes_the_fault_and_reads_true(connect, name, argument, leaves_gap):
    measurement = hold_with(connect(timeout_s=0.3), name, argument)
    result = measurement.result()
    assert reads_true(result)
    assert blocking(result) == {"short_hold"}
    assert result.duration_s >= HOLD_S
    assert leaves_gap in (None, result.has("gap"))


@pytest.mark.parametrize("model", ["rs-fsh", "anritsu-ms2720t", "narda-srm3006", "narda-nbm550"])
def test_restart_is_made_up_on_other_families(connect, model):
    rig = connect(model)
    rig.fault("restart", 2.5, 10)
    result = rig.hold(duration_s=5).result()
    assert reads_true(result)
    assert result.duration_s >= 5


def test_lost_time_is_in_the_record_and_made_up(connect):
    rig = connect()
    measurement = hold_with(rig, "drop", 15, duration_s=60)
    (gap,) = measurement.tally.gaps
    assert (gap.after_s, gap.lost_s) == pytest.approx((3, 16), abs=2)
    assert rig.now_s() > 75
    assert measurement.result().verdict is Verdict.PASS


def test_late_reply_is_never_taken_for_a_later_answer(connect):
    result = hold_with(connect(timeout_s=0.2), "late-reply", 1).result()
    assert reads_true(result)
    assert result.duration_s >= HOLD_S


@pytest.mark.parametrize("name", ["transducer", "offset"])
def test_correction_left_on_is_switched_off(connect, name):
    rig = connect(scene=JUST_OVER)
    rig.fault(name, 0, -10)
    assert rig.hold(duration_s=3).result().verdict is Verdict.FAIL


@pytest.mark.parametrize(("name", "argument"), [("other-serial", 1), ("stale", ""), ("nan", 1000)])
def test_incurable_trouble_ends_the_hold_with_what_was_held(connect, name, argument):
    result = hold_with(connect(patience_s=5), name, argument).result()
    assert {"cut_short", "instrument_trouble"} <= blocking(result)
    assert reads_true(result)


def test_analyser_that_never_comes_back_ends_the_hold(connect):
    rig = connect(patience_s=5)

    def unplug(event):
        if isinstance(event, events.Swept) and event.span == 1:
            rig.simulator.stop()

    result = rig.hold(unplug).result()
    assert {"cut_short", "instrument_trouble"} <= blocking(result)
    assert reads_true(result)


@pytest.mark.parametrize("setting", ["span", "rbw", "points", "attenuation"])
def test_setting_that_is_ignored_gives_no_pass(connect, setting):
    rig = connect(scene=JUST_OVER)
    rig.fault("ignored", 0, setting)
    assert rig.hold().result().verdict is not Verdict.PASS


@pytest.mark.parametrize("model", ["rs-fsv", "rs-fsh"])
@pytest.mark.parametrize("name", ["overload", "overload-silent"])
def test_overload_starts_the_hold_again_with_more_attenuation(connect, model, name):
    measurement = hold_with(connect(model), name)
    result = measurement.result()
    assert result.has("restarted")
    assert blocking(result) == {"short_hold"}
    assert reads_true(result)
    assert result.duration_s >= HOLD_S


@pytest.mark.parametrize("name", ["overload-incurable", "overload-silent-incurable"])
def test_overload_that_attenuation_cannot_cure_gives_no_pass(connect, name):
    assert "overload" in blocking(hold_with(connect("rs-fsh"), name).result())


def test_cable_off_gives_no_pass(connect):
    rig = connect()
    rig.fault("cable-off")
    result = rig.hold().result()
    assert (result.verdict, blocking(result)) == (Verdict.CLARIFY, {"nothing_above_noise"})


def test_cable_that_comes_off_in_mid_hold_gives_no_pass(connect):
    assert "signal_lost" in blocking(hold_with(connect(), "cable-off").result())


class JumpingClock(SystemClock):
    jumped_s = 0.0

    def now_s(self):
        return super().now_s() + self.jumped_s


@pytest.mark.parametrize("jump_s", [3600, -3600])
def test_sleep_or_clock_jump_neither_shortens_nor_stalls_the_hold(connect, jump_s):
    clock = JumpingClock()
    rig = connect(clock=clock, speed=1)
    measurement = Measurement(rig.session, SPOT, duration_s=1.2)
    for event in measurement.run():
        if isinstance(event, events.Swept):
            clock.jumped_s = jump_s
    result = measurement.result()
    assert result.has("gap")
    assert result.sweeps >= 2
    assert 1.2 <= result.duration_s < 10
