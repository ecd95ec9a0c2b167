import math

import pytest

from bsfield_sim import Simulator
from tests.sim.support import CARRIER_DBM, DENSITY_MW_CM2, free_space


def power_dbm(scene, *commands):
    simulator = Simulator(scene=scene)
    for command in commands:
        simulator.command(command)
    return float(simulator.command('SIM:CARR:POW? "C"'))


def test_boresight_density_is_eirp_over_the_sphere():
    answer = Simulator(scene=free_space()).command('SIM:CARR:DENS? "C"')
    assert float(answer) == pytest.approx(DENSITY_MW_CM2, rel=1e-4)


@pytest.mark.parametrize(
    ("antenna", "move", "change_db"),
    [
        pytest.param({}, "10,10", 0, id="on boresight"),
        pytest.param({}, "10,20", -6.021, id="twice as far"),
        pytest.param({"azimuth_deg": 32.5}, "10,10", -3, id="half the beam width aside"),
        pytest.param({"azimuth_deg": 327.5}, "10,10", -3, id="the other side of north"),
        pytest.param({"azimuth_deg": 90}, "20,0", 0, id="east is 90 degrees"),
        pytest.param({"tilt_deg": 7}, "10,10", -3, id="half the beam width above"),
        pytest.param({"height_m": 7.6, "tilt_deg": 36.87}, "10,8", 0, id="tilt points down"),
        pytest.param({"tilt_deg": 60}, "10,10", -20, id="side lobes"),
        pytest.param({}, "10,-10", -25, id="behind"),
        pytest.param({"feeder_loss_db": 1.5}, "10,10", -1.5, id="feeder"),
    ],
)
def test_input_power_follows_distance_and_pattern(antenna, move, change_db):
    level_dbm = power_dbm(free_space(antenna=antenna), f"SIM:PROB:POS {move}")
    assert level_dbm == pytest.approx(CARRIER_DBM + change_db, abs=0.005)


@pytest.mark.parametrize(("wavelengths", "sign"), [(2, -1), (1.5, +1)])
def test_floor_ray_subtracts_at_whole_wavelengths_and_adds_at_halves(wavelengths, sign):
    mirrored_m = math.hypot(10, 3.2)
    centre_mhz = 299.792458 * wavelengths / (mirrored_m - 10)
    scene = free_space(
        antenna={"side_lobe_db": 0},
        carrier={"centre_mhz": centre_mhz, "bandwidth_mhz": 0.2},
        roof={"floor_reflection": 0.5},
    )
    expected_db = 20 * math.log10(1 + sign * 0.5 * 10 / mirrored_m)
    assert power_dbm(scene) == pytest.approx(CARRIER_DBM + expected_db, abs=0.005)


def test_no_reflection_comes_from_beyond_the_edge_of_the_roof():
    scene = free_space(antenna={"side_lobe_db": 0}, roof={"floor_reflection": 1, "depth_m": 4})
    assert power_dbm(scene) == pytest.approx(CARRIER_DBM, abs=0.005)


def test_field_lies_across_the_ray_and_its_axes_add_up():
    x, y, z = (power_dbm(free_space(), f"SIM:PROB:AXIS {axis}") for axis in "XYZ")
    assert [x, z] == pytest.approx([CARRIER_DBM - 3.01] * 2, abs=0.005)
    assert y == -300


def test_antenna_factor_is_interpolated_in_decibels():
    probe = {"x_m": 10, "y_m": 10, "antenna_factor": [[900, 30], [1100, 50]]}
    scene = free_space(probe=probe | {"cable_loss": [[30, 2]]})
    assert power_dbm(scene) == pytest.approx(CARRIER_DBM + 5, abs=0.005)


def test_carrier_that_is_switched_off_brings_nothing():
    assert power_dbm(free_space(), 'SIM:CARR:STAT "C",OFF') == -300
