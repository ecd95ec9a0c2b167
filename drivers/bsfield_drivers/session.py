"""What the SCPI and the Narda languages have in common."""

from __future__ import annotations

import math
import re
from abc import ABC, abstractmethod

from .interface import (
    N_,
    BadReplyError,
    Identity,
    InstrumentError,
    SettingsError,
    WrongInstrumentError,
)
from .link import Link, SilenceError

PROBE_TIMEOUT_S = 1.0


def unexpected(command: str, reply: str) -> BadReplyError:
    return BadReplyError(
        N_("The reply to {command} is not as expected: {reply}"),
        command=command,
        reply=ascii(reply[:80]),
    )


def changed(setting: str, found: str, wanted: str) -> SettingsError:
    return SettingsError(
        N_("A setting changed on the instrument: {setting} is {found}, not {wanted}."),
        setting=setting,
        found=found,
        wanted=wanted,
    )


def number(reply: str, command: str) -> float:
    try:
        value = float(reply)
    except ValueError:
        raise unexpected(command, reply) from None
    if not math.isfinite(value) or abs(value) > 1e30:  # SCPI writes "not a number" as 9.91e37
        raise unexpected(command, reply)
    return value


def printable(text: str) -> str:
    return "".join(filter(str.isprintable, text)).strip().strip('"')


def tidy(reply: str) -> str:
    """A reply as a message shows it."""
    try:
        return f"{float(reply):.10g}"
    except ValueError:
        return printable(reply)[:40]


def can_be_sent_back(reply: str) -> bool:
    """Whether a reply is a plain parameter, which cannot carry a command of its own."""
    return bool(re.fullmatch(r'[\w.,+/^ -]+|"[\w. -]+"', reply, re.ASCII))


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
