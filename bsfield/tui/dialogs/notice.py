"""Something to read, or to say yes to."""

from collections.abc import Sequence
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import VerticalScroll

from bsfield.i18n import N_, Message, msg
from bsfield.tui.dialogs.base import Dialog
from bsfield.tui.page import plain


class NoticeDialog(Dialog[bool]):
    """True for Enter, None for Esc."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("enter", "agree", N_("OK"))]

    def __init__(self, messages: Sequence[Message], heading: Message | None = None) -> None:
        super().__init__(heading or msg("That cannot be done"))
        self.messages = messages

    def body(self) -> ComposeResult:
        with VerticalScroll(id="content"):
            yield plain("\n".join(map(str, self.messages)) + "\n")

    def action_agree(self) -> None:
        self.dismiss(True)
