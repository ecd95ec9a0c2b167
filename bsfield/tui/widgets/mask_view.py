"""The trace under its mask."""

from textual.content import Content
from textual.widget import Widget

from bsfield.display.mask import LIMIT, OVER, WORST, mask_lines
from bsfield.model.emissions import EmissionsResult

_STYLES = {"[▁-█]+": "$primary", f"{LIMIT}+": "bold $warning", f"[{OVER}{WORST}]+": "bold $error"}


class MaskView(Widget):
    result: EmissionsResult | None = None

    def update(self, result: EmissionsResult | None) -> None:
        self.result = result
        self.refresh()

    def render(self) -> Content:
        if self.result is None or not self.size.width:
            return Content("")
        drawn = Content("\n".join(mask_lines(self.result, self.size.width, self.size.height)))
        for pattern, style in _STYLES.items():
            drawn = drawn.highlight_regex(pattern, style=style)
        return drawn
