"""The search meter's last readings, on a fixed scale so that traffic does not look like a find."""

from collections.abc import Sequence

import numpy as np
from textual.content import Content
from textual.widget import Widget

from bsfield.tui.widgets.bars import bar_row

_RANGE_DB = 12.0


class TrendLine(Widget):
    levels_db: Sequence[float] = ()

    def update(self, levels_db: Sequence[float]) -> None:
        self.levels_db = levels_db
        self.refresh()

    def render(self) -> Content:
        # Two readings to a column, and the newest on the right.
        levels_db = np.array(self.levels_db[::-2][: self.size.width][::-1])
        if not levels_db.size:
            return Content("")
        rows = self.size.height
        heights = np.maximum(1 + (levels_db - max(self.levels_db)) / _RANGE_DB, 1 / 8 / rows) * rows
        lines = (bar_row(heights, row).rjust(self.size.width) for row in reversed(range(rows)))
        return Content("\n".join(lines))
