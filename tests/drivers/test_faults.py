"""No fault gives a wrong level or a hang, and the driver works again afterwards."""

from contextlib import suppress
from dataclasses import replace

import pytest

from bsfield_drivers import (
    BadReplyError,
    InstrumentError,
    LinkError,
    SettingsError,
    WrongInstrumentError,
    open_instrument,
)
from tests.drivers.bench import ANALYSERS, EVERY_MODEL, NBM, REQUEST, SCPI, SRM, eventually

FIELDFOX_CABLE = "[SENSe#:]AMPLitude:CORRection:CABLe[:STATe]"
TRUE_DB = pytest.approx(0, abs=0.3)
BINARY = sorted(set(SCPI) - {"siglent-ssa"})


def fully_checked(model):
    return "vxi11" if model == "rigol-dsa800" else "socket"


@pytest.mark.parametrize("model", EVERY_MODEL)
def test_after_a_drop_or_a_restart_the_reading_is_true_again(connect, model):
    bench = connect(model)
    for fault in ("drop", "restart"):
        bench.read()
        bench.fault(fault, 0)
        with pytest.raises(LinkError):
            bench.read()
        bench.recover()
        assert bench.error_db() == TRUE_DB


@pytest.mark.parametrize("model", ["rs-fsv", "anritsu-ms2720t", SRM, NBM])
def test_another_serial_number_after_a_reconnection_is_refused(connect, model):
    bench = connect(model)
    bench.fault("other-serial", 0)
    with pytest.raises(WrongInstrumentError, match="in place of"):
        bench.instrument.reconnect()
    sent = bench.sent_during(bench.instrument.close)
    assert set(sent) <= {"*IDN?", "REMOTE ON", "DEV_INFO?", "DEVICE_INFO?"}


@pytest.mark.parametrize("model", EVERY_MODEL)
def test_an_instrument_that_falls_mute_is_given_up_within_20_s(connect, impatience, model):
    bench = connect(model)
    bench.fault("mute")
    with impatience() as waits_s:
        with pytest.raises(LinkError):
            bench.read()
        bench.instrument.close()
    assert 0 < sum(waits_s) <= 20


@pytest.mark.parametrize("link", ["socket", "vxi11", "serial"])
def test_an_instrument_that_never_answers_is_given_up_within_20_s(simulate, impatience, link):
    simulator = simulate(link=link)
    simulator.command("SIM:FAULT mute")
    with impatience() as waits_s, pytest.raises(LinkError, match="did not answer"):
        open_instrument(simulator.resource)
    assert 0 < sum(waits_s) <= 20


@pytest.mark.parametrize("model", ["rs-fsv", "siglent-ssa", SRM])
def test_a_late_reply_never_answers_the_next_query(connect, impatience, model):
    bench = connect(model)
    bench.read()
    bench.fault("late-reply")
    with impatience(0.1), pytest.raises(LinkError):
        bench.read()
    with pytest.raises(LinkError, match="is down"):
        bench.read()
    bench.simulator.command("SIM:FAULT:CLEAR")
    bench.recover()
    assert bench.error_db() == TRUE_DB


@pytest.mark.parametrize("model", ["rs-fsv", "anritsu-ms2720t", "rigol-dsa800", "siglent-ssa", SRM])
def test_a_trace_cut_short_is_refused(connect, impatience, model):
    bench = connect(model)
    bench.read()
    bench.fault("short-block")
    with impatience(0.2), pytest.raises((BadReplyError, LinkError)):
        bench.read()
    bench.simulator.command("SIM:FAULT:CLEAR")
    bench.recover()
    assert bench.error_db() == TRUE_DB


def test_a_text_trace_that_is_always_cut_short_is_refused(connect):
    bench = connect("siglent-ssa")
    bench.fault("short-block", 100)
    with pytest.raises(BadReplyError):
        bench.read()


@pytest.mark.parametrize("model", BINARY)
def test_a_block_may_be_split_hold_a_line_feed_and_lack_its_own(connect, model):
    bench = connect(model)
    for fault in ("lf-in-block", "split-block", "no-lf"):
        bench.fault(fault)
        assert [bench.error_db(), bench.error_db()] == [TRUE_DB, TRUE_DB]


@pytest.mark.parametrize("model", EVERY_MODEL)
def test_nan_and_sentinel_levels_are_refused(connect, model):
    bench = connect(model)
    for fault in ("nan", "sentinel"):
        bench.read()
        bench.fault(fault)
        with pytest.raises(BadReplyError):
            bench.read()
        bench.recover()
    assert bench.error_db() == TRUE_DB


@pytest.mark.parametrize("model", ANALYSERS)
def test_a_snapped_rbw_is_read_back_so_the_power_stays_true(connect, model):
    bench = connect(model)
    bench.fault("snapped", "rbw")
    sweep = bench.read()
    assert sweep.settings.rbw_hz < 300e3
    assert bench.error_db(sweep) == TRUE_DB


@pytest.mark.parametrize("model", ANALYSERS)
def test_an_ignored_attenuation_is_read_back(connect, model):
    bench = connect(model)
    bench.fault("ignored", "attenuation")
    full_db = bench.instrument.capabilities.attenuations_db[-1]
    assert bench.read().settings.attenuation_db == full_db


