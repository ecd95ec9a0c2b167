"""The core channel of VXI-11: ONC RPC over TCP, on a known port and so with no port mapper."""

from __future__ import annotations

import struct
import threading
from collections import deque
from contextlib import suppress
from enum import IntEnum
from queue import SimpleQueue

from bsfield_sim.clock import Stopped
from bsfield_sim.faults import Kind
from bsfield_sim.links.conversation import LONGEST_MESSAGE, Conversation
from bsfield_sim.links.listener import Connection

CORE_PROGRAM = 0x0607AF
LAST_FRAGMENT = 1 << 31
PROGRAM_UNAVAILABLE = 1
NOT_SUPPORTED, IO_TIMEOUT, IO_ERROR = 8, 15, 17
FLAG_END, FLAG_TERMINATOR = 8, 128
REASON_COUNT, REASON_TERMINATOR, REASON_END = 1, 2, 4
MESSAGE_AVAILABLE = 16


class Procedure(IntEnum):
    CREATE_LINK = 10
    WRITE = 11
    READ = 12
    READ_STATUS = 13
    CLEAR = 15
    REMOTE = 16
    LOCAL = 17
    LOCK = 18
    UNLOCK = 19
    DESTROY_LINK = 23


def serve(connection: Connection) -> None:
    channel = Channel(connection)
    try:
        # A client that does not speak RPC is hung up on.
        with suppress(struct.error):
            while True:
                reply = channel.reply_to(_record(connection))
                connection.send(_words(LAST_FRAGMENT | len(reply)) + reply)
    finally:
        channel.close()


class Channel:
    """A write returns at once, as on an instrument, while a second thread carries it out."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._conversation = Conversation(connection, self._queue_output)
        self._input: SimpleQueue[tuple[int, str] | None] = SimpleQueue()
        self._output: deque[tuple[bytes, bool]] = deque()
        self._ready = threading.Condition()
        self._clears = self._clears_when_asked = self._unanswered = 0
        threading.Thread(target=self._work, daemon=True).start()

    def close(self) -> None:
        self._input.put(None)
        # What was written before hanging up is still carried out.
        with self._ready:
            self._ready.wait_for(lambda: not self._unanswered, 1)

    def reply_to(self, call: bytes) -> bytes:
        xid, _kind, _rpc, program, _version, procedure = struct.unpack_from(">6I", call)
        offset = 24
        for _credentials_then_verifier in range(2):
            offset += 8 + _padded(struct.unpack_from(">I", call, offset + 4)[0])
        accepted = _words(xid, 1, 0, 0, 0)
        if program != CORE_PROGRAM:
            return accepted + _words(PROGRAM_UNAVAILABLE)
        self._connection.travel()
        result = self._call(procedure, call[offset:])
        self._connection.travel()
        return accepted + _words(0) + result

    def _call(self, procedure: int, arguments: bytes) -> bytes:
        match procedure:
            case Procedure.CREATE_LINK:
                return _words(0, 1, 0, LONGEST_MESSAGE)
            case Procedure.WRITE:
                return self._write(arguments)
            case Procedure.READ:
                return self._read(arguments)
            case Procedure.READ_STATUS:
                return _words(0, MESSAGE_AVAILABLE * bool(self._output))
            case Procedure.CLEAR:
                with self._ready:
                    self._clears += 1
                    self._output.clear()
                    self._conversation.clear()
                self._connection.device.clear()
            case Procedure.REMOTE | Procedure.LOCAL | Procedure.DESTROY_LINK:
                with self._ready:
                    self._ready.wait_for(lambda: not self._unanswered, 1)
                if procedure != Procedure.DESTROY_LINK:
                    self._connection.device.bench.local = procedure == Procedure.LOCAL
            case Procedure.LOCK | Procedure.UNLOCK:
                pass
            case _:
                return _words(NOT_SUPPORTED)
        return _words(0)

    def _write(self, arguments: bytes) -> bytes:
        *_link_and_timeouts, flags, size = struct.unpack_from(">5I", arguments)
        data = arguments[20 : 20 + size]
        with self._ready:
            for message in self._conversation.messages(data, ended=bool(flags & FLAG_END)):
                self._unanswered += 1
                self._input.put((self._clears, message))
        return _words(0, size)

    def _read(self, arguments: bytes) -> bytes:
        _link, wanted, timeout_ms, _lock_ms, flags, terminator = struct.unpack_from(
            ">6I", arguments
        )
        with self._ready:
            if not self._ready.wait_for(lambda: self._output, min(timeout_ms / 1e3, 86_400)):
                untold = Kind.UNTOLD_TIMEOUT in self._connection.device.bench.faults
                return _words(IO_ERROR if untold else IO_TIMEOUT, 0, 0)
            piece, last = self._output.popleft()
            data, reason = piece[:wanted], 0
            if flags & FLAG_TERMINATOR and (found := data.find(terminator & 0xFF)) >= 0:
                data, reason = data[: found + 1], REASON_TERMINATOR
            if len(data) < len(piece):
                self._output.appendleft((piece[len(data) :], last))
            elif last:
                reason |= REASON_END
        reason |= REASON_COUNT * (len(data) == wanted)
        return _words(0, reason, len(data)) + data.ljust(_padded(len(data)), b"\0")

    def _queue_output(self, piece: bytes, last: bool) -> None:
        with self._ready:
            if self._clears_when_asked == self._clears:
                self._output.append((piece, last))
                self._ready.notify_all()

    def _work(self) -> None:
        while job := self._input.get():
            self._clears_when_asked, message = job
            with suppress(Stopped):
                self._conversation.answer(message)
            with self._ready:
                self._unanswered -= 1
                self._ready.notify_all()


def _record(connection: Connection) -> bytes:
    record, mark = b"", 0
    while not mark & LAST_FRAGMENT:
        (mark,) = struct.unpack(">I", _exactly(connection, 4))
        size = mark & ~LAST_FRAGMENT
        if len(record) + size > 2 * LONGEST_MESSAGE:
            raise ConnectionAbortedError
        record += _exactly(connection, size)
    return record


def _exactly(connection: Connection, size: int) -> bytes:
    data = b""
    while len(data) < size:
        data += connection.receive(size - len(data))
    return data


def _words(*values: int) -> bytes:
    return struct.pack(f">{len(values)}I", *values)


def _padded(size: int) -> int:
    return (size + 3) // 4 * 4
