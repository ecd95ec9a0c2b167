"""The kit's calibration tables as they were read, so that a misread one is seen."""

from collections.abc import Sequence
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual_plotext import PlotextPlot

from bsfield.i18n import N_, msg
from bsfield.importers.tables import kind_label
from bsfield.rf.curve import Curve
from bsfield.tui.dialogs.base import Dialog
from bsfield.tui.page import plain


class CurvesDialog(Dialog[None]):
    HELP = N_("Compare each curve with its certificate: its range, its unit and its sign.")
    BINDINGS: ClassVar[list[BindingType]] = [Binding("enter", "next", N_("Next table"))]

    def __init__(self, curves: Sequence[Curve]) -> None:
        super().__init__(msg("Tables"), tall=True)
        self._curves, self._shown = curves, 0

    def body(self) -> ComposeResult:
        yield plain(id="about")
        yield PlotextPlot(id="content")

    def show(self) -> None:
        curve, plot = self._curves[self._shown], self.query_one(PlotextPlot)
        place = f"{self._shown + 1}/{len(self._curves)}"
        about = f"{place}  {curve.source}: {kind_label(curve.kind)}"
        self.put("#about", "\n".join([about, *map(str, curve.notes)]))
        plot.plt.clear_data()
        megahertz = [frequency_hz / 1e6 for frequency_hz in curve.frequencies_hz]
        plot.plt.plot(megahertz, list(curve.values_db), marker="hd")
        plot.plt.xlabel("MHz")
        plot.refresh()

    def action_next(self) -> None:
        self._shown = (self._shown + 1) % len(self._curves)
        self.show()
