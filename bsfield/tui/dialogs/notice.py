"""Something to read, to say yes to, or to wait for."""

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

    BINDINGS: ClassVar[list[BindingType]] = [Binding("enter", "agree", N_("OK"), priority=True)]

    def __init__(self, messages: Sequence[Message], heading: Message | None = None) -> None:
        super().__init__(heading or msg("That cannot be done"))
        self.messages = messages

    def body(self) -> ComposeResult:
        with VerticalScroll(id="content"):
            yield plain("\n".join(map(str, self.messages)) + "\n")

    def action_agree(self) -> None:
        self.dismiss(True)


class WaitDialog(NoticeDialog):
    """Stands while work goes on. Esc closes it only where the work can be stopped."""

    def __init__(self, message: Message, heading: Message, *, stoppable: bool) -> None:
        super().__init__([message], heading)
        self._stoppable = stoppable

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return {"agree": False, "close": self._stoppable}.get(action, True)

    def end(self) -> bool:
        """Take it away, with any help that lies over it. False if Esc has done so already."""
        standing = self in self.app.screen_stack
        while self in self.app.screen_stack:
            self.app.pop_screen()
        return standing
