"""The top view (上視圖) and the side view (側視圖) of 附表三之一, to scale."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from bsfield.model.point import Spot
from bsfield.model.site import Roof, Sector, Site
from bsfield.reports import drawing as pen
from bsfield.reports.drawing import (
    BLACK,
    BLUE,
    GREY,
    RED,
    WHITE,
    WIDTH_MM,
    Drawing,
    Labeller,
    Line,
    Point,
)
from bsfield.reports.fonts import width_em
from bsfield.rf.geometry import Place, place_from

TOP_HEIGHT_MM, SIDE_HEIGHT_MM = 96.0, 56.0
_FLOOR, _STRUCTURE = "#f4f4f4", "#d9d9d9"
_SCALES = tuple(int(m * 10**e) for e in range(1, 6) for m in (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8))
_LONGEST_NAME_EM = 7
_NAMES_A_LABEL = 3
_ARROW_MM = 7.5


@dataclass(frozen=True)
class Sketch:
    top: Drawing
    side: Drawing
    key: tuple[tuple[str, str], ...]
    """The tags that stand for names too long to draw, each with its name."""
    missing: tuple[str, ...]
    """What has to be drawn by hand, since the job does not say where it is."""


@dataclass(frozen=True)
class _Note:
    text: str
    at: Point
    colour: str = BLACK


@dataclass(frozen=True)
class _View:
    """From metres, with the second axis upwards, to the paper."""

    scale: int
    origin: Point

    @classmethod
    def fitting(cls, places: Sequence[Place], area: tuple[float, float, float, float]) -> "_View":
        left, top, right, bottom = area
        xs, ys = zip(*places, strict=True)
        needed = 1000 * max(
            (max(xs) - min(xs)) / (right - left), (max(ys) - min(ys)) / (bottom - top)
        )
        scale = next(scale for scale in _SCALES if scale >= max(needed, 50))
        x_mm, y_mm = ((max(axis) + min(axis)) * 500 / scale for axis in (xs, ys))
        return cls(scale, ((left + right) / 2 - x_mm, (top + bottom) / 2 + y_mm))

    def mm(self, length_m: float) -> float:
        return 1000 * length_m / self.scale

    def __call__(self, place: Place) -> Point:
        return self.origin[0] + self.mm(place[0]), self.origin[1] - self.mm(place[1])


def metres(length_m: float) -> str:
    return f"{round(length_m, 2):g} m"


def sketch(site: Site, spots: Sequence[Spot]) -> Sketch:
    return _Sketcher(site, spots).sketch()


class _Sketcher:
    def __init__(self, site: Site, spots: Sequence[Spot]) -> None:
        self.site, self.roof = site, site.roof
        self.structures = site.roof.structures if site.roof else ()
        self.tags: dict[tuple[str, str], str] = {}
        self.missing: list[str] = [] if site.roof else ["建築物或基地之外緣"]
        self.antennas = [(a, a.place) for a in site.antennas if a.place]
        for antenna in site.antennas:
            facts = {"位置": antenna.place, "方向": antenna.azimuth_deg, "高度": antenna.height_m}
            self._lacks(f"天線 {antenna.name}", facts)
        self.spots: list[tuple[Spot, Place, Place | None]] = []
        """Each with its antenna's place, and its own where the bearing is known."""
        for spot in spots:
            sector = site.antenna(spot.antenna)
            origin, place = sector.place if sector else None, site.place_of(spot)
            if origin and spot.distance_m is not None:
                self.spots.append((spot, origin, place))
            self._lacks(f"測試點 {spot.name}", {"位置": place, "高度": spot.height_m})

    def _lacks(self, what: str, facts: Mapping[str, object]) -> None:
        if unknown := [name for name, fact in facts.items() if fact is None]:
            self.missing.append(f"{what} 之{'、'.join(unknown)}")

    def _tag(self, kind: str, name: str) -> str:
        if width_em(name) <= _LONGEST_NAME_EM and "\n" not in name:
            return name
        number = 1 + sum(earlier == kind for earlier, _name in self.tags)
        return self.tags.setdefault((kind, name), f"〔{kind}{number}〕")

    def sketch(self) -> Sketch:
        top, side = Drawing(WIDTH_MM, TOP_HEIGHT_MM), Drawing(WIDTH_MM, SIDE_HEIGHT_MM)
        if places := self._places():
            self._top(top, places)
            self._side(side, places)
        key = tuple((tag, name) for (_kind, name), tag in self.tags.items())
        return Sketch(top, side, key, tuple(dict.fromkeys(self.missing)))

    def _places(self) -> list[Place]:
        places = [*(self.roof.outline if self.roof else ()), *(p for _a, p in self.antennas)]
        places += [corner for structure in self.structures for corner in structure.outline]
        for spot, origin, place in self.spots:
            around = (place_from(origin, spot.distance_m or 0, b) for b in (0, 90, 180, 270))
            places += [place] if place else around
        return places

    def _label(self, drawing: Drawing, notes: Sequence[_Note], marks: Sequence[Point]) -> None:
        labeller = Labeller(drawing, marks)
        for note in notes:
            if not labeller.place(note.text, note.at, note.colour):
                self.missing.append(f"標註「{note.text}」")

    def _top(self, drawing: Drawing, places: Sequence[Place]) -> None:
        view = _View.fitting(places, (16, 8, WIDTH_MM - 16, TOP_HEIGHT_MM - 14))
        lines, notes, later = drawing.lines, [], []
        if self.roof:
            outline = [view(corner) for corner in self.roof.outline]
            lines.append(Line(outline, weight_pt=1.1, fill=_FLOOR))
        for s in self.structures:
            lines.append(Line([view(corner) for corner in s.outline], GREY, fill=_STRUCTURE))
            middle = view((s.x_m + s.width_m / 2, s.y_m + s.depth_m / 2))
            later.append(_Note(self._tag("物", s.name), middle))
        for spot, origin, place in self.spots:
            start, distance_m = view(origin), spot.distance_m or 0
            text = f"{self._tag('點', spot.name)} 距天線 {metres(distance_m)}"
            if place:
                lines += [Line([start, view(place)], RED, dashed=True), _dot(view(place))]
                notes.append(_Note(text, view(place), RED))
            else:
                ring = pen.circle(start, view.mm(distance_m), 72)
                lines.append(Line(ring, RED, dashed=True))
                later.append(_Note(f"{text}（方位未記錄）", ring[9], RED))
        for antenna, place in self.antennas:
            at = anchor = view(place)
            if antenna.azimuth_deg is not None:
                lines += pen.arrow(at, _ARROW_MM, antenna.azimuth_deg, BLUE)
                # On one mast, only their arrows tell antennas apart.
                if sum(other == place for _antenna, other in self.antennas) > 1:
                    anchor = pen.towards(at, _ARROW_MM, antenna.azimuth_deg)
            lines.append(_square(at))
            notes.append(_Note(self._antenna_text(antenna), anchor, BLUE))
        lines += pen.arrow((WIDTH_MM - 7, 19), 11, 0, BLACK)
        drawing.write("北 N", (WIDTH_MM - 7, 5), size_pt=8)
        _scale_bar(drawing, view)
        _legend(drawing)
        marks = [*(note.at for note in notes), *(view(place) for _a, place in self.antennas)]
        self._label(drawing, [*notes, *later], marks)

    def _antenna_text(self, antenna: Sector) -> str:
        azimuth = "" if antenna.azimuth_deg is None else f" 方向 {antenna.azimuth_deg:g}°"
        return self._tag("天線", antenna.name) + azimuth

    def _masts(self) -> dict[Place, list[str]]:
        """The antennas that hide each other in the side view, by how far east and how high."""
        masts: dict[Place, list[str]] = {}
        for antenna, (x_m, _y_m) in self.antennas:
            if antenna.height_m:
                masts.setdefault((x_m, antenna.height_m), []).append(
                    self._tag("天線", antenna.name)
                )
        return masts

    def _side(self, drawing: Drawing, places: Sequence[Place]) -> None:
        heights_m = [2.0, *(s.height_m for s in self.structures)]
        heights_m += [a.height_m or 0 for a, _place in self.antennas]
        heights_m += [spot.height_m or 0 for spot, *_places in self.spots]
        extent = [(x_m, z_m) for x_m, _y_m in places for z_m in (0, max(heights_m))]
        raised = bool(self.roof and self.roof.height_m)
        floor_mm = SIDE_HEIGHT_MM - (21 if raised else 11)
        view = _View.fitting(extent, (16, 7, WIDTH_MM - 16, floor_mm))
        view = _View(view.scale, (view.origin[0], floor_mm))
        lines, notes = drawing.lines, []
        later = _building(drawing, view, self.roof)
        # Seen from the south, so what lies further north is drawn first.
        for s in sorted(self.structures, key=lambda s: -s.y_m):
            corners = pen.box(*view((s.x_m, s.height_m)), *view((s.x_m + s.width_m, 0)))
            lines.append(Line(corners, GREY, fill=_STRUCTURE))
            top = view((s.x_m + s.width_m / 2, s.height_m))
            later.append(_Note(f"{self._tag('物', s.name)} 高 {metres(s.height_m)}", top))
        for (x_m, height_m), names in self._masts().items():
            at = view((x_m, height_m))
            lines += [Line([view((x_m, 0)), at], BLUE, 1), _square(at)]
            groups = (names[n : n + _NAMES_A_LABEL] for n in range(0, len(names), _NAMES_A_LABEL))
            notes += [_Note(f"{'、'.join(g)} 高 {metres(height_m)}", at, BLUE) for g in groups]
        standing = [(s, p[0], s.height_m) for s, _origin, p in self.spots if p and s.height_m]
        alike = len(standing) > 3 and len({height_m for *_rest, height_m in standing}) == 1
        for spot, x_m, height_m in standing:
            at = view((x_m, height_m))
            lines += [Line([view((x_m, 0)), at], RED), _dot(at)]
            text = self._tag("點", spot.name) + ("" if alike else f" 高 {metres(height_m)}")
            notes.append(_Note(text, at, RED))
        if alike:
            text = f"測試點均高 {metres(standing[0][2])}"
            drawing.write(text, (WIDTH_MM - 3, 3.5), align=1, size_pt=7.5, colour=RED)
        _scale_bar(drawing, view)
        caption = (
            f"由南向北看（左西右東），高度自{'樓板' if raised or not self.roof else '地面'}起算"
        )
        drawing.write(caption, (WIDTH_MM - 3, SIDE_HEIGHT_MM - 3.5), align=1)
        self._label(drawing, [*notes, *later], [note.at for note in notes])


