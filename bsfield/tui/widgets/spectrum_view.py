"""The held spans side by side: the latest sweep as bars, under the max-hold trace."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from textual.content import Content
from textual.widget import Widget

from bsfield.i18n import _
from bsfield.model.site import Carrier
from bsfield.rf.spectrum import Spectrum
from bsfield.rf.trace import Floats
from bsfield.tui.widgets.bars import bar_row

_RANGE_DB = 40
_AXIS_COLUMNS = 4


@dataclass(frozen=True)
class Pane:
    latest: Spectrum
    maximum: Spectrum
    carriers: Sequence[Carrier]


def _columns_db(spectrum: Spectrum, count: int) -> Floats:
    starts = np.linspace(0, len(spectrum.powers), count, endpoint=False).astype(int)
    return np.asarray(10 * np.log10(np.maximum.reduceat(spectrum.powers, starts)))


class SpectrumView(Widget):
    """Drawn by hand: a plotting library takes a tenth of the processor at two sweeps a second."""

    panes: Sequence[Pane] = ()
    unit = "dBm"

    def update(self, panes: Sequence[Pane], unit: str) -> None:
        self.panes, self.unit = panes, unit
        self.refresh()

    def render(self) -> Content:
        rows = self.size.height - 3
        if not self.panes or rows < 2:
            return Content("")
        each = max((self.size.width - _AXIS_COLUMNS) // len(self.panes) - 1, 1)
        top_db = 10 * np.ceil(max(np.log10(pane.maximum.powers.max()) for pane in self.panes))
        live, held, marks, labels = [], [], "", ""
        for pane in self.panes:
            live += [*_columns_db(pane.latest, each), -np.inf]
            held += [*_columns_db(pane.maximum, each), -np.inf]
            marks += _carrier_marks(pane, each) + " "
            label = f"{np.mean(pane.maximum.frequencies_hz) / 1e6:.0f}"
            labels += (label if len(label) <= each else "").center(each) + " "
        live_rows, held_rows = (
            (np.array(db) - top_db) / _RANGE_DB * rows + rows for db in (live, held)
        )
        lines = [Content(_("{unit}  █ latest  ━ maximum  MHz", unit=self.unit))]
        for row in reversed(range(rows)):
            level = top_db - _RANGE_DB * (rows - 1 - row) / rows
            axis = f"{level:z3.0f} " if row in (rows - 1, rows // 2, 0) else " " * _AXIS_COLUMNS
            line = axis + bar_row(live_rows, row)
            lines.append(_with_maximum(line, np.flatnonzero(np.floor(held_rows) == row)))
        margin = " " * _AXIS_COLUMNS
        return Content("\n").join([*lines, Content(margin + marks), Content(margin + labels)])


def _with_maximum(line: str, columns: Sequence[int] | np.ndarray) -> Content:
    cells = list(line)
    for column in columns:
        cells[column + _AXIS_COLUMNS] = "━"
    drawn = Content("".join(cells)).stylize("$primary", _AXIS_COLUMNS)
    return drawn.highlight_regex("━+", style="bold $warning")


def _carrier_marks(pane: Pane, count: int) -> str:
    """Each carrier's stretch, under the first letter of its station."""
    marks, (low_hz, *_between, high_hz) = [" "] * count, pane.maximum.frequencies_hz[[0, -1]]
    for carrier in pane.carriers:
        first, last = (np.array(carrier.interval) - low_hz) / (high_hz - low_hz) * count
        for column in range(max(round(first), 0), min(round(last), count)):
            marks[column] = "─"
        letter = carrier.station[0] if carrier.station[0].isascii() else "▲"
        marks[min(max(int((first + last) / 2), 0), count - 1)] = letter
    return "".join(marks)
