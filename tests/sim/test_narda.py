import numpy as np
import pytest

from tests.sim.support import DENSITY_MW_CM2, FIELD_V_M


def remote(connect, model):
    meter = connect(model)
    meter.query("REMOTE ON")
    return meter


def fields(meter, message):
    return [field.strip() for field in meter.query(message).split(",")]


@pytest.fixture
def srm(connect):
    meter = remote(connect, "narda-srm3006")
    assert fields(meter, "SPECTRUM_CONFIG 950e6,40e6,1e6,OFF,500,20")[-1] in ("0", "201")
    return meter


@pytest.fixture
def nbm(connect):
    return remote(connect, "narda-nbm550")


def test_srm_refuses_commands_until_it_is_in_remote(connect):
    srm = connect("narda-srm3006")
    replies = [srm.query(message) for message in ("MODE SPECTRUM", "remote on", "REMOTE?")]
    assert replies == ["\r410", "\r0", "\rON,0"]


@pytest.mark.parametrize(
    ("message", "code"),
    [
        ("UNIT dBm", "0"),
        ("SPECTRUM_CONFIG 950e6,40e6,1.1e6,OFF,500,20", "201"),
        ("NOTHING?", "401"),
        ("UNIT furlongs", "402"),
        ("SPECTRUM_CONFIG 950e6", "403"),
        ("SPECTRUM_CONFIG 9e9,40e6,1e6,OFF,500,20", "404"),
    ],
)
def test_srm_answers_every_command_with_its_code(srm, message, code):
    assert fields(srm, message) == [code]


def test_srm_gives_no_spectrum_in_another_mode(srm):
    srm.query("MODE SAFETY")
    assert fields(srm, "SPECTRUM? ACT") == ["411"]


def test_srm_identity_has_the_model_first_and_the_serial_third(srm):
    assert fields(srm, "DEV_INFO?")[:3:2] == ['"SRM-3006"', '"SIM0001"']


def test_srm_spectrum_sums_to_the_field_with_no_antenna_factor_to_apply(srm):
    reply = fields(srm, "SPECTRUM? ACT")
    start_hz, step_hz, values = float(reply[4]), float(reply[5]), np.array(reply[10:-1], float)
    assert (start_hz, reply[7:10], reply[-1]) == (930e6, ["ACT", "NO", str(len(values))], "0")
    assert np.sqrt(np.sum(values**2) * step_hz / 1.0645e6) == pytest.approx(FIELD_V_M, rel=0.02)


def test_srm_flags_a_field_above_its_measuring_range(srm):
    srm.query("SPECTRUM_CONFIG 950e6,40e6,1e6,OFF,500,1")
    assert fields(srm, "SPECTRUM? ACT")[8] == "YES"


def test_nbm_ends_replies_with_a_carriage_return_and_adds_no_code_to_a_query(connect):
    nbm = connect("narda-nbm550")
    nbm.write("REMOTE ON;REMOTE?")
    assert nbm.visa.read_bytes(7) == b"0;\rON;\r"


def test_nbm_answers_meas_with_a_lone_number_when_it_refuses(connect):
    assert fields(connect("narda-nbm550"), "MEAS?") == ["412"]


@pytest.mark.parametrize(("unit", "expected"), [("V/m", FIELD_V_M), ("W/m^2", 10 * DENSITY_MW_CM2)])
def test_nbm_reads_the_whole_field_whichever_way_it_is_turned(nbm, unit, expected):
    nbm.sim("SIM:PROB:AXIS Y")
    nbm.query(f"RESULT_UNIT {unit}")
    assert float(fields(nbm, "MEAS?")[0]) == pytest.approx(expected, rel=0.02)


def test_nbm_holds_its_maximum_until_it_is_reset(nbm):
    nbm.query("RESULT_TYPE MAX")
    nbm.sim("SIM:WAIT 1;:SIM:PROB:POS 10,20;:SIM:WAIT 1")
    held = float(fields(nbm, "MEAS?")[0])
    nbm.query("RESET_MAX")
    nbm.sim("SIM:WAIT 1")
    assert [held, float(fields(nbm, "MEAS?")[0])] == pytest.approx(
        [FIELD_V_M, FIELD_V_M / 2], rel=0.02
    )