def _building(drawing: Drawing, view: _View, roof: Roof | None) -> list[_Note]:
    """A building too tall for the frame is drawn broken."""
    floor_mm = view.origin[1]
    depth_mm = min(view.mm(roof.height_m), 11) if roof else 0
    ground_mm = floor_mm + depth_mm
    drawing.lines.append(Line([(5, ground_mm), (WIDTH_MM - 5, ground_mm)], weight_pt=1.1))
    if roof is None:
        return []
    hatching = range(6, int(WIDTH_MM) - 4, 3)
    drawing.lines.extend(
        Line([(x, ground_mm), (x - 1.4, ground_mm + 1.4)], GREY, 0.3) for x in hatching
    )
    notes = [_Note("地平面", (6, ground_mm))]
    if roof.height_m:
        xs = [view(corner)[0] for corner in roof.outline]
        left, right = min(xs), max(xs)
        drawing.lines.append(
            Line(pen.box(left, floor_mm, right, ground_mm), BLACK, 1.1, fill=_FLOOR)
        )
        if view.mm(roof.height_m) > depth_mm:
            for x in (left, right):
                upper, lower = (
                    [(x - 2, ground_mm - y), (x + 2, ground_mm - y - 1.6)] for y in (5, 4)
                )
                drawing.lines.append(Line([*upper, *lower[::-1]], WHITE, fill=WHITE))
                drawing.lines.extend([Line(upper), Line(lower)])
        middle = ((left + right) / 2, floor_mm + depth_mm / 2)
        notes.append(_Note(f"建築物高度 {metres(roof.height_m)}", middle))
    return notes


