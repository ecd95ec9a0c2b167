import math
import re
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bsfield.model.site import Roof, Sector, Structure, rectangle
from bsfield.reports.drawing import BLUE, RED
from bsfield.reports.plots import thinned
from bsfield.reports.sketch import sketch
from tests.reports import jobs


def mm_per_m(view):
    text = "".join(label.text for label in view.labels)
    return 1000 / int(re.search(r"比例 1:(\d+)", text)[1])


def test_top_view_is_to_its_stated_scale_with_north_up():
    top = sketch(jobs.small_site(), [jobs.spot(distance_m=5, bearing_deg=36.87)]).top
    (left, bottom), _corner, (right, upper), _last = top.lines[0].points
    start, end = next(line.points for line in top.lines if line.colour == RED and line.dashed)
    in_metres = np.array(
        [
            *(right - left, bottom - upper),
            *(start[0] - left, bottom - start[1]),
            *(end[0] - start[0], start[1] - end[1]),
        ]
    ) / mm_per_m(top)
    assert in_metres == pytest.approx([12, 8, 2, 4, 3, 4], abs=1e-3)
    assert {"北 N", "S1 方向 90°", "P1 距天線 5 m"} <= {label.text for label in top.labels}


def test_side_view_has_the_heights_to_scale():
    side = sketch(jobs.small_site(), [jobs.spot()]).side
    mast, probe = (next(x.points for x in side.lines if x.colour == c) for c in (BLUE, RED))
    assert math.dist(*mast) / mm_per_m(side) == pytest.approx(4.5)
    assert math.dist(*probe) / mm_per_m(side) == pytest.approx(1.6)
    assert {"S1 高 4.5 m", "P1 高 1.6 m", "建築物高度 21 m"} <= {x.text for x in side.labels}


def test_ground_site_has_no_building():
    site = jobs.small_site(roof=Roof(outline=rectangle(12, 8)))
    text = "".join(label.text for label in sketch(site, []).side.labels)
    assert "自地面起算" in text
    assert "建築物" not in text


def test_point_with_no_bearing_is_not_given_a_place():
    drawn = sketch(jobs.small_site(), [jobs.spot(bearing_deg=None), jobs.spot("P2", "gone")])
    assert drawn.missing == ("測試點 P1 之位置", "測試點 P2 之位置")
    assert "P1 距天線 6 m（方位未記錄）" in {label.text for label in drawn.top.labels}


metres = st.floats(0, 30) | st.sampled_from([0, 5, 1000, -1000])
antennas = st.tuples(metres, metres, st.floats(0, 360), st.floats(0, 20) | st.just(1000))


@settings(max_examples=12)
@given(st.lists(antennas, min_size=1, max_size=8), st.text(min_size=1, max_size=30))
def test_labels_keep_apart_and_on_the_paper(places, text):
    tank = Structure(name=f"水{text}塔", x_m=4, y_m=4, width_m=2, depth_m=2, height_m=3)
    site = jobs.small_site(
        antennas=[
            Sector(name=f"S{n}", x_m=x_m, y_m=y_m, height_m=4, azimuth_deg=azimuth_deg)
            for n, (x_m, y_m, azimuth_deg, _distance_m) in enumerate(places)
        ],
        roof=Roof(outline=rectangle(20, 12), height_m=30, structures=[tank]),
    )
    drawn = sketch(site, [jobs.spot(f"P{n}", f"S{n}", p[3], p[2]) for n, p in enumerate(places)])
    assert drawn.missing == ()
    for view in (drawn.top, drawn.side):
        for one in view.labels:
            assert 0 <= one.x <= view.width - one.width
            assert 0 <= one.y <= view.height - one.height
        for a, b in combinations(view.labels, 2):
            across = a.x < b.x + b.width and b.x < a.x + a.width
            assert not (across and a.y < b.y + b.height and b.y < a.y + a.height), (a, b)


def test_thinning_a_trace_keeps_a_spur_of_one_bin():
    y_mm = np.zeros(100_000)
    y_mm[54_321] = -9
    points = list(thinned(np.linspace(0, 100, y_mm.size), y_mm))
    assert len(points) < 1100
    assert min(y for _x, y in points) == -9
