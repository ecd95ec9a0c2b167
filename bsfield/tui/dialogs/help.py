"""What a screen is for, and all its keys."""

from typing import Any, ClassVar

from rich.cells import set_cell_size
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import VerticalScroll

from bsfield.i18n import _, msg
from bsfield.tui.dialogs.base import Dialog
from bsfield.tui.page import Page, plain
from bsfield.tui.widgets.key_bar import commands


class HelpDialog(Dialog[None]):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("enter,f1,question_mark", "close", show=False)]

    def __init__(self, about: Page[Any]) -> None:
        super().__init__(msg("Help"))
        self._about, self._commands = about, commands(about)

    def body(self) -> ComposeResult:
        keys = (set_cell_size(", ".join(c.names), 14) + _(c.description) for c in self._commands)
        with VerticalScroll(id="content"):
            if text := self._about.help_text():
                yield plain(text + "\n")
            yield plain("\n".join(keys))
