import pytest
from pydantic import ValidationError

from bsfield.errors import InputError
from bsfield.model.point import Spot
from bsfield.model.site import Carrier, Sector, Site, Station
from tests.model.make import carrier

MASTS = Site(id="S", antennas=[Sector(name="placed", x_m=2, y_m=3), Sector(name="somewhere")])


def test_carrier_reaches_half_its_width_to_each_side():
    assert carrier(768, 20).interval == (758e6, 778e6)


@pytest.mark.parametrize(
    ("centre_hz", "bandwidth_hz"),
    [(768, 20e6), (768e9, 20e6), (768e6, 20), (20e6, 768e6), (float("nan"), 20e6)],
)
def test_carrier_in_the_wrong_unit_is_refused(centre_hz, bandwidth_hz):
    with pytest.raises((ValidationError, InputError)):
        Carrier(name="C", centre_hz=centre_hz, bandwidth_hz=bandwidth_hz)


@pytest.mark.parametrize(
    "keys",
    [
        {"carriers": [carrier(768, name="X"), carrier(1840, name=" X ")]},
        {"stations": [Station(id="X")] * 2},
        {"antennas": [Sector(name="X")] * 2},
    ],
)
def test_name_cannot_hide_another(keys):
    with pytest.raises(InputError, match="“X” is used twice"):
        Site(id="S", **keys)


def test_stations_are_those_described_and_those_that_carriers_name():
    shared = Carrier(name="B1", station="B", centre_hz=950e6, bandwidth_hz=10e6)
    site = Site(id="S", carriers=[carrier(768), shared], stations=[Station(id="B", applicant="乙")])
    assert [(s.id, s.applicant) for s in site.all_stations()] == [("A", ""), ("B", "乙")]


@pytest.mark.parametrize(
    ("keys", "place"),
    [
        ({"antenna": "placed", "distance_m": 5, "bearing_deg": 90}, pytest.approx((7, 3))),
        ({"antenna": "placed", "distance_m": 0}, (2, 3)),
        ({"antenna": "placed", "distance_m": 5}, None),
        ({"antenna": "placed", "bearing_deg": 90}, None),
        ({"antenna": "somewhere", "distance_m": 5, "bearing_deg": 90}, None),
        ({"distance_m": 5, "bearing_deg": 90}, None),
    ],
)
def test_point_has_a_place_only_where_nothing_has_to_be_guessed(keys, place):
    assert MASTS.place_of(Spot(name="P", **keys)) == place


def test_site_with_no_carrier_cannot_be_measured():
    with pytest.raises(InputError, match="lists no carrier"):
        MASTS.require_carriers()
