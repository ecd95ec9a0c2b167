"""The standard streams: closed ones, code pages, and Windows's old console."""

import codecs
import io
import os
import sys
from typing import TextIO

from bsfield import laptop
from bsfield.display.signs import PLAIN_SIGNS

_LOOKALIKES = {"²": "2", "µ": "u", "≤": "<=", "≥": ">=", "Ω": "ohm"}


def at_a_terminal() -> bool:
    return laptop.is_terminal(sys.stdin) and laptop.is_terminal(sys.stdout)


def prepare_streams() -> None:
    """Neither a closed stream, nor a station's name in a legacy code page, may be a crash."""
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, mode, encoding="utf-8"))  # noqa: SIM115, PTH123
    codecs.register_error("lookalike", _lookalike)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=_encoding_for(stream), errors="lookalike")


def _encoding_for(stream: TextIO) -> str:
    """Windows gives a pipe its code page. Big5 stays: `more` and PowerShell expect it there."""
    chosen = "PYTHONIOENCODING" in os.environ and not sys.flags.ignore_environment
    keeps = chosen or not laptop.windows() or codecs.lookup(stream.encoding).name == "cp950"
    return stream.encoding if keeps else "utf-8"


def _lookalike(error: UnicodeError) -> tuple[str, int]:
    """Big5 has no ², and lacks characters of some names. Both must stay readable."""
    if not isinstance(error, UnicodeEncodeError):
        raise error
    sign = error.object[error.start]
    plain = _LOOKALIKES.get(sign) or sign.translate(PLAIN_SIGNS)
    return plain if plain.isascii() else f"<U+{ord(sign):04X}>", error.start + 1


def drawable(text: str, stream: TextIO) -> str:
    """Lines of text may grow wider in the old console, so only the signs that it lacks go."""
    if text.isascii() or not (laptop.wants_plain_signs() and stream.isatty()):
        return text
    return "".join(c.translate(PLAIN_SIGNS) if c >= "\u2500" else c for c in text)
