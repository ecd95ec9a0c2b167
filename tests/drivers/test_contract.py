"""What every driver promises, against its own persona."""

from dataclasses import replace
from pathlib import Path

import pytest
import pyvisa

from bsfield_drivers import DRIVERS, InstrumentError, LevelUnit, SettingsError, open_instrument
from tests.drivers.bench import (
    ANALYSERS,
    EVERY_MODEL,
    NBM,
    OTHER_REQUEST,
    REQUEST,
    SCPI,
    SRM,
    eventually,
)


def test_the_contract_covers_eleven_drivers_and_the_dsa800_profile():
    assert len(DRIVERS) == 11
    assert set(EVERY_MODEL) == {*DRIVERS, "rigol-dsa800"}


@pytest.mark.parametrize("model", EVERY_MODEL)
def test_a_reading_is_within_a_quarter_decibel_of_the_truth(connect, model):
    bench = connect(model)
    assert bench.instrument.driver == model.replace("dsa800", "rsa")
    assert bench.instrument.identity.simulated
    assert abs(bench.error_db()) < 0.25


@pytest.mark.parametrize("model", ANALYSERS)
def test_each_sweep_is_new_and_has_the_settings_asked_for(connect, model):
    analyser = connect(model).instrument
    requests = [REQUEST, OTHER_REQUEST, REQUEST, REQUEST]
    sweeps = [analyser.sweep(request) for request in requests]
    for request, sweep in zip(requests, sweeps, strict=True):
        used = sweep.settings
        assert (used.start_hz, used.stop_hz) == pytest.approx((request.start_hz, request.stop_hz))
        assert (used.rbw_hz, used.attenuation_db, used.detector) == (300e3, 30, "RMS")
        assert used.unit is (LevelUnit.DBUV_M if model == SRM else LevelUnit.DBM)
        assert used.points == len(sweep.levels)
        assert not sweep.overloaded
    assert len({sweep.levels.tobytes() for sweep in sweeps}) == 4


@pytest.mark.parametrize("model", ANALYSERS)
def test_the_whole_range_can_be_swept_at_full_attenuation(connect, model):
    analyser = connect(model).instrument
    can = analyser.capabilities
    wide = replace(REQUEST, start_hz=420e6, stop_hz=can.max_hz, rbw_hz=3e6, attenuation_db=99)
    used = analyser.sweep(wide).settings
    assert used.stop_hz == pytest.approx(can.max_hz)
    assert used.attenuation_db == can.attenuations_db[-1]
    with pytest.raises(InstrumentError, match="cannot sweep"):
        analyser.sweep(replace(wide, stop_hz=can.max_hz + 1e6))


@pytest.mark.parametrize("model", SCPI)
def test_the_preamplifier_leaves_the_attenuation_as_asked(connect, model):
    bench = connect(model)
    used = bench.instrument.sweep(replace(REQUEST, preamplifier=True)).settings
    assert (used.preamplifier, used.attenuation_db) == (True, 30)
    assert not bench.read().settings.preamplifier


@pytest.mark.parametrize("model", EVERY_MODEL)
def test_nothing_is_read_before_prepare_and_prepare_takes_no_sweep(connect, model):
    bench = connect(model, prepared=False)
    with pytest.raises(SettingsError):
        bench.read()
    messages = bench.sent_during(bench.instrument.prepare)
    commands = {command.strip(":") for message in messages for command in message.split(";")}
    assert commands.isdisjoint({"INIT", "INIT:IMM", "MEAS?", "SPECTRUM? ACT", "*RST"})


@pytest.mark.parametrize("model", EVERY_MODEL)
def test_closing_frees_the_front_panel(connect, model):
    bench = connect(model)
    bench.read()
    assert bench.simulator.command("SIM:LOC?") == "0"
    bench.instrument.close()
    assert eventually(lambda: bench.simulator.command("SIM:LOC?") == "1")


