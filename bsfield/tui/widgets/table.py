"""A table of rows whose cells are text, never markup."""

from collections.abc import Iterable, Sequence
from typing import Any

from rich.cells import cell_len, set_cell_size
from rich.text import Text
from textual.widgets import DataTable

# Long columns give way first, and then the first two, where the names are.
_LONG, _NARROWEST = 24, 10


def shortened(text: str, width: int) -> str:
    """The middle goes, since names often differ only at their ends."""
    if cell_len(text) <= width:
        return text
    tail = set_cell_size(text[::-1], width // 2).rstrip()[::-1]
    return f"{set_cell_size(text, width - cell_len(tail) - 1).rstrip()}…{tail}"


class Table(DataTable[Text]):
    def __init__(self, **options: Any) -> None:
        super().__init__(cursor_type="row", **options)
        self._texts: list[list[str]] = []
        self._numbers: Sequence[int] = ()
        self._fitted_to = 0

    def fill(
        self, headings: Sequence[str], rows: Iterable[Sequence[object]], numbers: Sequence[int] = ()
    ) -> None:
        """`numbers` are the columns to align right. The cursor stays on its row."""
        self._texts = [["—" if c is None else str(c) for c in cells] for cells in (headings, *rows)]
        self._numbers = numbers
        self._fit()

    def _widths(self) -> list[int]:
        """A long name gives way, so that it cannot push a result off the screen."""
        widths = [
            max(cell_len(line[number]) for line in self._texts if number < len(line))
            for number in range(len(self._texts[0]))
        ]
        margin = 5 if self.screen.is_modal else 3
        room = self._fitted_to - margin - 2 * len(widths)
        for columns, narrowest in ((len(widths), _LONG), (2, _NARROWEST)):
            for number, width in enumerate(widths[:columns]):
                widths[number] = min(width, max(width - (sum(widths) - room), narrowest))
        return widths

    def _fit(self) -> None:
        row, self._fitted_to = self.cursor_row, self.app.size.width
        self.clear(columns=True)
        widths = self._widths()
        headings, *rows = (
            [
                Text(shortened(c, widths[i]), justify="right" if i in self._numbers else "left")
                for i, c in enumerate(line)
            ]
            for line in self._texts
        )
        # A table that is drawn before it has measured its new rows keeps them cut off.
        for heading, width in zip(headings, widths, strict=True):
            self.add_column(heading, width=width)
        self.add_rows(rows)
        self.move_cursor(row=row)

    def on_resize(self) -> None:
        if self._texts and self._fitted_to != self.app.size.width:
            self._fit()
        self.move_cursor(row=self.cursor_row)
