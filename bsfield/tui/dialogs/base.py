"""The frame of a dialog. Esc always closes it with no answer."""

from typing import ClassVar, TypeVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical
from textual.content import Content
from textual.screen import ModalScreen

from bsfield.i18n import N_, Message
from bsfield.tui.page import Page
from bsfield.tui.widgets.key_bar import KeyBar

R = TypeVar("R")


class Dialog(Page[R | None], ModalScreen[R | None]):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape", "close", N_("Close"), priority=True),
        Binding("f1,question_mark", "app.help", N_("Help")),
        Binding("f2", "app.language", show=False),
        Binding("f3", "app.sunlight", show=False),
        Binding("ctrl+q", "app.quit", show=False),
    ]

    def __init__(self, heading: Message, *, tall: bool = False) -> None:
        super().__init__(classes="tall" if tall else None)
        self.heading = heading

    def compose(self) -> ComposeResult:
        with Vertical(id="frame") as frame:
            frame.border_title = Content(str(self.heading))
            yield from self.body()
            yield KeyBar()

    def body(self) -> ComposeResult:
        """Give the part that may scroll the id `content`."""
        yield from ()

    def action_close(self) -> None:
        self.dismiss(None)
