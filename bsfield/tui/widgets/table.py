"""A table of rows whose cells are text, never markup."""

from collections.abc import Iterable, Sequence
from typing import Any

from rich.text import Text
from textual.widgets import DataTable


class Table(DataTable[Text]):
    def __init__(self, **options: Any) -> None:
        super().__init__(cursor_type="row", **options)

    def fill(
        self, headings: Sequence[str], rows: Iterable[Sequence[object]], numbers: Sequence[int] = ()
    ) -> None:
        """`numbers` are the columns to align right. The cursor stays on its row."""
        row = self.cursor_row
        self.clear(columns=True)
        texts = [
            [
                Text("—" if c is None else str(c), justify="right" if i in numbers else "left")
                for i, c in enumerate(cells)
            ]
            for cells in (headings, *rows)
        ]
        # A table that is drawn before it has measured its new rows keeps them cut off.
        for number, heading in enumerate(texts[0]):
            width = max(line[number].cell_len for line in texts if number < len(line))
            self.add_column(heading, width=width)
        self.add_rows(texts[1:])
        self.move_cursor(row=row)
