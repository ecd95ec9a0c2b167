"""Charts for the annex."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from bsfield.reports import drawing as pen
from bsfield.reports.drawing import BLUE, FAINT, GREY, WIDTH_MM, Drawing, Line, Point
from bsfield.rf.trace import Floats

_LEFT_MM, _TOP_MM, _BOTTOM_MM, _BETWEEN_MM = 11.0, 8.5, 5.0, 2.5
_COLUMN_MM = 0.2
_TICK_PT = 6.5
_SHADES = ("#e3ecf6", "#f1ead9")


@dataclass(frozen=True, eq=False)
class Series:
    x: Floats
    y: Floats
    name: str = ""
    colour: str = BLUE
    weight_pt: float = 0.5
    dashed: bool = False


@dataclass(frozen=True)
class Shade:
    """A stretch of the x axis, with a short tag above it."""

    low: float
    high: float
    tag: str


@dataclass(frozen=True)
class Panel:
    series: Sequence[Series]
    shades: Sequence[Shade] = ()


def chart(
    panels: Sequence[Panel],
    caption: str,
    *,
    height_mm: float = 42,
    y_text: Callable[[float], str] = "{:g}".format,
    y_step: float | None = None,
) -> Drawing:
    """Panels side by side, on one y axis. `caption` names the axes."""
    drawing = Drawing(WIDTH_MM, height_mm)
    series = [one for panel in panels for one in panel.series]
    low, high = min(float(s.y.min()) for s in series), max(float(s.y.max()) for s in series)
    step = max(y_step or 0, pen.round_step(max(high - low, 1e-6) / (height_mm / 7)))
    first, last = math.floor(low / step), math.floor(high / step + 0.1) + 1
    top, bottom = _TOP_MM, height_mm - _BOTTOM_MM

    def y_mm(y: Floats) -> Floats:
        return bottom - (y / step - first) / (last - first) * (bottom - top)

    ticks = step * np.arange(first, last + 1.0)
    for tick, y in zip(ticks.tolist(), y_mm(ticks).tolist(), strict=True):
        drawing.write(y_text(tick), (_LEFT_MM - 1, y), align=1, size_pt=_TICK_PT)
    width = (WIDTH_MM - 0.2 - _LEFT_MM + _BETWEEN_MM) / len(panels)
    for index, panel in enumerate(panels):
        left = _LEFT_MM + index * width
        _panel(drawing, panel, (left, top, left + width - _BETWEEN_MM, bottom), y_mm, ticks)
    drawing.write(caption, (0, 2), align=0)
    _legend(drawing, series)
    return drawing


def _panel(
    drawing: Drawing,
    panel: Panel,
    frame: tuple[float, float, float, float],
    y_mm: Callable[[Floats], Floats],
    y_ticks: Floats,
) -> None:
    left, top, right, bottom = frame
    low = min(float(series.x[0]) for series in panel.series)
    span = max(float(series.x[-1]) for series in panel.series) - low or 1.0
    per_unit = (right - left) / span

    written = -math.inf
    for index, shade in enumerate(sorted(panel.shades, key=lambda s: s.low + s.high)):
        start, end = (left + min(max(x - low, 0), span) * per_unit for x in (shade.low, shade.high))
        colour = _SHADES[index % 2]
        drawing.lines.append(Line(pen.box(start, top, end, bottom), colour, fill=colour))
        width = pen.text_size_mm(shade.tag, _TICK_PT)[0]
        x = max((start + end - width) / 2, written + 0.6)
        if x + width <= right + _BETWEEN_MM / 2:
            drawing.write(shade.tag, (x, top - 1.7), align=0, size_pt=_TICK_PT, colour=GREY)
            written = x + width
    drawing.lines.extend(Line([(left, y), (right, y)], FAINT, 0.3) for y in y_mm(y_ticks).tolist())
    step = pen.round_step(8.5 / per_unit)
    for count in range(math.ceil(low / step), math.floor((low + span) / step) + 1):
        x, text = left + (count * step - low) * per_unit, f"{count * step:.8g}"
        drawing.lines.append(Line([(x, top), (x, bottom + 0.8)], FAINT, 0.3))
        half = pen.text_size_mm(text, _TICK_PT)[0] / 2
        if left - 1 <= x - half and x + half <= right + 1:
            drawing.write(text, (x, bottom + 2.4), size_pt=_TICK_PT)
    for series in panel.series:
        points = list(thinned(left + (series.x - low) * per_unit, y_mm(series.y)))
        drawing.lines.append(Line(points, series.colour, series.weight_pt, series.dashed))
    drawing.lines.append(Line([*pen.box(*frame), (left, top)], GREY))


def thinned(x_mm: Floats, y_mm: Floats) -> Iterator[Point]:
    """No more points than paper can show. The highest and the lowest of each column stay."""
    columns = np.floor(x_mm / _COLUMN_MM)
    order = np.lexsort((y_mm, columns))
    changes = np.flatnonzero(columns[order[1:]] != columns[order[:-1]])
    kept = np.unique(order[np.concatenate(([0, -1], changes, changes + 1))])
    return zip(x_mm[kept].tolist(), y_mm[kept].tolist(), strict=True)


def _legend(drawing: Drawing, series: Sequence[Series]) -> None:
    right = WIDTH_MM
    for one in reversed({s.name: s for s in series if s.name}.values()):
        x = drawing.write(one.name, (right, 2), align=1).x
        drawing.lines.append(Line([(x - 6, 2), (x - 1, 2)], one.colour, one.weight_pt, one.dashed))
        right = x - 9
