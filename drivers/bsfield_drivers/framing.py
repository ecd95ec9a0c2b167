"""Finding the end of a reply in a stream of bytes."""

from __future__ import annotations

import re
from collections.abc import Callable

from .interface import N_, BadReplyError
from .levels import damaged
from .link import Framing, SilenceError

Read = Callable[[int, bytes], bytes]
"""Wait for so many bytes, or fewer if the given byte comes first."""

LONGEST_REPLY = 16_000_000
LONGER_THAN_A_TRACE = 100_000
BLOCK_START = re.compile(rb"(?:^|;)\0*#")
PADDING = b"\0\r\n "
# A read must not ask for more than is coming. Any trace is longer than this.
SHORTER_THAN_A_TRACE = 64


def read_reply(read: Read, framing: Framing, read_on: Read | None = None) -> bytes:
    """`read_on` gives nothing once the line has gone quiet, which ends text with no line feed."""
    read_on = read_on or read
    if framing is Framing.BLOCK:
        return _read_block(read, read_on)
    ends = {Framing.LINE: b"\n", Framing.SEMICOLON: b";", Framing.EITHER: b";\n"}[framing]
    reply = b""
    while not reply or reply[-1] not in ends:
        if framing is Framing.SEMICOLON:
            more = read(4096, ends)
        elif not reply:
            more = read(1, b"\n")
        elif not (more := read_on(4096 if len(ends) == 1 else 1, b"\n")):
            break
        reply = _extended(reply, more)
    return reply


def split_block(reply: bytes) -> tuple[bytes, bytes | None]:
    """The text before a block, and the block's data: None if the reply holds no block."""
    start = BLOCK_START.search(reply)
    if not start:
        return reply, None
    first, last = _data_range(reply, start.end())
    if len(reply) < last or reply[last:].strip(PADDING):
        raise damaged()
    return reply[: start.start()], reply[first:last]


def _extended(reply: bytes, more: bytes) -> bytes:
    if len(reply) > LONGEST_REPLY:
        raise BadReplyError(N_("The instrument's reply does not end. Check the address."))
    # The line feed after the last block, or Narda's carriage return, may still be in the stream.
    return reply + more if reply else more.lstrip(b"\0\r\n")


def _read_block(read: Read, read_on: Read) -> bytes:
    reply = b""
    while not (start := BLOCK_START.search(reply)):
        if reply.endswith(b"\n"):
            return reply
        count = 1 if len(reply) < 2 else max(SHORTER_THAN_A_TRACE, len(reply) // 8)
        in_text_trace = b"," in reply.rpartition(b";")[2]
        if not (more := (read_on if in_text_trace else read)(count, b"\n")):
            return reply
        reply = _extended(reply, more)

    def fill(length: int) -> None:
        nonlocal reply
        # Megabytes of samples hold thousands of line feeds, and a read would stop at each.
        end = b"" if length - len(reply) > LONGER_THAN_A_TRACE else b"\n"
        pieces, left = [reply], length - len(reply)
        while left > 0:
            pieces.append(read(left, end))
            left -= len(pieces[-1])
        reply = b"".join(pieces)

    at = start.end()
    try:
        fill(at + 1)
        fill(at + 1 + _digits(reply[at : at + 1]))
        fill(_data_range(reply, at)[1])
    except SilenceError:
        raise damaged() from None
    return reply


def _data_range(reply: bytes, at: int) -> tuple[int, int]:
    width = _digits(reply[at : at + 1])
    if width == 0:
        raise BadReplyError(N_("The analyser has no valid trace to give."))
    first = at + 1 + width
    return first, first + _digits(reply[at + 1 : first])


def _digits(text: bytes) -> int:
    if not text.isdigit() or int(text) > LONGEST_REPLY:
        raise damaged()
    return int(text)
