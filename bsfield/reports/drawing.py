"""Shapes on paper, in millimetres from the top left, and labels that keep clear of each other."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, pairwise

import numpy as np
from numpy.typing import NDArray

from bsfield.reports.fonts import width_em

Point = tuple[float, float]

BLACK, GREY, FAINT, WHITE = "#000000", "#666666", "#d5d5d5", "#ffffff"
BLUE, RED, GREEN = "#14508c", "#b3261e", "#2b7a3d"
WIDTH_MM = 178.0
"""Of an A4 page, between the margins of templates/main.typ."""
_MM_PER_PT = 25.4 / 72
_CELL_MM = 0.5
_LINE_COST_MM = 0.6
"""How much further a label goes, to keep off one cell of a line."""
_NEEDS_LEADER_MM = 3.5
_STRANGER_COST_MM = 8.0
_DETOUR_MM = 15.0
"""How much further it goes, to keep its leader out of other labels."""
_EVERY_NTH_PLACE = 20
_REACHES_MM = (10.0, 1e6)


@dataclass(frozen=True)
class Line:
    points: Sequence[Point]
    colour: str = BLACK
    weight_pt: float = 0.5
    dashed: bool = False
    fill: str | None = None
    """A line with a fill is closed."""

    def svg(self) -> str:
        points = "%.2f,%.2f " * len(self.points) % tuple(chain.from_iterable(self.points))
        dashes = ' stroke-dasharray="1.2 0.8"' * self.dashed
        return (
            f'<{"polygon" if self.fill else "polyline"} points="{points}" '
            f'fill="{self.fill or "none"}" stroke="{self.colour}" '
            f'stroke-width="{self.weight_pt * _MM_PER_PT:.3f}"{dashes}/>'
        )


@dataclass(frozen=True)
class Label:
    x: float
    y: float
    width: float
    height: float
    text: str
    size_pt: float
    colour: str
    over_line: bool = False
    """It needs a ground of its own to be read."""


@dataclass(frozen=True)
class Drawing:
    width: float
    height: float
    lines: list[Line] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)

    def write(
        self, text: str, at: Point, align: float = 0.5, size_pt: float = 7, colour: str = BLACK
    ) -> Label:
        """`at` is level with the text's middle, and `align` of the way along it."""
        width, height = text_size_mm(text, size_pt)
        x, y = at[0] - align * width, at[1] - height / 2
        self.labels.append(Label(x, y, width, height, text, size_pt, colour))
        return self.labels[-1]

    def svg(self) -> bytes:
        """The lines alone. The labels are users' text, and are typeset over them."""
        shapes = "".join(line.svg() for line in self.lines)
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {self.width} {self.height}" '
            f'stroke-linejoin="round">{shapes}</svg>'
        ).encode("ascii")


def text_size_mm(text: str, size_pt: float) -> tuple[float, float]:
    return width_em(text) * size_pt * _MM_PER_PT, 1.2 * size_pt * _MM_PER_PT


def box(left: float, top: float, right: float, bottom: float) -> list[Point]:
    return [(left, top), (right, top), (right, bottom), (left, bottom)]


def towards(start: Point, length: float, bearing_deg: float) -> Point:
    """Clockwise from the top of the page."""
    angle = math.radians(bearing_deg)
    return start[0] + length * math.sin(angle), start[1] - length * math.cos(angle)


def circle(centre: Point, radius: float, corners: int = 20) -> list[Point]:
    return [towards(centre, radius, 360 * step / corners) for step in range(corners + 1)]


def arrow(start: Point, length: float, bearing_deg: float, colour: str) -> list[Line]:
    tip = towards(start, length, bearing_deg)
    head = [tip, towards(tip, 2.2, bearing_deg + 160), towards(tip, 2.2, bearing_deg - 160)]
    return [Line([start, tip], colour, 0.7), Line(head, colour, fill=colour)]


def round_step(at_least: float) -> float:
    """1, 2 or 5 times a power of ten."""
    decade = 10.0 ** math.floor(math.log10(at_least))
    return next(m * decade for m in (1, 2, 5, 10) if m * decade >= at_least * (1 - 1e-9))


