"""What a page may ask of the application."""

from collections.abc import Sequence

from textual.app import App
from textual.filter import LineFilter

from bsfield.errors import BsfieldError
from bsfield.i18n import Message
from bsfield.laptop import sound_tone, wants_plain_signs
from bsfield.tui.plain_signs import PlainSigns
from bsfield.tui.workbench import Workbench


class Shell(App[None]):
    def __init__(self, bench: Workbench) -> None:
        self._signs = [PlainSigns()] if wants_plain_signs() else []
        super().__init__()
        self.bench = bench
        self.link_trouble: Message | None = None
        self.guided = False
        """A site was just opened, and the Job step is to ask for what it lacks."""
        self.failure: Exception | None = None
        """What ended the application, for the command line to report."""

    def get_line_filters(self) -> Sequence[LineFilter]:
        return [*self._signs, *super().get_line_filters()]

    def bell(self, seconds: float = 0.4) -> None:
        if self.is_headless or not sound_tone(seconds):
            super().bell()

    def go(self, name: str) -> None:
        """To the step of that name."""
        raise NotImplementedError

    def complain(self, error: BsfieldError) -> None:
        raise NotImplementedError

    def give_up(self, error: Exception) -> None:
        self.failure = error
        self.exit()
