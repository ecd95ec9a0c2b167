"""A transmitting antenna's pattern, as its maker gives it: one cut across, and one down."""

from dataclasses import dataclass

import numpy as np

from bsfield.rf.trace import Floats

_HALF_POWER_DB = 3.0


@dataclass(frozen=True)
class Cut:
    angles_deg: tuple[float, ...]
    """Ascending, from 0 to below 360."""
    down_db: tuple[float, ...]
    """Below the cut's own peak."""

    def at(self, angles_deg: Floats) -> Floats:
        return np.asarray(np.interp(angles_deg, self.angles_deg, self.down_db, period=360))

    @property
    def peak_deg(self) -> float:
        """From −180 to 180. The middle of a flat top; of equal lobes, the one nearest to 0."""
        if max(self.down_db) == 0:
            return 0.0
        signed = (np.array(self.angles_deg) + 180) % 360 - 180
        nearest = int(np.lexsort((np.abs(signed), self.down_db))[0])
        left_deg, right_deg = self._reach(nearest, 1e-9)
        return round(float(signed[nearest] + (right_deg - left_deg) / 2), 2) + 0.0

    @property
    def beamwidth_deg(self) -> float:
        """Between the half-power points of the main lobe. 360 where there are none."""
        nearest = np.abs((np.array(self.angles_deg) - self.peak_deg + 180) % 360 - 180).argmin()
        return min(sum(self._reach(int(nearest), _HALF_POWER_DB)), 360.0)

    def _reach(self, start: int, level_db: float) -> tuple[float, float]:
        """How far it is, either way from one point, to where the cut first falls by so much."""

        def reach(way: int) -> float:
            order = (start + way * np.arange(len(self.down_db))) % len(self.down_db)
            away_deg = (way * (np.take(self.angles_deg, order) - self.angles_deg[start])) % 360
            down_db = np.take(self.down_db, order)
            if not (past := int((down_db >= level_db).argmax())):
                return 180.0
            return float(
                np.interp(level_db, down_db[past - 1 : past + 1], away_deg[past - 1 : past + 1])
            )

        return reach(-1), reach(1)


@dataclass(frozen=True)
class Pattern:
    horizontal: Cut
    """Clockwise from the way that the antenna faces, seen from above."""
    vertical: Cut
    """Downwards from the horizon ahead. It includes the electrical tilt."""
    name: str = ""
    frequency_hz: float | None = None
    gain_dbi: float | None = None
    source: str = ""
    """The file's name."""

    @property
    def tilt_deg(self) -> float:
        """Downwards. An omnidirectional antenna may peak behind, which is the same tilt."""
        peak_deg = self.vertical.peak_deg
        return peak_deg if abs(peak_deg) <= 90 else float(np.copysign(180, peak_deg) - peak_deg)

    def down_db(self, off_axis_deg: Floats, below_deg: Floats, tilt_deg: float = 0.0) -> Floats:
        """The sum of the two cuts, for an antenna that is leant forwards by `tilt_deg`."""
        across, below, tilt = np.radians(off_axis_deg), np.radians(below_deg), np.radians(tilt_deg)
        ahead, right = np.cos(below) * np.cos(across), np.cos(below) * np.sin(across)
        own_ahead = ahead * np.cos(tilt) + np.sin(below) * np.sin(tilt)
        own_down = np.sin(below) * np.cos(tilt) - ahead * np.sin(tilt)
        own_across_deg = np.degrees(np.arctan2(right, own_ahead))
        own_below_deg = np.degrees(np.arcsin(np.clip(own_down, -1, 1)))
        return self.horizontal.at(own_across_deg) + self.vertical.at(own_below_deg)
