"""Narda's language: a semicolon ends every command, and every command is answered."""

from __future__ import annotations

import csv
from typing import ClassVar

from .interface import N_, Clock, Identity, InstrumentError, SettingsError
from .link import Framing, Link
from .replies import printable, text_of, unexpected
from .session import Session

MAKER = "Narda"
DONE, CORRECTED = 0, 201
# What the meter says after a restart, or after someone has used its keys.
BUSY, REMOTE_OFF, WRONG_MODE, NBM_REMOTE_OFF = 405, 410, 411, 412
# An NBM-550 can take this long to go into remote mode.
REMOTE_ON_S = 6.0


class RefusedError(InstrumentError):
    """The meter answered with an error code."""


def fields(reply: str) -> list[str]:
    try:
        return [field.strip() for field in next(csv.reader([reply], skipinitialspace=True))]
    except csv.Error:
        raise unexpected("?", reply) from None


def exchange(link: Link, command: str, timeout_s: float) -> str:
    timeout_s += REMOTE_ON_S * (command == "REMOTE ON")
    reply = text_of(link.ask(f"{command};", Framing.SEMICOLON, timeout_s))
    # Carriage returns break up long replies.
    return reply.replace("\r", "").replace("\n", "").strip().removesuffix(";")


class NardaSession(Session):
    identity_query: ClassVar[str]
    firmware_field: ClassVar[int]

    def identify(self) -> Identity:
        self.command("REMOTE ON")
        return self.parse_identity(self.query(self.identity_query))

    @classmethod
    def parse_identity(cls, reply: str) -> Identity:
        told = [printable(field) for field in fields(reply)]
        if len(told) < 3 or not told[0] or told[0].isdigit():
            raise unexpected(cls.identity_query, reply)
        firmware = told[cls.firmware_field] if len(told) > cls.firmware_field else ""
        return Identity(MAKER, told[0], told[2], firmware)

    def command(self, command: str) -> None:
        check_code(command, exchange(self.link, command, self.timeout_s))

    def optional(self, query: str) -> str | None:
        """The answer, or None where this meter does not have the query."""
        if query in self.unanswered:
            return None
        try:
            if (reply := self.probe(query, self.timeout_s)) is None:
                self.drop(query)
        except RefusedError:
            return None
        return reply


class SrmSession(NardaSession):
    """The last field of every reply is an error code."""

    identity_query = "DEV_INFO?"
    firmware_field = 4

    def query(self, command: str, extra_s: float = 0.0) -> str:
        values, _, code = exchange(self.link, command, self.timeout_s + extra_s).rpartition(",")
        check_code(command, code)
        return values.strip()


class NbmSession(NardaSession):
    """A reply is either values or an error code."""

    identity_query = "DEVICE_INFO?"
    firmware_field = 5

    def query(self, command: str, extra_s: float = 0.0) -> str:
        reply = exchange(self.link, command, self.timeout_s + extra_s)
        if len(reply) == 3 and reply.isdecimal() and reply.startswith("4"):
            check_code(command, reply)
        return reply


def check_code(command: str, reply: str) -> None:
    if not reply.strip().isdecimal() or len(reply) > 10:
        raise unexpected(command, reply)
    code = int(reply)
    if code not in (DONE, CORRECTED):
        passing = code in (BUSY, REMOTE_OFF, WRONG_MODE, NBM_REMOTE_OFF)
        raise (SettingsError if passing else RefusedError)(
            N_("The meter refused {command} with error code {code}."), command=command, code=code
        )


def open_session(link: Link, timeout_s: float, clock: Clock) -> NardaSession:
    """Find out which of the two meters answers. Neither tells its name outside remote mode."""
    check_code("REMOTE ON", exchange(link, "REMOTE ON", timeout_s))
    reply = exchange(link, SrmSession.identity_query, timeout_s)
    if "," in reply:
        identity = SrmSession.parse_identity(reply.rpartition(",")[0])
        return SrmSession(link, identity, timeout_s, clock)
    reply = exchange(link, NbmSession.identity_query, timeout_s)
    return NbmSession(link, NbmSession.parse_identity(reply), timeout_s, clock)
