"""Markers and delta markers on trace 1."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from bsfield_sim import scpi
from bsfield_sim.analyser import Analyser
from bsfield_sim.errors import Code, CommandError
from bsfield_sim.scpi import DECIBELS, HERTZ, Table
from bsfield_sim.traffic import Array

MARKER = "CALCulate#[:SELected]:MARKer<n>"
DELTA_MARKER = "CALCulate#:DELTamarker<n>"
MOST_MARKERS = 16
PRESET_EXCURSION_DB = 6.0


def peaks_of(levels: NDArray[np.float64], excursion_db: float) -> NDArray[np.intp]:
    """Those from which the trace falls so far on each side, before it rises above them."""

    def falls(side: NDArray[np.float64]) -> bool:
        before_higher = side[: np.argmax(side > side[0]) or None]
        return bool(side[0] - before_higher.min() >= excursion_db)

    tops = 1 + np.flatnonzero((levels[1:-1] > levels[:-2]) & (levels[1:-1] >= levels[2:]))
    return np.array([top for top in tops if falls(levels[top:]) and falls(levels[top::-1])], int)


class Markers:
    def __init__(
        self, analyser: Analyser, levels: Callable[[], Array], show: Callable[[float], str]
    ) -> None:
        self._analyser, self._levels, self._show = analyser, levels, show
        self._places_hz: dict[int, float] = {}
        self._excursion_db = PRESET_EXCURSION_DB

    def clear(self) -> None:
        self._places_hz.clear()
        self._excursion_db = PRESET_EXCURSION_DB

    def add_to(self, table: Table, root: str = MARKER) -> None:
        table.add(f"{root}[:STATe]", self._switch)
        table.add(f"{root}[:STATe]?", lambda n: str(int(n in self._places_hz)))
        table.add(f"{root}:AOFF", lambda _n: self._places_hz.clear())
        table.add(f"{root}:TRACe", lambda _n, trace: scpi.choice(trace, {"1": None}))
        table.add(f"{root}:X", lambda n, text: self._place(n, scpi.number(text, HERTZ)))
        table.add(f"{root}:X?", lambda n: self._show(self._frequency_hz(self._index(n))))
        table.add(f"{root}:Y?", lambda n: self._show(self._level(n)))
        table.add(f"{root}:MAXimum[:PEAK|MAX]", lambda n: self._go(n, self._levels().argmax()))
        table.add(f"{root}:MINimum[:PEAK]", lambda n: self._go(n, self._levels().argmin()))
        table.add(f"{root}:MAXimum:NEXT", lambda n: self._next_peak(n, 0))
        table.add(f"{root}:MAXimum:LEFT", lambda n: self._next_peak(n, -1))
        table.add(f"{root}:MAXimum:RIGHt", lambda n: self._next_peak(n, 1))
        table.add(f"{root}:FUNCtion:ZOOM", self._zoom)
        table.add(f"{root}:PEXCursion", self._set_excursion)
        table.add(f"{root}:PEXCursion?", lambda _n: self._show(self._excursion_db))

    def add_deltas_to(self, table: Table) -> None:
        """A delta marker reads its level against marker 1."""
        self.add_to(table, DELTA_MARKER)
        table.add(f"{DELTA_MARKER}:Y?", lambda n: self._show(self._level(n) - self._level(1)))

    def _switch(self, marker: int, state: str) -> None:
        if not scpi.boolean(state):
            self._places_hz.pop(marker, None)
        elif marker not in self._places_hz:
            self._place(marker, self._analyser.settings.centre_hz)

    def _place(self, marker: int, frequency_hz: float) -> None:
        if not 1 <= marker <= MOST_MARKERS:
            raise CommandError(Code.HEADER_SUFFIX_OUT_OF_RANGE)
        self._places_hz[marker] = frequency_hz

    def _go(self, marker: int, index: int | np.intp) -> None:
        self._place(marker, self._frequency_hz(int(index)))

    def _frequency_hz(self, index: int) -> float:
        settings = self._analyser.settings
        return settings.start_hz + settings.span_hz * index / (len(self._levels()) - 1)

    def _index(self, marker: int) -> int:
        if marker not in self._places_hz:
            raise CommandError(Code.SETTINGS_CONFLICT)
        settings = self._analyser.settings
        share = (self._places_hz[marker] - settings.start_hz) / (settings.span_hz or 1)
        return round(min(max(share, 0), 1) * (len(self._levels()) - 1))

    def _level(self, marker: int) -> float:
        index = self._index(marker)
        return float(self._levels()[min(index, len(self._levels()) - 1)])

    def _zoom(self, marker: int, text: str) -> None:
        """About the marker: to a span if a unit is given, and otherwise by a factor."""
        analyser, amount = self._analyser, scpi.number(text, HERTZ, (1, 1e12))
        span_hz = amount if text[-1].isalpha() else analyser.settings.span_hz / amount
        centre_hz = self._frequency_hz(self._index(marker))
        half_hz = min(span_hz / 2, centre_hz, analyser.hardware.max_hz - centre_hz)
        analyser.request(start_hz=centre_hz - half_hz, stop_hz=centre_hz + half_hz)

    def _set_excursion(self, _marker: int, text: str) -> None:
        self._excursion_db = scpi.number(text, DECIBELS, (0, 100))

    def _next_peak(self, marker: int, side: int) -> None:
        """The highest peak to one side, or with `side` 0 the next lower one anywhere."""
        here, levels = self._index(marker), self._analyser.levels_dbm()
        peaks = peaks_of(levels, self._excursion_db)
        peaks = peaks[(peaks - here) * side > 0 if side else levels[peaks] < levels[here]]
        if not len(peaks):
            raise CommandError(Code.EXECUTION_ERROR)
        self._go(marker, peaks[levels[peaks].argmax()])
