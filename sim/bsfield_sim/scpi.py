"""SCPI syntax: program messages, header patterns, parameters and blocks."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from typing import TypeVar

from bsfield_sim.errors import Code, CommandError

T = TypeVar("T")
Answer = str | bytes | None
Handler = Callable[..., Answer]

HERTZ = {"HZ": 1.0, "KHZ": 1e3, "MHZ": 1e6, "GHZ": 1e9}
SECONDS = {"S": 1.0, "MS": 1e-3, "US": 1e-6, "NS": 1e-9}
DECIBELS = {"DB": 1.0, "DBM": 1.0}
INFINITY = 9.9e37
FINITE = (-1e30, 1e30)

NUMBER = re.compile(r"([+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:E[+-]?\d+)?)\s*([A-Z]*)", re.ASCII)
MNEMONIC = re.compile(r"[A-Za-z][A-Za-z0-9]*(?:\|[A-Za-z]+)*")
TOKEN = re.compile(rf"<n>|{MNEMONIC.pattern}|.")
PUNCTUATION = {"[": "(?:", "]": ")?", "#": "1?", "<n>": r"(\d{0,3})"}


@dataclass(frozen=True)
class Command:
    header: str
    """In capitals, from the root, with its `?`."""
    arguments: tuple[str, ...]


def split(text: str, separator: str) -> list[str]:
    """Split outside quotes."""
    if '"' not in text and "'" not in text:
        return text.split(separator)
    parts = [""]
    for piece in re.findall(r"\"[^\"]*\"|'[^']*'|.", text, re.DOTALL):
        if piece == separator:
            parts.append("")
        else:
            parts[-1] += piece
    return parts


def commands(message: str) -> Iterator[Command]:
    """After `;` a header carries on from the last one's branch, unless it starts with `:`."""
    branch = ""
    for unit in filter(None, map(str.strip, split(message, ";"))):
        header, *rest = unit.split(maxsplit=1)
        header = header.upper()
        if not header.startswith(("*", "@", "&")):
            rooted = header.startswith((":", "SIM:"))
            header = header.removeprefix(":") if rooted else branch + header
            branch = header[: header.rfind(":") + 1]
        yield Command(header, tuple(a.strip() for a in split(rest[0], ",")) if rest else ())


def short_form(mnemonic: str) -> str:
    return "".join(letter for letter in mnemonic.partition("|")[0] if not letter.islower())


def spellings(mnemonic: str) -> list[str]:
    return [form for name in mnemonic.split("|") for form in (name.upper(), short_form(name))]


@cache
def _compile(pattern: str) -> re.Pattern[str]:
    def translate(token: str) -> str:
        if MNEMONIC.fullmatch(token):
            return f"(?:{'|'.join(spellings(token))})"
        return PUNCTUATION.get(token) or re.escape(token)

    return re.compile("".join(map(translate, TOKEN.findall(pattern))), re.ASCII)


class Table:
    """Headers as manuals print them, each with a function of its parameters.

    `[…]` is optional, `A|B` is either, and `#` is an optional suffix 1. `<n>` is any suffix, and is
    passed before the parameters. A later entry takes the place of an earlier one.
    """

    def __init__(self) -> None:
        self._handlers: dict[str, Handler] = {}
        self._found: dict[str, tuple[Handler, tuple[int, ...]]] = {}

    def add(self, pattern: str, handler: Handler) -> None:
        self._handlers[pattern] = handler

    def remove(self, *patterns: str) -> None:
        for pattern in patterns:
            del self._handlers[pattern]

    def patterns(self) -> list[str]:
        return list(self._handlers)

    def knows(self, header: str) -> bool:
        if header in self._found:
            return True
        for pattern, handler in reversed(self._handlers.items()):
            if pattern.endswith("?") != header.endswith("?"):
                continue
            if match := _compile(pattern).fullmatch(header):
                self._found[header] = handler, tuple(int(n or 1) for n in match.groups())
                return True
        return False

    def run(self, command: Command) -> Answer:
        if not self.knows(command.header):
            raise CommandError(Code.UNDEFINED_HEADER)
        handler, suffixes = self._found[command.header]
        return call(handler, *suffixes, *command.arguments)


def call(handler: Callable[..., T], *arguments: object) -> T:
    """A handler's own signature says how many parameters its command takes."""
    most = handler.__code__.co_argcount - hasattr(handler, "__self__")
    if len(arguments) > most:
        raise CommandError(Code.PARAMETER_NOT_ALLOWED)
    if len(arguments) < most - len(handler.__defaults__ or ()):
        raise CommandError(Code.MISSING_PARAMETER)
    return handler(*arguments)


def number(
    text: str, units: Mapping[str, float] | None = None, within: tuple[float, float] = FINITE
) -> float:
    """In the base unit. The key "" of `units` scales a bare number."""
    if text.upper() in ("INF", "INFINITY"):
        value = math.inf
    elif match := NUMBER.fullmatch(text.upper()):
        scale = {"": 1.0, **(units or {})}.get(match[2])
        if scale is None:
            raise CommandError(Code.INVALID_SUFFIX)
        # Rounded, so that 1.001 GHz is 1001000000 Hz and not a hair less.
        value = float(f"{float(match[1]) * scale:.15g}")
    else:
        raise CommandError(Code.DATA_TYPE_ERROR)
    value = math.inf if value >= INFINITY else value
    if not within[0] <= value <= within[1]:
        raise CommandError(Code.DATA_OUT_OF_RANGE)
    return value


def boolean(text: str) -> bool:
    return choice(text, {"ON|1": True, "OFF|0": False})


def choice(text: str, options: Mapping[str, T]) -> T:
    for mnemonic, value in options.items():
        if text.upper() in spellings(mnemonic):
            return value
    raise CommandError(Code.ILLEGAL_PARAMETER_VALUE)


def keyword(value: T, options: Mapping[str, T]) -> str:
    """The short form that reads back for a value."""
    return next(short_form(mnemonic) for mnemonic, known in options.items() if known == value)


def unquote(text: str) -> str:
    if len(text) > 1 and text[0] == text[-1] and text[0] in "\"'":
        return text[1:-1].replace(text[0] * 2, text[0])
    return text


def quote(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def block(data: bytes, digits: int = 1) -> bytes:
    count = f"{len(data):0{digits}d}"
    return f"#{len(count)}{count}".encode("ascii") + data
