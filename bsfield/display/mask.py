"""The trace under its mask, in characters. Each row of the limits gets the same width, or the
first 10 MHz beside a carrier would vanish beside the hundreds that follow."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from bsfield.display.transmitter import megahertz
from bsfield.i18n import _
from bsfield.model.emissions import EmissionsResult, SegmentResult

LIMIT, OVER, UNTESTED, WORST = "━", "▓", "░", "▲"
_EIGHTHS = " ▁▂▃▄▅▆▇█"
_AXIS_COLUMNS = 4
_GAP_COLUMNS = 3
_LEAST_RANGE_DB, _MOST_RANGE_DB = 30, 60


@dataclass(frozen=True)
class _Column:
    level_dbm: float = math.nan
    limit_dbm: float = math.nan
    tested: bool = True
    worst: bool = False
    label: str = ""


def _columns_of(segment: SegmentResult, result: EmissionsResult, count: int) -> Iterator[_Column]:
    """Each shows the point that comes nearest to its limit."""
    bounds_hz = np.linspace(segment.low_hz, segment.high_hz, count + 1)
    places = np.searchsorted(bounds_hz[1:-1], segment.frequencies_hz)
    excess_db = np.nan_to_num(segment.levels_dbm - segment.limits_dbm, nan=-np.inf)
    worst = result.worst if result.worst is segment.worst else None
    for number, (low_hz, high_hz) in enumerate(pairwise(bounds_hz)):
        inside = np.flatnonzero(places == number)
        if not len(inside):
            inside = np.abs(segment.frequencies_hz - low_hz).argmin(keepdims=True)
        at = inside[np.argmax(excess_db[inside])]
        is_worst = bool(worst and np.searchsorted(bounds_hz[1:-1], worst.frequency_hz) == number)
        untested = any(u.low_hz < high_hz - 1 and low_hz + 1 < u.high_hz for u in result.untested)
        yield _Column(
            worst.level_dbm if worst and is_worst else segment.levels_dbm[at],
            worst.limit_dbm if worst and is_worst else segment.limits_dbm[at],
            is_worst or not untested,
            is_worst,
            "" if number else megahertz(segment.low_hz),
        )


def _columns(result: EmissionsResult, width: int) -> list[_Column]:
    segments = result.segments
    apart = [after.low_hz - before.high_hz > 2e6 for before, after in pairwise(segments)]
    each = max((width - _GAP_COLUMNS * sum(apart)) // len(segments), 1)
    columns: list[_Column] = []
    for segment, gap in zip(segments, [*apart, False], strict=True):
        columns += [*_columns_of(segment, result, each), *[_Column()] * (_GAP_COLUMNS * gap)]
    return columns


def _cells(column: _Column, bottom_dbm: float, row_db: float, rows: int) -> list[str]:
    """From the bottom up."""
    if math.isnan(column.limit_dbm):
        return [" "] * rows
    limit_row = min(int((column.limit_dbm - bottom_dbm) / row_db), rows - 2)
    height = 0.0
    if not math.isnan(column.level_dbm):
        height = max((column.level_dbm - bottom_dbm) / row_db, 1 / 8)
    if not column.tested:
        cells = [UNTESTED if row < max(height, 1) else " " for row in range(rows)]
    else:
        cells = [_EIGHTHS[int(min(max(height - row, 0), 1) * 8)] for row in range(rows)]
        if column.level_dbm > column.limit_dbm:
            for row in range(limit_row + 1, min(max(math.ceil(height), limit_row + 2), rows)):
                cells[row] = OVER
    cells[limit_row] = LIMIT
    return cells


def _labels(columns: list[_Column], last: str) -> str:
    line = ""
    for place, column in enumerate(columns):
        fits = place + len(column.label) + len(last) < len(columns)
        if column.label and fits and (not line or len(line) < place):
            line = line.ljust(place) + column.label
    return line.ljust(len(columns) - len(last)) + last


def mask_lines(result: EmissionsResult, width: int, height: int) -> list[str]:
    """The last three lines are the mark of the worst margin, the frequencies and the legend."""
    rows, columns = max(height - 3, 3), _columns(result, width - _AXIS_COLUMNS)
    limits_dbm = [column.limit_dbm for column in columns]
    known_dbm = [*limits_dbm, *(column.level_dbm for column in columns)]
    lowest_limit_dbm, highest_limit_dbm = np.nanmin(limits_dbm), np.nanmax(limits_dbm)
    top_dbm = 5 * math.ceil(
        np.clip(np.nanmax(known_dbm), *highest_limit_dbm + np.array([5, 20])) / 5
    )
    depth_db = np.clip(top_dbm - np.nanmin(known_dbm) + 2, _LEAST_RANGE_DB, _MOST_RANGE_DB)
    bottom_dbm = min(top_dbm - float(depth_db), lowest_limit_dbm - 10)
    row_db = (top_dbm - bottom_dbm) / rows
    drawn = [_cells(column, bottom_dbm, row_db, rows) for column in columns]
    lines = []
    for row in reversed(range(rows)):
        axis = f"{round(bottom_dbm + (row + 0.5) * row_db):3d}" if row % 2 == 0 else ""
        lines.append(axis.ljust(_AXIS_COLUMNS) + "".join(cells[row] for cells in drawn))
    marks = "".join(WORST if column.worst else " " for column in columns)
    legend = _("█ dBm at the port  ━ limit  ▓ over it  ░ not tested  ▲ worst")
    below = (marks, _labels(columns, megahertz(result.segments[-1].high_hz)), legend)
    return [
        *lines,
        *(lead + line for lead, line in zip(("    ", "MHz ", "    "), below, strict=True)),
    ]
