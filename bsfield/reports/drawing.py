"""Shapes on paper, in millimetres from the top left, and labels that keep clear of each other."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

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


@dataclass(frozen=True)
class Line:
    points: Sequence[Point]
    colour: str = BLACK
    weight_pt: float = 0.5
    dashed: bool = False
    fill: str | None = None
    """A line with a fill is closed."""

    def svg(self) -> str:
        points = " ".join(f"{x:.2f},{y:.2f}" for x, y in self.points)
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
        for line in drawing.lines:
            for start, end in pairwise(
                [*line.points, line.points[0]] if line.fill else line.points
            ):
                self._inked[self._cells(start, end)] = 1

    @staticmethod
    def _take(grid: NDArray[np.int32], x: float, y: float, width: float, height: float) -> None:
        rows, columns = (
            slice(max(int((low - 0.5) / _CELL_MM), 0), math.ceil((low + size + 0.5) / _CELL_MM))
            for low, size in ((y, height), (x, width))
        )
        grid[rows, columns] = 1

    def _cells(self, start: Point, end: Point) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """The rows and the columns that a line passes through."""
        steps = np.linspace(start, end, int(math.dist(start, end) / _CELL_MM * 2) + 2)
        last = np.array(self._inked.shape[::-1]) - 1
        columns, rows = np.clip((steps / _CELL_MM).astype(int), 0, last).T
        return rows, columns

    def place(self, text: str, at: Point, colour: str = BLACK, size_pt: float = 7.5) -> bool:
        """False where the drawing has no room left for it."""
        width, height = text_size_mm(text, size_pt)
        cells = (math.ceil(height / _CELL_MM), math.ceil(width / _CELL_MM))
        free = _window_sums(self._taken, *cells) == 0
        if not free.any():
            return False
        top, left = (_CELL_MM * index for index in np.ogrid[: free.shape[0], : free.shape[1]])
        nearest = np.clip(at[0], left, left + width), np.clip(at[1], top, top + height)
        cost = np.sqrt((nearest[0] - at[0]) ** 2 + (nearest[1] - at[1]) ** 2)
        cost += 0.1 * np.sqrt((left + width / 2 - at[0]) ** 2 + (top + height / 2 - at[1]) ** 2)
        margin = np.pad(self._inked, 1)
        cost += _LINE_COST_MM * _window_sums(margin, cells[0] + 2, cells[1] + 2)
        cost += _STRANGER_COST_MM * self._beside_others(at, *cells)
        rows, columns = np.nonzero(free & (cost <= cost[free].min() + _DETOUR_MM))
        order = np.argsort(cost[rows, columns], kind="stable")[::_EVERY_NTH_PLACE]
        places = [
            (
                (float(left[0, c]), float(top[r, 0])),
                (float(nearest[0][0, c]), float(nearest[1][r, 0])),
            )
            for r, c in zip(rows[order], columns[order], strict=True)
        ]
        (x, y), edge = next((p for p in places if self._is_clear(at, p[1])), places[0])
        row, column = round(y / _CELL_MM), round(x / _CELL_MM)
        over_line = bool(self._inked[row : row + cells[0], column : column + cells[1]].any())
        self._drawing.labels.append(Label(x, y, width, height, text, size_pt, colour, over_line))
        self._take(self._taken, x, y, width, height)
        self._take(self._written, x, y, width, height)
        if math.dist(edge, at) > _NEEDS_LEADER_MM:
            self._drawing.lines.append(Line([at, edge], GREY, 0.25))
            self._taken[self._cells(at, edge)] = 1
        return True

    def _beside_others(self, own: Point, rows: int, columns: int) -> NDArray[np.bool_]:
        """Where a label would be read as another mark's."""
        others = np.zeros_like(self._taken)
        for mark in self._marks - {own}:
            others[self._cells(mark, mark)] = 1
        reach = int(_NEEDS_LEADER_MM / _CELL_MM)
        return _window_sums(np.pad(others, reach), rows + 2 * reach, columns + 2 * reach) > 0

    def _is_clear(self, start: Point, end: Point) -> bool:
        """A leader must not strike through a label."""
        short = math.dist(start, end) <= _NEEDS_LEADER_MM
        return short or not self._written[self._cells(start, end)].any()


def _window_sums(grid: NDArray[np.int32], rows: int, columns: int) -> NDArray[np.int32]:
    """The sum under a window of that size, for each place of its top left corner."""
    sums = np.pad(grid.cumsum(0, np.int32).cumsum(1, np.int32), ((1, 0), (1, 0)))
    upper, lower = sums[:-rows], sums[rows:]
    strips = lower - upper
    return np.asarray(strips[:, columns:] - strips[:, :-columns])
