"""Failures that a user can act on. Each says what is wrong, where, and what to do next."""

from bsfield.i18n import Message


class BsfieldError(Exception):
    def __init__(self, *messages: Message) -> None:
        super().__init__(*messages)
        self.messages = messages

    def __str__(self) -> str:
        return "\n".join(map(str, self.messages))


class InputError(BsfieldError):
    """A file, a value or an option cannot be used."""


class InvalidKitError(BsfieldError):
    """The kit failed its calibration check (§8.6), so nothing is measured."""


class InstrumentTrouble(BsfieldError):
    """The instrument cannot be reached, or cannot do what the measurement needs."""
