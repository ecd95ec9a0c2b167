"""A hold at a glance: the share of the limit, the clock or the verdict, and each carrier."""

import math
from dataclasses import replace

from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical, VerticalScroll
from textual.widgets import Static

from bsfield.display import points as figures
from bsfield.i18n import _
from bsfield.model.findings import Code
from bsfield.model.verdict import Verdict
from bsfield.tui.hold_view import HoldView
from bsfield.tui.page import plain, put
from bsfield.tui.widgets.big_figure import BigFigure, big_share
from bsfield.tui.widgets.big_verdict import BigVerdict
from bsfield.tui.widgets.carrier_table import carrier_table
from bsfield.tui.widgets.hold_trend import Course, HoldTrend
from bsfield.tui.widgets.spectrum_view import SpectrumView

_BESIDE_NAMES = 68
"""The columns that the figures and the spectrum need."""


class HoldPanel(Vertical):
    """While `away_s` counts down the time to step away, it stands in the clock's place."""

    def compose(self) -> ComposeResult:
        with Horizontal(id="glance"):
            yield BigFigure(id="share")
            yield BigFigure(id="clock")
            yield BigVerdict()
        yield plain(id="total", classes="heading")
        with Horizontal(id="panes"):
            with VerticalScroll(id="table"):
                yield plain(id="carriers")
            with Vertical(id="live"):
                yield HoldTrend()
                yield SpectrumView()

    def show_nothing(self, doing: str, away_s: int) -> None:
        """The last point's figures must not stand under the next one's name."""
        put(self, "#total", doing)
        put(self, "#carriers", "")
        for spectrum in self.query(SpectrumView):
            spectrum.update((), "")
            self.query_one(HoldTrend).update(Course())
            self._show_large("", str(away_s or ""), None)

    def show_figures(self, view: HoldView, away_s: int, *, running: bool) -> None:
        result, clock = view.result, "{}:{:02}".format(*divmod(math.ceil(view.left_s), 60))
        share = big_share(result.total_mw_cm2, result.limit_mw_cm2)
        text = _(
            "{total} mW/cm², {share} of the limit of {limit}",
            total=figures.total_text(result),
            share=figures.share_of_limit(result.total_mw_cm2, result.limit_mw_cm2),
            limit=f"{result.limit_mw_cm2:g}",
        )
        if not result.total_mw_cm2 or result.has(Code.NOTHING_ABOVE_NOISE):
            share, text = "---", ""
        put(self, "#total", text)
        for widget in self.query("#carriers").results(Static):
            table = carrier_table(result, self.app.size.width - _BESIDE_NAMES)
            self.query_one("#table").styles.width = table.split()[0].cell_length + 1
            widget.update(table, layout=not widget.display)
            widget.display = True
            self.query_one(SpectrumView).update(view.panes, view.unit)
            self.query_one(HoldTrend).update(view.course)
            if not running:
                words = figures.verdict_text(replace(result, simulated=False))
                mark = [figures.SIMULATED] * result.simulated
                self._show_large(share, clock, result.verdict, words, *mark)
            elif result.verdict is Verdict.FAIL:
                self._show_large(share, clock, Verdict.FAIL, _("OVER THE LIMIT"), clock)
            else:
                self._show_large(share, str(away_s or clock), None)

    def _show_large(self, share: str, clock: str, verdict: Verdict | None, *words: str) -> None:
        self.query_one("#share", BigFigure).update(share)
        self.query_one("#clock", BigFigure).update(clock)
        self.query_one("#clock").display = verdict is None
        self.query_one(BigVerdict).update(verdict, *words)
