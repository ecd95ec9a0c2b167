"""How slowly to sweep, so that a slow link takes little of the hold."""

import math
from collections import deque

from bsfield.survey.plan import LONGEST_HOLD_SWEEP_S

# Sweeping for this many times what a reading costs leaves the link 8 % of the hold.
_SWEEPING_PER_COST = 11.5
_FEWEST_VISITS = 5
_STEP_S = 0.25


class Pace:
    def __init__(self, wanted_s: float, spans: int) -> None:
        self._longest_s = min(LONGEST_HOLD_SWEEP_S, wanted_s / (_FEWEST_VISITS * spans))
        self._costs_s: deque[float] = deque(maxlen=3)
        self.shortest_s = 0.0

    def note(self, cost_s: float) -> None:
        """The time between two readings in which the analyser was idle. A hiccup does not count."""
        self._costs_s.append(cost_s)
        if len(self._costs_s) == self._costs_s.maxlen:
            wanted_s = _STEP_S * math.ceil(_SWEEPING_PER_COST * min(self._costs_s) / _STEP_S)
            self.shortest_s = max(self.shortest_s, min(wanted_s, self._longest_s))