SETTINGS = ["FREQ:STAR?", "FREQ:STOP?", "BAND?", "BAND:VID?", "BAND:AUTO?", "INIT:CONT?", "FORM?"]
RS = ["DET?", "INP:ATT?", "INP:ATT:AUTO?", "DISP:TRAC:Y:RLEV:OFFS?", "UNIT:POW?", "SWE:TIME?"]
OTHERS = ["POW:RF:ATT?", "POW:RF:ATT:AUTO?", "DISP:WINDOW:TRAC:Y:RLEV?"]
OFFSET = "DISP:WINDOW:TRAC:Y:RLEV:OFFS?"
OWN_SETTINGS = {
    **dict.fromkeys(("rs-fsv", "rs-fsh", "rs-fph"), RS),
    "keysight-fieldfox": [*OTHERS, "DET:FUNC?", "POW:EXTG?", "AMPL:UNIT?", "SWE:ACQ:AUTO?"],
    "keysight-xseries": [*OTHERS, OFFSET, "DET:TRAC1?", "AVER:TYPE?", "SWE:POIN?"],
    "anritsu-ms2720t": [*OTHERS, OFFSET, "DET?", "UNIT:POW?", "SWE:TIME?"],
    "anritsu-ms2090a": [*OTHERS, OFFSET, "TRAC:DET?", "DISP:POIN?"],
    **dict.fromkeys(("rigol-rsa", "rigol-dsa800"), (*OTHERS, OFFSET, "DET?", "UNIT:POW?")),
    "siglent-ssa": [*OTHERS, OFFSET, "DET:TRAC1?", "AVER:TYPE?"],
}


def front_panel(simulator):
    """The settings, asked for without the driver."""
    model = simulator.model
    with pyvisa.ResourceManager("@py").open_resource(simulator.resource, timeout=10_000) as device:
        if model in SCPI:
            device.read_termination = device.write_termination = "\n"
            return {query: device.query(query) for query in (*SETTINGS, *OWN_SETTINGS[model])}
        device.read_termination = device.write_termination = ";"
        own = ("RESULT_TYPE?", "RESULT_UNIT?", "AUTO_ZERO?")
        queries = own if model == NBM else ("UNIT?", "SPECTRUM_CONFIG?")
        return {query: device.query(query) for query in ("REMOTE ON", *queries)}


@pytest.mark.parametrize("model", EVERY_MODEL)
def test_the_instrument_is_left_as_found(simulate, model):
    simulator = simulate(model, link="vxi11" if model in SCPI else "socket")
    simulator.command("SIM:FAULT offset;:SIM:FAULT unit")
    found = front_panel(simulator)
    with open_instrument(simulator.resource, driver=None if model in SCPI else model) as instrument:
        instrument.prepare()
        if model != NBM:
            instrument.sweep(REQUEST)
        assert front_panel(simulator) != found
    assert front_panel(simulator) == found


@pytest.mark.parametrize("model", EVERY_MODEL)
def test_the_position_is_taipei_where_there_is_a_receiver(connect, model):
    fix = connect(model).instrument.gps_fix()
    if model.startswith(("rs-fsh", "rs-fph", "keysight-fieldfox", "anritsu")):
        assert (fix.latitude_deg, fix.longitude_deg) == pytest.approx((25.0330, 121.5654))
    else:
        assert fix is None


@pytest.mark.parametrize("model", sorted(set(SCPI) - {"anritsu-ms2090a"}))
def test_a_sweep_takes_two_round_trips_at_most(connect, model):
    bench = connect(model, link="vxi11")
    for request in (REQUEST, OTHER_REQUEST):
        bench.instrument.sweep(request)
    round_trips = sum("?" in message for message in bench.sent_during(bench.read))
    assert round_trips == (1 if model.startswith(("rs-fsv", "rigol", "siglent")) else 2)


def test_the_manuals_example_runs(simulate, capsys):
    manual = (Path(__file__).parents[2] / "docs" / "drivers.md").read_text(encoding="utf-8")
    example = manual.partition("```python\n")[2].partition("```")[0]
    exec(example, {"resource": simulate().resource})
    rbw_hz, _, unit = capsys.readouterr().out.split()
    assert (rbw_hz, unit) == ("300000.0", "dBm")
