"""What a page may ask of the application."""

from textual.app import App

from bsfield.errors import BsfieldError
from bsfield.i18n import Message
from bsfield.tui.workbench import Workbench


class Shell(App[None]):
    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self.bench = bench
        self.link_trouble: Message | None = None
        self.guided = False
        """A site was just opened, and the Job step is to ask for what it lacks."""
        self.failure: Exception | None = None
        """What ended the application, for the command line to report."""

    def go(self, name: str) -> None:
        """To the step of that name."""
        raise NotImplementedError

    def complain(self, error: BsfieldError) -> None:
        raise NotImplementedError

    def give_up(self, error: Exception) -> None:
        self.failure = error
        self.exit()
