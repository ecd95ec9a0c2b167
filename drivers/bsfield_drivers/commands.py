"""A transcript as a person reads it: each command once, with its last reply."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass

from .replies import printable
from .transcript import OPEN, Exchange, Transcript

LONGEST_SHOWN = 60
BLOCK = re.compile(r"(?:^|(?<=;))#([1-9])")


@dataclass(frozen=True)
class Command:
    text: str
    reply: str | None
    """Shortened. Empty for a command that has none, and None for a query that got none."""
    took_s: float
    """For the whole message that held the command."""


def commands_in(transcript: Transcript) -> tuple[Command, ...]:
    spoken = (exchange for exchange in transcript.exchanges if exchange.sent != OPEN)
    latest = {command.text: command for exchange in spoken for command in _unchained(exchange)}
    return tuple(command for text, command in latest.items() if not text.startswith("SIM:"))


def _unchained(exchange: Exchange) -> Iterator[Command]:
    texts = [text for part in exchange.sent.split(";") if (text := printable(part).lstrip(":"))]
    reply = (exchange.reply or "").lstrip("\0")
    if block := BLOCK.search(reply):
        reply = reply[: block.end() + int(block[1])] + "…"
    answers = (_shortened(answer) for answer in reply.split(";") if answer.strip())
    for text in texts:
        if "?" in text:
            yield Command(text, next(answers, None), exchange.took_s)
        else:
            # A Narda meter answers every command.
            yield Command(text, next(answers, "") if len(texts) == 1 else "", exchange.took_s)


def _shortened(answer: str) -> str:
    text = "".join(filter(str.isprintable, answer)).strip()
    return text if len(text) <= LONGEST_SHOWN else f"{text[:LONGEST_SHOWN]}…"
