"""Where on the floor an antenna's field should be strongest, and how strong.

Free space, the parabolic pattern of 3GPP TR 38.901 and no reflections: a place to start walking
and a check of the order of magnitude, never a measurement.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from bsfield.i18n import msg
from bsfield.model.findings import Code, Finding
from bsfield.model.point import PointResult
from bsfield.model.site import Roof, Sector, Site
from bsfield.rf.conversion import from_db, to_db
from bsfield.rf.geometry import inside
from bsfield.rf.trace import Floats
from bsfield.rules.rule_set import RuleSet

_SIDE_LOBE_DB = 30.0
_DISTANCES_M = np.geomspace(0.5, 300, 260)
_OFF_AXIS_DEG = np.arange(-180.0, 180.0, 2.0)
# An idle LTE carrier is some 10 dB below its full power, and fading takes more.
_FAR_BELOW_DB = 20.0


@dataclass(frozen=True)
class HotSpot:
    distance_m: float
    bearing_deg: float
    density_mw_cm2: float | None
    """At full power. None where the antenna's EIRP is not given."""


def hot_spot(rules: RuleSet, antenna: Sector, roof: Roof | None) -> HotSpot | None:
    """The strongest place at 1.6 m that a person can stand on. None where too little is known."""
    if antenna.height_m is None or antenna.azimuth_deg is None:
        return None
    distance_m, off_axis_deg = np.meshgrid(_DISTANCES_M, _OFF_AXIS_DEG)
    bearing_deg = (antenna.azimuth_deg + off_axis_deg) % 360
    drop_m = antenna.height_m - rules.probe_height_m
    off_beam_deg = np.degrees(np.arctan2(drop_m, distance_m)) - antenna.tilt_deg
    down_db = 12 * (off_beam_deg / antenna.vertical_beamwidth_deg) ** 2
    down_db += 12 * (off_axis_deg / antenna.horizontal_beamwidth_deg) ** 2
    gain = 10 ** (-np.minimum(down_db, _SIDE_LOBE_DB) / 10)
    per_cm2 = gain / (4 * math.pi * (distance_m**2 + drop_m**2) * 1e4)
    if roof and antenna.place:
        x_m = antenna.place[0] + distance_m * np.sin(np.radians(bearing_deg))
        y_m = antenna.place[1] + distance_m * np.cos(np.radians(bearing_deg))
        per_cm2 *= walkable(roof, x_m, y_m)
    # Under the mast the side lobes are level all round, so the nearest to the beam wins a tie.
    best = np.unravel_index(np.argmax(per_cm2 * (1 - 1e-9 * np.abs(off_axis_deg))), per_cm2.shape)
    if not per_cm2[best]:
        return None
    density = None if antenna.eirp_dbm is None else from_db(antenna.eirp_dbm) * float(per_cm2[best])
    return HotSpot(float(distance_m[best]), float(bearing_deg[best]), density)


def walkable(roof: Roof, x_m: Floats, y_m: Floats) -> NDArray[np.bool_]:
    free = inside(roof.outline, x_m, y_m)
    for structure in roof.structures:
        free &= ~inside(structure.outline, x_m, y_m)
    return free


def prediction_findings(rules: RuleSet, result: PointResult, site: Site) -> Iterator[Finding]:
    antenna = site.antenna(result.spot.antenna)
    expected = hot_spot(rules, antenna, site.roof) if antenna else None
    if antenna and expected and expected.density_mw_cm2 and result.total_mw_cm2:
        short_db = to_db(expected.density_mw_cm2 / result.total_mw_cm2)
        if short_db > _FAR_BELOW_DB:
            text = msg(
                "This reads {short} dB below the estimate for antenna {antenna}. The station may "
                "be off, the cable loose, or the probe in the wrong place.",
                short=f"{short_db:.0f}",
                antenna=antenna.name,
            )
            yield Code.FAR_BELOW_ESTIMATE.found(text)
