"""The total against time in a hold, as bars under the maximum that is kept."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from textual.content import Content
from textual.widget import Widget

from bsfield.display.points import share_of_limit
from bsfield.i18n import _
from bsfield.tui.widgets.bars import bar_row


@dataclass(frozen=True)
class Course:
    times_s: Sequence[float] = ()
    totals_mw_cm2: Sequence[float] = ()
    kept_mw_cm2: Sequence[float] = ()
    wanted_s: float = 60.0
    limit_mw_cm2: float = 1.0


class HoldTrend(Widget):
    course = Course()

    def update(self, course: Course) -> None:
        self.course = course
        self.refresh()

    def render(self) -> Content:
        course, columns, rows = self.course, self.size.width, self.size.height - 1
        top = max(course.kept_mw_cm2, default=0.0)
        if not top or min(columns, rows) < 1:
            return Content("")
        edges_s = np.linspace(0, course.wanted_s, columns + 1)
        times_s = np.minimum(course.times_s, course.wanted_s)
        levels, kept = np.zeros(columns), np.zeros(columns)
        for column in np.flatnonzero(edges_s[:-1] < times_s[-1]):
            first, last = np.searchsorted(times_s, edges_s[column : column + 2])
            levels[column] = max(course.totals_mw_cm2[first : last + 1])
            kept[column] = max(course.kept_mw_cm2[first : last + 1])
        heading = _(
            "Level, 0–{seconds} s; top {share}",
            seconds=f"{course.wanted_s:g}",
            share=share_of_limit(top, course.limit_mw_cm2),
        )
        lines, kept_rows = [Content(heading)], np.ceil(kept / top * rows) - 1
        for row in reversed(range(rows)):
            bars = bar_row(levels / top * rows, row)
            cells = ("━" if c == " " and kept_rows[n] == row else c for n, c in enumerate(bars))
            line = Content("".join(cells)).stylize("$primary")
            lines.append(line.highlight_regex("━+", style="bold $warning"))
        return Content("\n").join(lines)
