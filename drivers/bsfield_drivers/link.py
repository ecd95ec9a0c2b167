"""A conversation with an instrument, whatever carries it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from enum import Enum, auto

from .interface import LinkError


class SilenceError(LinkError):
    """The link stood, but no reply came in time."""


class Framing(Enum):
    """How the end of a reply is found."""

    LINE = auto()
    BLOCK = auto()
    """A line that may end in an IEEE 488.2 block, with or without a line feed after it."""
    SEMICOLON = auto()
    EITHER = auto()
    """A line feed or a semicolon, while it is not known who answers."""


class Medium(Enum):
    SOCKET = "socket"
    SERIAL = "serial"
    MESSAGES = "messages"
    """VXI-11, HiSLIP, USBTMC and GPIB mark the end of each message themselves."""


class Link(ABC):
    """After an exchange that failed or was interrupted, a link refuses work until it is opened.

    Otherwise a late reply would be taken for the answer to the next query.
    """

    resource: str
    medium: Medium

    @property
    @abstractmethod
    def usable(self) -> bool: ...

    @abstractmethod
    def open(self, timeout_s: float, baud: int | None = None) -> None:
        """Connect anew. A serial link keeps its last speed unless `baud` is given."""

    @abstractmethod
    def write(self, message: str, timeout_s: float) -> None: ...

    @abstractmethod
    def ask(self, message: str, framing: Framing, timeout_s: float) -> bytes: ...

    @abstractmethod
    def go_local(self) -> None:
        """Free the front panel, where the link has its own message for that. Never raises."""

    @abstractmethod
    def close(self) -> None:
        """Never raises."""
