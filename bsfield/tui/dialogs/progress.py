"""Long work in a thread, under a bar that says how far it is. Esc stops it."""

import asyncio
from collections.abc import Callable
from typing import TypeVar

from textual.app import ComposeResult
from textual.widgets import ProgressBar

from bsfield.i18n import Message
from bsfield.reports.options import Progress
from bsfield.tui.dialogs.notice import WaitDialog
from bsfield.tui.shell import Shell

T = TypeVar("T")
_REFRESH_S = 0.2


class _StoppedError(Exception):
    pass


class _ProgressDialog(WaitDialog):
    def __init__(self, message: Message, heading: Message) -> None:
        super().__init__(message, heading, stoppable=True)
        self.stopped = False
        self._reached: tuple[int, int | None] = 0, None

    def body(self) -> ComposeResult:
        yield from super().body()
        yield ProgressBar()

    def on_mount(self) -> None:
        self.set_interval(_REFRESH_S, self.show)

    def show(self) -> None:
        for bar in self.query(ProgressBar):
            bar.update(progress=self._reached[0], total=self._reached[1])

    def action_close(self) -> None:
        """It stands until the work has let go of its file."""
        self.stopped = True

    def tell(self, done: int, total: int) -> None:
        if self.stopped and done < total:
            raise _StoppedError
        self._reached = done, total


async def with_progress(
    app: Shell, message: Message, heading: Message, work: Callable[[Progress], T]
) -> T | None:
    """In a worker. None where it was stopped."""
    waiting = _ProgressDialog(message, heading)
    await app.push_screen(waiting)
    try:
        return await asyncio.to_thread(work, waiting.tell)
    except _StoppedError:
        return None
    finally:
        waiting.stopped = True
        waiting.end()