class Labeller:
    """Puts each label at the nearest free place. Make it once the lines are drawn."""

    def __init__(self, drawing: Drawing, marks: Iterable[Point]) -> None:
        self._drawing = drawing
        shape = (int(drawing.height / _CELL_MM), int(drawing.width / _CELL_MM))
        self._taken, self._written, self._inked = np.zeros((3, *shape), np.int32)
        self._taken[:2] = self._taken[-2:] = self._taken[:, :2] = self._taken[:, -2:] = 1
        self._marks = set(marks)
        for x, y in self._marks:
            self._take(self._taken, x - 1.5, y - 1.5, 3, 3)
        for label in drawing.labels:
            self._take(self._taken, label.x, label.y, label.width, label.height)
        outlines = ([*n.points, n.points[0]] if n.fill else n.points for n in drawing.lines)
        self._inked[self._cells(*(part for points in outlines for part in pairwise(points)))] = 1

    @staticmethod
    def _take(grid: NDArray[np.int32], x: float, y: float, width: float, height: float) -> None:
        rows, columns = (
            slice(max(int((low - 0.5) / _CELL_MM), 0), math.ceil((low + size + 0.5) / _CELL_MM))
            for low, size in ((y, height), (x, width))
        )
        grid[rows, columns] = 1

    def _cells(self, *strokes: tuple[Point, Point]) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """The rows and the columns that the strokes pass through."""
        starts, ends = np.array(strokes, float).reshape(-1, 2, 2).transpose(1, 0, 2) / _CELL_MM
        counts = (2 * np.hypot(*(ends - starts).T)).astype(int) + 2
        stroke = np.repeat(np.arange(counts.size), counts)
        along = (np.arange(stroke.size) - (counts.cumsum() - counts)[stroke]) / (counts[stroke] - 1)
        steps = starts[stroke] + along[:, None] * (ends - starts)[stroke]
        last = np.array(self._inked.shape[::-1]) - 1
        columns, rows = np.minimum(np.maximum(steps.astype(int), 0), last).T
        return rows, columns

    def _best_places(
        self, at: Point, width: float, height: float, reach_mm: float
    ) -> Iterator[tuple[Point, Point]]:
        """Each top left corner within reach, with the label's point that is nearest to `at`.

        None where a better place may lie out of reach.
        """
        cells = (math.ceil(height / _CELL_MM), math.ceil(width / _CELL_MM))
        area = tuple(
            slice(*(max(int(edge / _CELL_MM), 0) for edge in (mid - reach, mid + reach)))
            for mid, reach in ((at[1], height + reach_mm), (at[0], width + reach_mm))
        )
        taken = self._taken[area]
        if taken.shape[0] < cells[0] or taken.shape[1] < cells[1]:
            return
        free = _window_sums(taken, *cells) == 0
        if not free.any():
            return
        top = _CELL_MM * (area[0].start + np.arange(free.shape[0])[:, None])
        left = _CELL_MM * (area[1].start + np.arange(free.shape[1]))
        nearest = np.clip(at[0], left, left + width), np.clip(at[1], top, top + height)
        cost = np.sqrt((nearest[0] - at[0]) ** 2 + (nearest[1] - at[1]) ** 2)
        cost += 0.1 * np.sqrt((left + width / 2 - at[0]) ** 2 + (top + height / 2 - at[1]) ** 2)
        cost += _LINE_COST_MM * _window_sums(self._inked[area], *cells, margin=1)
        # Where a label would be read as another mark's.
        beside = np.zeros_like(free)
        for x, y in self._marks - {at}:
            across = abs(left + width / 2 - x) <= width / 2 + _NEEDS_LEADER_MM
            beside |= across & (abs(top + height / 2 - y) <= height / 2 + _NEEDS_LEADER_MM)
        cost += _STRANGER_COST_MM * beside
        if (least := cost[free].min()) > reach_mm:
            return
        rows, columns = np.nonzero(free & (cost <= least + _DETOUR_MM))
        for index in np.argsort(cost[rows, columns], kind="stable")[::_EVERY_NTH_PLACE]:
            r, c = rows[index], columns[index]
            corner = float(left[c]), float(top[r, 0])
            yield corner, (float(nearest[0][c]), float(nearest[1][r, 0]))

    def _place_for(self, at: Point, width: float, height: float) -> tuple[Point, Point] | None:
        """Looking close by first saves most of the time."""
        best = None
        for reach_mm in _REACHES_MM:
            for place in self._best_places(at, width, height, reach_mm):
                if self._is_clear(at, place[1]):
                    return place
                best = best or place
        return best

    def place(self, text: str, at: Point, colour: str = BLACK, size_pt: float = 7.5) -> bool:
        """False where the drawing has no room left for it."""
        width, height = text_size_mm(text, size_pt)
        cells = (math.ceil(height / _CELL_MM), math.ceil(width / _CELL_MM))
        if (found := self._place_for(at, width, height)) is None:
            return False
        (x, y), edge = found
        row, column = round(y / _CELL_MM), round(x / _CELL_MM)
        over_line = bool(self._inked[row : row + cells[0], column : column + cells[1]].any())
        self._drawing.labels.append(Label(x, y, width, height, text, size_pt, colour, over_line))
        self._take(self._taken, x, y, width, height)
        self._take(self._written, x, y, width, height)
        if math.dist(edge, at) > _NEEDS_LEADER_MM:
            self._drawing.lines.append(Line([at, edge], GREY, 0.25))
            self._taken[self._cells((at, edge))] = 1
        return True

    def _is_clear(self, start: Point, end: Point) -> bool:
        """A leader must not strike through a label."""
        short = math.dist(start, end) <= _NEEDS_LEADER_MM
        return short or not self._written[self._cells((start, end))].any()


def _window_sums(
    grid: NDArray[np.int32], rows: int, columns: int, margin: int = 0
) -> NDArray[np.int32]:
    """The sum under a window of that size and around it, for each place of its top left corner."""
    (height, width), rows, columns = grid.shape, rows + 2 * margin, columns + 2 * margin
    sums = np.zeros((height + 2 * margin + 1, width + 2 * margin + 1), np.int32)
    sums[margin + 1 :, margin + 1 :][:height, :width] = grid
    sums = sums.cumsum(0, np.int32).cumsum(1, np.int32)
    strips = sums[rows:] - sums[:-rows]
    return np.asarray(strips[:, columns:] - strips[:, :-columns])
