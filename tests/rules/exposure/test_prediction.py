import math

import numpy as np
import pytest

from bsfield.importers.patterns import read_pattern
from bsfield.model.site import Roof, Sector, Site, Structure, rectangle
from bsfield.rf.geometry import place_from
from bsfield.rules.exposure.prediction import field_map, hot_spot, prediction_findings
from bsfield_sim import Scene, Simulator
from tests.importers.formats import pattern
from tests.model.make import codes, judged, measured
from tests.rule_sets import RULES

ROOF = Roof(outline=rectangle(40, 40))


def sector(**keys):
    mast = {"name": "S", "x_m": 20, "y_m": 20, "height_m": 4.6, "azimuth_deg": 90, "tilt_deg": 10}
    return Sector(**mast | {"eirp_dbm": 60} | keys)


def test_narrow_beam_is_strongest_where_it_comes_down_to_1_6_m():
    spot = hot_spot(RULES, sector(tilt_deg=36.87, vertical_beamwidth_deg=5), ROOF)
    assert (spot.distance_m, spot.bearing_deg) == (pytest.approx(4, rel=0.02), 90)
    # 1 kW over a sphere of 5 m.
    assert spot.density_mw_cm2 == pytest.approx(1e6 / (4 * math.pi * 500**2), rel=0.02)


def test_beam_that_clears_the_roof_leaves_the_side_lobes_under_the_mast():
    spot = hot_spot(RULES, sector(height_m=11.6, tilt_deg=0, vertical_beamwidth_deg=6), ROOF)
    assert spot.distance_m < 1
    assert spot.density_mw_cm2 == pytest.approx(1e3 / (4 * math.pi * 1000**2), rel=0.01)


def test_place_is_on_the_roof_and_not_in_the_water_tower():
    tower = Structure(name="T", x_m=24, y_m=18, width_m=16, depth_m=4, height_m=3)
    narrow = Roof(outline=rectangle(30, 40), structures=[tower])
    spot = hot_spot(RULES, sector(), narrow)
    x_m, y_m = place_from((20, 20), spot.distance_m, spot.bearing_deg)
    assert 29 < x_m < 30
    assert 2 < abs(y_m - 20) < 2.5


@pytest.mark.parametrize("keys", [{"height_m": None}, {"azimuth_deg": None}, {"x_m": 900}])
def test_no_place_is_suggested_from_too_little(keys):
    assert hot_spot(RULES, sector(**keys), ROOF) is None


def test_with_no_eirp_there_is_a_place_and_no_estimate():
    spot = hot_spot(RULES, sector(eirp_dbm=None, azimuth_deg=360), None)
    assert (spot.bearing_deg, spot.density_mw_cm2) == (0, None)


@pytest.mark.parametrize("seed", range(12))
def test_suggested_place_is_near_the_strongest_in_the_simulators_field(seed):
    draw = np.random.default_rng(seed).uniform
    mast = {
        **{"name": "S", "x_m": draw(2, 22), "y_m": draw(2, 14), "height_m": draw(2.5, 6)},
        **{"azimuth_deg": draw(0, 360), "tilt_deg": draw(2, 14)},
        **{"horizontal_beamwidth_deg": draw(45, 90), "vertical_beamwidth_deg": draw(7, 16)},
    }
    spot = hot_spot(RULES, Sector(**mast, eirp_dbm=55), Roof(outline=rectangle(24, 16)))
    radio = {"power_w": 10, "gain_dbi": 15, "side_lobe_db": 30, "front_to_back_db": 30}
    carrier = {"name": "C", "centre_mhz": 1840, "bandwidth_mhz": 20}
    simulator = Simulator(scene=Scene(antennas=[mast | radio], carriers=[carrier]))

    def true_db(x_m, y_m):
        density = simulator.command(f"SIM:PROB:POS {x_m},{y_m};:SIM:CARR:DENS? C")
        return 10 * math.log10(float(density))

    there_db = true_db(*place_from((mast["x_m"], mast["y_m"]), spot.distance_m, spot.bearing_deg))
    # The simulator adds a ray off the floor, which the estimate leaves out.
    assert 10 * math.log10(spot.density_mw_cm2) == pytest.approx(there_db, abs=3)
    assert there_db > max(true_db(x, y) for x in range(25) for y in range(17)) - 3


@pytest.mark.parametrize(
    ("below_db", "antenna", "found"),
    [(19.5, "S", []), (20.5, "S", ["far_below_estimate"]), (40, None, [])],
)
def test_point_20_db_below_its_antennas_estimate_is_warned_of(below_db, antenna, found):
    site = Site(id="S", roof=ROOF, antennas=[sector(tilt_deg=36.87, vertical_beamwidth_deg=5)])
    result = judged(measured(768, 0.3183 * 10 ** (-below_db / 10)), antenna=antenna)
    findings = list(prediction_findings(RULES, result, site))
    assert codes(findings) == found
    assert not any(finding.blocks_pass for finding in findings)


@pytest.fixture
def panel(tmp_path):
    def read(**lobe):
        (tmp_path / "panel.msi").write_text(pattern(**lobe), encoding="ascii")
        return read_pattern(tmp_path / "panel.msi")

    return read


def density_at(antenna, *places):
    site = Site(id="T", antennas=(antenna,), roof=ROOF)
    return field_map(RULES, site, *np.array(places, float).T).densities


def test_a_makers_pattern_turns_the_beam_clockwise_and_down(panel):
    """From 3 m above the probe, 45° down, the beam lands 3 m away, √18 m from the antenna."""
    antenna = sector(tilt_deg=0, pattern=panel(ahead=30, tilt=45))
    spot = hot_spot(RULES, antenna, ROOF)
    assert (spot.distance_m, spot.bearing_deg) == (pytest.approx(3, rel=0.03), 120)
    peak = 1e6 / (4 * math.pi * 18e4)
    places = [place_from((20, 20), 3, bearing) for bearing in (120, 150, 300)]
    assert density_at(antenna, *places) == pytest.approx(peak * 10 ** np.array([0, -0.3, -3]))


def test_mechanical_tilt_adds_to_the_patterns_own_ahead(panel):
    antenna = sector(tilt_deg=35, pattern=panel(ahead=0, tilt=10))
    assert density_at(antenna, (23, 20)) == pytest.approx([1e6 / (4 * math.pi * 18e4)])


def test_a_map_adds_the_antennas_whose_eirp_is_known_where_one_can_stand():
    antennas = sector(tilt_deg=45), sector(name="B", tilt_deg=45), sector(name="C", eirp_dbm=None)
    site, places = (
        Site(id="T", antennas=antennas, roof=ROOF),
        np.array([[23.0, 41, 5], [20, 20, 5]]),
    )
    predicted = field_map(RULES, site, *places)
    assert predicted.densities[:2] == pytest.approx([2e6 / (4 * math.pi * 18e4), 0])
    assert (predicted.antennas, list(predicted.grades)) == (antennas[:2], [3, 0, 0])
    assert not field_map(RULES, Site(id="T", antennas=antennas[2:], roof=ROOF), *places).in_mw_cm2
    assert field_map(RULES, Site(id="T", antennas=(Sector(name="S"),), roof=ROOF), *places) is None
