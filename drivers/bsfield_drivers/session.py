"""What the SCPI and the Narda languages have in common."""

from __future__ import annotations

from abc import ABC, abstractmethod

from .interface import N_, Identity, InstrumentError, WrongInstrumentError
from .link import Link, SilenceError

PROBE_TIMEOUT_S = 1.0


class Session(ABC):
    """Commands and replies as text, with one known instrument."""

    def __init__(self, link: Link, identity: Identity, timeout_s: float) -> None:
        self.link = link
        self.identity = identity
        self.timeout_s = timeout_s

    @abstractmethod
    def query(self, command: str, extra_s: float = 0.0) -> str:
        """Ask, allowing `extra_s` beyond the usual timeout."""

    @abstractmethod
    def identify(self) -> Identity: ...

    def reconnect(self) -> None:
        self.link.open(self.timeout_s)
        try:
            found = self.identify()
            if (found.model, found.serial) != (self.identity.model, self.identity.serial):
                raise WrongInstrumentError(
                    N_("{found} now answers in place of {expected}. Connect the same instrument."),
                    found=f"{found.model} {found.serial}",
                    expected=f"{self.identity.model} {self.identity.serial}",
                )
        except InstrumentError:
            self.link.close()
            raise

    def probe(self, command: str, wait_s: float = PROBE_TIMEOUT_S) -> str | None:
        """Ask what the instrument may not know. None if it keeps silent."""
        try:
            return self.query(command, min(0.0, wait_s - self.timeout_s))
        except SilenceError:
            self.reconnect()
            return None
