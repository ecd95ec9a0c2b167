"""The search's beep, for an inspector who is watching the antenna and not the screen."""

from bsfield.rf.conversion import to_db
from bsfield.survey.search import MeterReading

BEEP_S = 0.06
_QUICKEST_S, _AT_START_S, _SLOWEST_S = 0.1, 0.8, 2.0
_DB_TO_HALVE = 3.0
_DB_TO_QUICKEST = 9.0


class Beeper:
    """Twice as quick for each 3 dB over the first reading, and quickest at the best so far."""

    def __init__(self) -> None:
        self._start_db: float | None = None
        self._last_s = 0.0

    def interval_s(self, reading: MeterReading) -> float:
        level_db = to_db(reading.total_mw_cm2)
        if self._start_db is None:
            self._start_db = level_db
        from_db = max(self._start_db, to_db(reading.best_mw_cm2) - _DB_TO_QUICKEST)
        halvings = max(level_db - from_db, -30.0) / _DB_TO_HALVE
        interval_s: float = _AT_START_S / 2**halvings
        return _QUICKEST_S if reading.over_limit else min(max(interval_s, _QUICKEST_S), _SLOWEST_S)

    def is_due(self, reading: MeterReading, now_s: float) -> bool:
        due = now_s - self._last_s >= self.interval_s(reading)
        if due:
            self._last_s = now_s
        return due
