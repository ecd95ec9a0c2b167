"""Lines and a table to look at."""

from collections.abc import Callable, Iterable, Sequence
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import VerticalScroll

from bsfield.i18n import N_, Message
from bsfield.tui.dialogs.base import Dialog
from bsfield.tui.page import plain
from bsfield.tui.widgets.table import Table

Cells = tuple[Sequence[str], Iterable[Sequence[object]]]


class ReadingDialog(Dialog[None]):
    """Its words come from functions, so that they follow a change of language."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("enter", "close", N_("Close"), priority=True)]

    def __init__(
        self,
        heading: Message,
        lines: Callable[[], Iterable[str]],
        table: Callable[[], Cells] | None = None,
    ) -> None:
        super().__init__(heading)
        self._lines, self._table = lines, table

    def body(self) -> ComposeResult:
        with VerticalScroll(id="content"):
            yield plain("\n".join(self._lines()) + "\n")
            if self._table:
                yield Table(show_cursor=False)
                yield plain()

    def show(self) -> None:
        if self._table:
            headings, rows = self._table()
            self.query_one(Table).fill(headings, rows, range(len(headings)))
