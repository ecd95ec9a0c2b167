"""TCP on the loopback interface, with a thread for each client."""

from __future__ import annotations

import socket
import struct
import threading
from collections.abc import Callable
from contextlib import suppress

from bsfield_sim.clock import Stopped
from bsfield_sim.device import Device

HOST = "127.0.0.1"
QUICK_ACK: int | None = getattr(socket, "TCP_QUICKACK", None)


class Connection:
    def __init__(self, device: Device, client: socket.socket) -> None:
        self.device = device
        self.open = True
        self._socket = client

    def receive(self, most: int = 65536) -> bytes:
        data = self._socket.recv(most)
        if not data:
            raise ConnectionAbortedError
        if QUICK_ACK is not None:
            # pyvisa-py leaves Nagle on, so a delayed ACK would stall its next write for 40 ms.
            self._socket.setsockopt(socket.IPPROTO_TCP, QUICK_ACK, 1)
        return data

    def send(self, data: bytes) -> None:
        self._socket.sendall(data)

    def pause(self, real_s: float) -> None:
        with self.device.clock.lock:
            self.device.clock.sleep_real(real_s)

    def travel(self) -> None:
        """One way over the link. Stepped time charges for that by the message instead."""
        if self.device.latency_s and not self.device.clock.stepped:
            self.pause(self.device.latency_s / 2)

    def hang_up(self) -> None:
        """With a reset, which a client notices at once."""
        self.open = False
        with suppress(OSError):
            self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
            self._socket.shutdown(socket.SHUT_RD)
        self._socket.close()


class Listener:
    def __init__(self, device: Device, port: int, serve: Callable[[Connection], None]) -> None:
        self._device, self._serve = device, serve
        self._socket = socket.create_server((HOST, port))
        self.port: int = self._socket.getsockname()[1]
        self._thread = threading.Thread(target=self._accept, name="simulator", daemon=True)
        self._thread.start()

    def close(self) -> None:
        with suppress(OSError):
            self._socket.shutdown(socket.SHUT_RDWR)
        self._socket.close()
        self._thread.join(1)

    def _accept(self) -> None:
        while not self._device.clock.stopped:
            with suppress(OSError):
                client, _address = self._socket.accept()
                threading.Thread(target=self._attend, args=(client,), daemon=True).start()

    def _attend(self, client: socket.socket) -> None:
        device, connection = self._device, Connection(self._device, client)
        try:
            with client, suppress(OSError, Stopped):
                client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                with device.clock.lock:
                    device.fire_due()
                    if not device.reachable:
                        connection.hang_up()
                        return
                    device.hang_ups.add(connection.hang_up)
                self._serve(connection)
        finally:
            with device.clock.lock:
                connection.open = False
                device.hang_ups.discard(connection.hang_up)
