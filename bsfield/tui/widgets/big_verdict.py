"""A verdict as tall as the figure beside it: its sign and its word, on its colour."""

from textual.content import Content
from textual.widget import Widget

from bsfield.model.verdict import Verdict
from bsfield.tui.widgets.big_figure import block_rows

_SIGNS = {Verdict.PASS: "✓", Verdict.FAIL: "✗", Verdict.CLARIFY: "?"}


class BigVerdict(Widget):
    _verdict: Verdict | None = None
    _words: tuple[str, ...] = ()

    def update(self, verdict: Verdict | None, *words: str) -> None:
        if (verdict, words) != (self._verdict, self._words):
            self._verdict, self._words = verdict, words
            self.set_classes(verdict or "")
            self.refresh()
        self.display = verdict is not None

    def render(self) -> Content:
        if self._verdict is None:
            return Content("")
        words = [""] * (2 - len(self._words) // 2) + [*self._words] + [""] * 3
        rows = block_rows(_SIGNS[self._verdict], 2)
        return Content("\n".join(f"{row}  {word}" for row, word in zip(rows, words, strict=False)))
