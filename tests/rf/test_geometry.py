import numpy as np
import pytest

from bsfield.rf.geometry import distance_and_bearing, inside, place_from

L_SHAPE = [(0, 0), (10, 0), (10, 4), (4, 4), (4, 10), (0, 10)]


@pytest.mark.parametrize(
    ("bearing_deg", "place"),
    [(0, (1, 7)), (90, (6, 2)), (180, (1, -3)), (270, (-4, 2)), (36.8699, (4, 6))],
)
def test_bearings_run_clockwise_from_north(bearing_deg, place):
    assert place_from((1, 2), 5, bearing_deg) == pytest.approx(place, abs=1e-5)
    assert distance_and_bearing((1, 2), place) == pytest.approx((5, bearing_deg), abs=1e-4)


@pytest.mark.parametrize("outline", [L_SHAPE, L_SHAPE[::-1]], ids=["anticlockwise", "clockwise"])
def test_notch_of_an_l_shaped_roof_is_outside_it(outline):
    places = {(2, 2): True, (9, 3): True, (2, 9): True, (2, 4): True}
    places |= {(5, 5): False, (-1, 4): False, (11, 2): False, (2, 11): False}
    x_m, y_m = np.array(list(places), dtype=float).T
    assert inside(outline, x_m, y_m).tolist() == list(places.values())


def test_sloping_wall_divides_inside_from_outside():
    triangle = [(0, 0), (10, 0), (0, 5)]
    assert inside(triangle, np.array([5.9, 6.1]), np.array([2.0, 2.0])).tolist() == [True, False]