@pytest.mark.parametrize("model", SCPI)
def test_a_key_pressed_on_the_front_panel_spoils_no_reading(connect, model):
    bench = connect(model, link=fully_checked(model))
    for key in ("rbw", "attenuation", "span", "detector", "trace-mode", "unit", "offset"):
        bench.read()
        bench.fault("front-panel", key)
        with pytest.raises(SettingsError, match="changed on the instrument"):
            bench.read()
        bench.instrument.prepare()
        assert bench.error_db() == TRUE_DB


@pytest.mark.parametrize("model", ["rs-fsv", "keysight-fieldfox", "anritsu-ms2720t", "rigol-rsa"])
def test_another_mode_is_left_for_the_measurement_and_put_back(connect, model):
    bench = connect(model, prepared=False)
    bench.fault("front-panel", "mode")
    bench.instrument.prepare()
    assert bench.error_db() == TRUE_DB
    bench.instrument.close()
    modes = {"INST ADEM", 'INST "CPM"', "INST:NSEL 2", "INST:SEL RTSA"}
    assert eventually(lambda: modes.intersection(bench.simulator.received))


@pytest.mark.parametrize(("model", "key"), [(SRM, "unit"), (SRM, "mode"), (NBM, "unit")])
def test_a_key_pressed_on_a_narda_meter_spoils_no_reading(connect, model, key):
    bench = connect(model)
    bench.read()
    bench.fault("front-panel", key)
    with pytest.raises(SettingsError):
        bench.read()
    bench.instrument.prepare()
    assert bench.error_db() == TRUE_DB


@pytest.mark.parametrize("model", SCPI)
def test_a_transducer_offset_or_unit_left_on_is_switched_off_and_told(connect, model):
    bench = connect(model, link=fully_checked(model), prepared=False)
    for fault, told in (("offset", "offset of"), ("unit", "unit was"), ("transducer", "had a")):
        bench.fault(fault)
        assert told in " ".join(map(str, bench.instrument.prepare()))
        assert bench.error_db() == TRUE_DB


@pytest.mark.parametrize("setting", ["offset", "unit", "transducer"])
def test_a_correction_that_will_not_go_off_is_refused(connect, setting):
    bench = connect(prepared=False)
    bench.fault(setting)
    bench.fault("ignored", setting)
    with pytest.raises(InstrumentError, match="Change it on the front panel"):
        bench.instrument.prepare()


def test_a_correction_that_cannot_be_asked_about_is_left_to_the_user(connect):
    (notice,) = connect("siglent-ssa", prepared=False).instrument.prepare()
    assert "Check on its screen" in str(notice)


def test_one_unanswered_correction_query_is_told_though_another_is_answered(connect, amend):
    amend("keysight-fieldfox", lambda table: table.remove(f"{FIELDFOX_CABLE}?"))
    (notice,) = connect("keysight-fieldfox", prepared=False).instrument.prepare()
    assert "(AMPL:CORR:CABL?). Check on its screen" in str(notice)


def test_an_fsv_is_refused_while_a_transducer_that_is_not_selected_stays_on(connect, amend):
    active = ["'PREAMP30'"]
    amend("rs-fsv", lambda table: table.add("CORRection:TRANsducer:ACTive?", lambda: active[0]))
    bench = connect(prepared=False)
    with pytest.raises(InstrumentError, match=r"keeps CORR:TRAN:ACT at PREAMP30.*front panel"):
        bench.instrument.prepare()
    with pytest.raises(SettingsError, match="not been set up"):
        bench.read()
    active[0] = "''"
    assert bench.instrument.prepare() == ()
    assert bench.error_db() == TRUE_DB


@pytest.mark.parametrize("model", SCPI)
def test_a_missing_rms_detector_is_told_by_prepare(connect, model):
    bench = connect(model, prepared=False)
    bench.fault("no-rms")
    with pytest.raises(InstrumentError, match="cannot be put on the RMS detector"):
        bench.instrument.prepare()


@pytest.mark.parametrize("model", ["rs-fsh", "keysight-fieldfox", "anritsu-ms2720t"])
def test_a_missing_licence_is_told_by_prepare(connect, impatience, model):
    bench = connect(model, prepared=False)
    bench.fault("no-licence")
    with impatience(unless="*IDN?") as waits_s, pytest.raises(InstrumentError, match="licence"):
        bench.instrument.prepare()
    assert sum(waits_s) <= 20


@pytest.mark.parametrize("model", [SRM, NBM])
def test_a_meter_that_refuses_its_commands_gives_its_error_code(connect, model):
    bench = connect(model, prepared=False)
    bench.fault("no-licence")
    with pytest.raises(InstrumentError, match="error code 401"):
        bench.instrument.prepare()


@pytest.mark.parametrize("model", ANALYSERS)
def test_overload_is_told_by_a_status_bit_or_else_not_denied(connect, model):
    bench = connect(model)
    sensitive = replace(REQUEST, attenuation_db=20)
    assert not bench.instrument.sweep(sensitive).overloaded
    bench.fault("overload")
    has_a_bit = model.startswith(("rs-", "keysight-xseries", SRM))
    assert bench.instrument.sweep(sensitive).overloaded is (True if has_a_bit else None)


def test_closing_after_a_drop_still_puts_the_settings_back(connect):
    bench = connect()
    bench.fault("drop", 0)
    with suppress(LinkError):
        bench.read()
    assert "INIT:CONT 1" in bench.sent_during(bench.instrument.close)
