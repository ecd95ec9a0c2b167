"""The live meter that leads to the strongest place near an antenna (§5.2.2(4.3))."""

from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from bsfield.rf.conversion import density_mw_cm2, to_db
from bsfield.rules.exposure.density_limits import site_limit
from bsfield.rules.exposure.point import exceeds
from bsfield.survey.glance import glance
from bsfield.survey.plan import search_spans
from bsfield.survey.ranging import STEP_DB, excess_db, overdriven, step_down
from bsfield.survey.session import Session
from bsfield.survey.sweeper import Cancelled
from bsfield_drivers import BroadbandMeter

# Traffic flickers faster than anyone walks, so the meter shows the mean of a few readings.
SMOOTHED_READINGS = 4
_TREND_OVER = 10
_READINGS_BETWEEN_RANGINGS = 50
_FAR_BELOW_LINEAR_DB = -30.0
_NOTHING_MW_CM2 = 1e-15


@dataclass(frozen=True)
class MeterReading:
    total_mw_cm2: float
    best_mw_cm2: float
    limit_mw_cm2: float
    change_db: float
    """Against a moment ago."""
    over_limit: bool
    """In the latest reading, with no smoothing: the inspector is standing in it."""
    overloaded: bool

    @property
    def below_best_db(self) -> float:
        return to_db(self.best_mw_cm2 / self.total_mw_cm2)


class Search:
    def __init__(self, session: Session) -> None:
        session.site.require_carriers()
        self.notes = tuple(session.notes())
        served = session.carriers_by_antenna()
        antenna, self._carriers = next(iter(served.items()), ("", []))
        self.antenna = antenna if len(served) > 1 else ""
        """Where the site needs several of the kit's: the one whose carriers the meter adds up."""
        self._session = session
        self._best_mw_cm2 = 0.0
        session.stop.clear()

    def run(self) -> Iterator[MeterReading]:
        """Until the session's `stop` is set."""
        limit = site_limit(
            self._session.rules, (carrier.centre_hz for carrier in self._session.site.carriers)
        ).mw_cm2
        recent: deque[float] = deque(maxlen=SMOOTHED_READINGS)
        shown: deque[float] = deque(maxlen=_TREND_OVER)
        with suppress(Cancelled):
            for latest, overloaded in self._totals():
                recent.append(max(latest, _NOTHING_MW_CM2))
                shown.append(total := sum(recent) / len(recent))
                self._best_mw_cm2 = max(self._best_mw_cm2, total)
                over_limit = exceeds(max(latest, total), limit)
                change_db = to_db(total / shown[0])
                yield MeterReading(
                    total, self._best_mw_cm2, limit, change_db, over_limit, overloaded
                )

    def _totals(self) -> Iterator[tuple[float, bool]]:
        session, sweeper = self._session, self._session.sweeper
        while isinstance(session.instrument, BroadbandMeter):
            yield density_mw_cm2(sweeper.field_v_m(session.instrument)), False
        can, carriers = sweeper.capabilities, self._carriers
        spans = search_spans(carriers, can)
        attenuation_db, readings = step_down(sweeper), 0
        while True:
            captures = [sweeper.quick(span.request(attenuation_db)) for span in spans]
            sweeper.take_troubles()
            overloaded, readings = overdriven(captures, can), readings + 1
            results = glance(self._session.rules, captures, carriers, session.kit)
            yield sum(result.counted_mw_cm2 or 0.0 for result in results), overloaded
            weak = attenuation_db > 0 and excess_db(captures, can) < _FAR_BELOW_LINEAR_DB
            if overloaded and attenuation_db < can.attenuations_db[-1]:
                attenuation_db, readings = step_down(sweeper, attenuation_db + STEP_DB), 0
            elif weak and readings >= _READINGS_BETWEEN_RANGINGS:
                attenuation_db, readings = step_down(sweeper), 0
