"""What a hold would record where the probe is, from the last seconds of the search's fast sweeps.

A hold keeps each bin's maximum, so it records a carrier near its busiest moment and without its
TDD gaps. The same is done here, in parts of a channel that are as wide as it takes to gather the
looks of one of the hold's bins.
"""

import math
from collections import deque
from collections.abc import Mapping

import numpy as np

from bsfield.model.site import Carrier
from bsfield.rf.trace import Floats
from bsfield.survey.capture import Capture
from bsfield.survey.plan import LOOKS_PER_BIN

WINDOW_S = 5.0
_MOST_PARTS = 20


def channel_parts(capture: Capture, carrier: Carrier, density_mw_cm2: float) -> Floats:
    """A carrier's density in one sweep, shared out over its channel."""
    used, spectrum = capture.settings, capture.spectrum
    looks = used.rbw_hz * capture.sweeping_s * carrier.bandwidth_hz / (used.stop_hz - used.start_hz)
    count = min(max(math.floor(looks / LOOKS_PER_BIN), 1), _MOST_PARTS)
    summed = np.concatenate(([0.0], np.cumsum(spectrum.powers)))
    parts = np.diff(np.interp(np.linspace(*carrier.interval, count + 1), spectrum.edges_hz, summed))
    return np.asarray(density_mw_cm2 * parts / (parts.sum() or 1.0))


class Peaks:
    def __init__(self) -> None:
        self._seen: dict[str, deque[tuple[float, Floats]]] = {}

    def add(self, now_s: float, parts_mw_cm2: Mapping[str, Floats]) -> float:
        """Gives the total of the maxima, in mW/cm²."""
        for name, parts in parts_mw_cm2.items():
            seen = self._seen.setdefault(name, deque())
            while seen and (seen[0][0] < now_s - WINDOW_S or seen[0][1].shape != parts.shape):
                seen.popleft()
            seen.append((now_s, parts))
        return sum(
            float(np.max([parts for _at_s, parts in self._seen[name]], axis=0).sum())
            for name in parts_mw_cm2
        )
