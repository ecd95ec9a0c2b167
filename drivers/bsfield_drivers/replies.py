"""Reading a reply as a number or as text, and the errors that every family raises alike."""

from __future__ import annotations

import math
import re

from .interface import N_, BadReplyError, LinkError, SettingsError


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


def not_prepared() -> SettingsError:
    return SettingsError(N_("The instrument has not been set up for measuring."))


def unfinished() -> LinkError:
    return LinkError(N_("The analyser does not finish its sweep."))


def number(reply: str, command: str) -> float:
    try:
        value = float(reply)
    except ValueError:
        raise unexpected(command, reply) from None
    if not math.isfinite(value) or abs(value) > 1e30:  # SCPI writes "not a number" as 9.91e37
        raise unexpected(command, reply)
    return value


def text_of(reply: bytes) -> str:
    """Without the NUL bytes that a Siglent pads its replies with."""
    return reply.replace(b"\0", b"").decode("latin-1").strip()


def unquoted(text: str) -> str:
    text = text.strip()
    in_quotes = len(text) > 1 and text[0] == text[-1] and text[0] in "\"'"
    return text[1:-1].strip() if in_quotes and text[0] not in text[1:-1] else text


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
