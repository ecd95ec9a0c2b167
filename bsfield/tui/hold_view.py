"""What the hold screen draws, copied out of a measurement that another thread goes on with."""

from dataclasses import dataclass

from bsfield.i18n import Message
from bsfield.model.point import PointResult
from bsfield.survey.outcome import extension_advice, running_result
from bsfield.survey.tally import Tally
from bsfield.tui.widgets.spectrum_view import Pane


@dataclass(frozen=True)
class HoldView:
    result: PointResult
    left_s: float
    wanted_s: float
    panes: tuple[Pane, ...]
    unit: str
    advice: Message | None

    @classmethod
    def of(cls, tally: Tally, axis: str, result: PointResult | None = None) -> "HoldView":
        result = result or running_result(tally)
        helds = {held.span: held for held_axis, held in tally.helds() if held_axis == axis}
        panes = tuple(
            Pane(held.latest, held.maximum, tally.carriers_of(tally.started.spans[span]))
            for span, held in sorted(helds.items())
        )
        left_s = sum(max(tally.wanted_s - leg.held_s, 0.0) for leg in tally.legs)
        advice = next((finding.message for finding in extension_advice(tally, result)), None)
        unit = "dBµV/m" if tally.started.reads_field else "dBm"
        return cls(result, left_s, tally.wanted_s, panes, unit, advice)
