"""One client's bytes cut into messages, and its replies in order."""

from __future__ import annotations

import time
from collections.abc import Callable

from bsfield_sim.device import Delivery
from bsfield_sim.links.listener import Connection

LONGEST_MESSAGE = 65_536
BETWEEN_PIECES_S = 0.002


class Conversation:
    def __init__(self, connection: Connection, send: Callable[[bytes, bool], None]) -> None:
        """`send` takes a piece of a reply, and whether it ends that reply."""
        self._connection, self._send = connection, send
        self._unfinished = b""
        self._withheld: Delivery | None = None
        self._opened_s = time.monotonic()

    def messages(self, data: bytes, *, ended: bool = False) -> list[str]:
        """`ended` is a link's own end-of-message mark, which serves as well as the terminator."""
        terminator = self._connection.device.persona.terminator
        *whole, rest = (self._unfinished + data + terminator * ended).split(terminator)
        self._unfinished = rest[:LONGEST_MESSAGE]
        texts = (part[:LONGEST_MESSAGE].decode("utf-8", "replace").strip() for part in whole)
        return [text for text in texts if text]

    def answer(self, message: str) -> None:
        if time.monotonic() - self._opened_s < self._connection.device.persona.waking_s:
            return
        if self._withheld is not None:
            late, self._withheld = self._withheld, None
            self._deliver(late)
        delivery = self._connection.device.exchange(message, lambda: self._connection.open)
        if delivery is not None and delivery.withheld:
            self._withheld = delivery
        elif delivery is not None:
            self._deliver(delivery)

    def clear(self) -> None:
        self._unfinished, self._withheld = b"", None

    def _deliver(self, delivery: Delivery) -> None:
        for index, piece in enumerate(delivery.pieces, start=1):
            if pause_s := delivery.delay_s if index == 1 else BETWEEN_PIECES_S:
                self._connection.pause(pause_s)
            self._send(piece, delivery.complete and index == len(delivery.pieces))
