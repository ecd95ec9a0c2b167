"""The roof's plane: x is east, y is north, and bearings run clockwise from north."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from bsfield.rf.trace import Floats

Place = tuple[float, float]
"""x and y, in metres."""


def place_from(origin: Place, distance_m: float, bearing_deg: float) -> Place:
    angle = math.radians(bearing_deg)
    return origin[0] + distance_m * math.sin(angle), origin[1] + distance_m * math.cos(angle)


def distance_and_bearing(origin: Place, place: Place) -> tuple[float, float]:
    east_m, north_m = place[0] - origin[0], place[1] - origin[1]
    return math.hypot(east_m, north_m), math.degrees(math.atan2(east_m, north_m)) % 360


def inside(outline: Sequence[Place], x_m: Floats, y_m: Floats) -> NDArray[np.bool_]:
    """Which places lie within a polygon: a ray from each crosses it an odd number of times."""
    within = np.zeros(x_m.shape, dtype=bool)
    for (x1, y1), (x2, y2) in zip(outline, [*outline[1:], outline[0]], strict=True):
        if y1 != y2:
            within ^= ((y1 > y_m) != (y2 > y_m)) & (x_m < x1 + (y_m - y1) * (x2 - x1) / (y2 - y1))
    return within
