"""What the SCPI and the Narda languages have in common."""

from __future__ import annotations

from abc import ABC, abstractmethod

from .interface import N_, Clock, Identity, InstrumentError, WrongInstrumentError
from .link import Link, SilenceError
from .memory import Memory, Topic

PROBE_TIMEOUT_S = 1.0


class Session(ABC):
    """Commands and replies as text, with one known instrument."""

    may_probe = True
    """Not where one unanswered query would hang the instrument."""
    waking_s = 0.0
    """How long the instrument hears nothing after its port is opened."""

    def __init__(self, link: Link, identity: Identity, timeout_s: float, clock: Clock) -> None:
        self.link = link
        self.identity = identity
        self.timeout_s = timeout_s
        self.clock = self._real_clock = clock
        self.unanswered: set[str] = set()
        """Queries that have cost a timeout, and are not asked again."""
        self._memory = Memory()

    @abstractmethod
    def query(self, command: str, extra_s: float = 0.0) -> str:
        """Ask, allowing `extra_s` beyond the usual timeout."""

    @abstractmethod
    def identify(self) -> Identity: ...

    def reconnect(self) -> None:
        self.link.open(self.timeout_s)
        if self.waking_s:
            self._real_clock.sleep(self.waking_s)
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

    def recall(self, memory: Memory, *, afresh: bool = False) -> None:
        """Leave out what went unanswered in earlier sessions; or, where it is safe, ask again."""
        self._memory = memory
        if afresh and self.may_probe:
            self.forget_unanswered()
        self.unanswered = set((memory.get(Topic.UNANSWERED, self._name) or "").splitlines())

    def drop(self, query: str) -> None:
        self.unanswered.add(query)
        self._memory.put(Topic.UNANSWERED, self._name, "\n".join(sorted(self.unanswered)))

    def forget_unanswered(self) -> None:
        self.unanswered.clear()
        self._memory.put(Topic.UNANSWERED, self._name, "")

    @property
    def _name(self) -> str:
        who = self.identity
        return f"{who.model}, {who.serial}, {who.firmware}"