def _dot(at: Point) -> Line:
    return Line(pen.circle(at, 1), RED, fill=RED)


def _square(at: Point) -> Line:
    return Line(pen.box(at[0] - 1, at[1] - 1, at[0] + 1, at[1] + 1), BLUE, fill=BLUE)


def _scale_bar(drawing: Drawing, view: _View) -> None:
    length_m = pen.round_step(15 / view.mm(1))
    left, length, y = 6, view.mm(length_m), drawing.height - 3.5
    for start, fill in ((left, BLACK), (left + length / 2, WHITE)):
        drawing.lines.append(Line(pen.box(start, y - 0.5, start + length / 2, y + 0.5), fill=fill))
    drawing.write("0", (left - 1, y), align=1)
    drawing.write(f"{metres(length_m)}　比例 1:{view.scale}（A4）", (left + length + 1, y), align=0)


def _legend(drawing: Drawing) -> None:
    x, y = WIDTH_MM - 82, drawing.height - 3.5
    drawing.lines.extend([*pen.arrow((x, y), 6, 90, BLUE), _square((x, y)), _dot((x + 28, y))])
    drawing.lines.append(Line([(x + 44, y), (x + 51, y)], RED, dashed=True))
    for text, offset in (("天線及其方向", 7.5), ("測試點", 30.5), ("與天線之水平距離", 52.5)):
        drawing.write(text, (x + offset, y), align=0)
