"""Step 5: every point of the site, what is still missing, and the verdict."""

from functools import partial
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import VerticalScroll

from bsfield.display import points as figures
from bsfield.i18n import N_, _, msg
from bsfield.inspection.checklist.verdict import station_doubts
from bsfield.inspection.exposure.measure import Order
from bsfield.inspection.exposure.stored_points import confirm_on_air
from bsfield.inspection.exposure.verdict import StoredPoint
from bsfield.model.findings import Code
from bsfield.model.verdict import Verdict
from bsfield.rules.exposure.unlisted import lower_band_in_doubt
from bsfield.tui.dialogs.arithmetic import ArithmeticDialog
from bsfield.tui.dialogs.choice import TickDialog
from bsfield.tui.dialogs.notice import NoticeDialog
from bsfield.tui.dialogs.spot import order_again
from bsfield.tui.page import conversation, plain
from bsfield.tui.table_step import TableStep
from bsfield.tui.widgets.table import Table


class ReviewScreen(TableStep):
    HELP = N_(
        "The site passes when every antenna has a point and every point passes. Clarify (待澄清) "
        "means that the measurement cannot support a pass: the lines marked ! say why. Measuring "
        "a point again keeps the earlier record, in brackets here."
    )
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "arithmetic", N_("Arithmetic"), priority=True),
        Binding("f5,m", "again", N_("Measure again")),
        Binding("f6,n", "new", N_("New point")),
        Binding("f7,c", "confirm", N_("Confirm on air")),
        Binding("f7,c", "no_lower_band", N_("No lower band")),
        Binding("f8,w", "reasons", N_("Say why")),
    ]

    def body(self) -> ComposeResult:
        yield Table(id="points")
        yield plain(id="verdict")
        with VerticalScroll(classes="notes"):
            yield plain(id="notes")

    @property
    def _points(self) -> list[StoredPoint]:
        exposure = self.bench.exposure
        return [*exposure.points, *(point for point in exposure.measurements if not point.counts)]

    @property
    def _chosen(self) -> StoredPoint | None:
        return next(iter(self._points[self.row :]), None)

    def advice(self) -> str:
        exposure = self.bench.exposure
        if exposure.antennas_without_point or not exposure.points:
            return _("A test point is missing. Press F6 to search for it.")
        if any(point.result.has(Code.BELOW_NOISE) for point in exposure.points):
            return _("A carrier is in the noise. If it is on the air, confirm that with F7.")
        if any(lower_band_in_doubt(point.result) for point in exposure.points):
            return _(
                "A lower band would fail a point. List it, or confirm with F7 that there is none."
            )
        if exposure.failures.need_a_reason:
            return _("A failing point was measured again. Press F8 to say why.")
        if exposure.verdict is Verdict.CLARIFY:
            return _("Something needs clarifying. Choose the point, and press F5 to measure again.")
        return _("The power density is done. Press F4 for the forms, or PgDn for the next step.")

    def show(self) -> None:
        exposure = self.bench.exposure
        headings = [_("Point"), _("Antenna"), "mW/cm²", _("Of the limit"), _("Result"), ""]
        self.query_one(Table).fill(headings, map(self._cells, self._points), (2, 3))
        self.put("#verdict", _("Power density: {verdict}", verdict=exposure.verdict.label))
        self.query_one("#verdict").set_classes(exposure.verdict)
        self.show_notes()
        super().show()

    def _cells(self, point: StoredPoint) -> list[object]:
        result, exposure = point.result, self.bench.exposure
        remark = _("◀ worst") if point is exposure.worst_point else ""
        return [
            result.spot.name if point.counts else f"({result.spot.name})",
            result.spot.antenna,
            figures.total_text(result),
            figures.share_of_limit(result.total_mw_cm2, result.limit_mw_cm2),
            figures.verdict_text(result),
            remark if point.counts else _("not counted"),
        ]

    def show_notes(self) -> None:
        lines = list(map(figures.finding_line, self.bench.exposure.findings))
        lines += map(figures.finding_line, station_doubts(self.bench.job, self.bench.site.id))
        if point := self._chosen:
            result = point.result
            lines += ["", " · ".join([result.spot.name, *figures.hold_facts(result)])]
            lines += [*map(figures.finding_line, result.findings), *figures.information(result)]
        self.put("#notes", "\n".join(lines))

    def on_data_table_row_selected(self) -> None:
        self.action_arithmetic()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        point = self._chosen
        if action == "reasons":
            return self.bench.exposure.failures.need_a_reason
        if action == "no_lower_band":
            return any(lower_band_in_doubt(one.result) for one in self.bench.exposure.points)
        if action == "confirm":
            return point is not None and point.counts and point.result.has(Code.BELOW_NOISE)
        return point is not None or action not in ("arithmetic", "again")

    def action_arithmetic(self) -> None:
        if self.is_active and (point := self._chosen):
            self.app.push_screen(ArithmeticDialog(point.result))

    def action_new(self) -> None:
        self.bench.antenna = None
        self.shell.go("search")

    @conversation
    async def action_again(self) -> None:
        if not (point := self._chosen):
            return
        earlier = Order(point.result.spot, three_axes=point.result.axes == 3)
        if order := await order_again(self, earlier):
            self.bench.order = order
            self.shell.go("hold")

    @conversation
    async def action_no_lower_band(self) -> None:
        points = [p for p in self.bench.exposure.points if lower_band_in_doubt(p.result)]
        question = msg(
            "Press Enter if no station of this site uses a band below those listed. "
            "It goes on the record."
        )
        if await self.app.push_screen_wait(NoticeDialog([question], msg("No lower band"))):
            for point in points:
                self.attempt(
                    partial(confirm_on_air, self.bench.job, point.entry, (), no_lower_band=True)
                )
            self.changed()

    @conversation
    async def action_confirm(self) -> None:
        if not (point := self._chosen):
            return
        weak = [(c.name, c.name) for c in point.result.carriers if c.below_noise]
        intro = msg("Tick each carrier that you know was transmitting. It goes on the record.")
        dialog = TickDialog(msg("Confirm on air"), intro, weak, ticked=False)
        if names := await self.app.push_screen_wait(dialog):
            self.attempt(lambda: confirm_on_air(self.bench.job, point.entry, names))
            self.changed()
