"""A simulated instrument that listens on the loopback interface."""

from __future__ import annotations

import math
import re
from pathlib import Path
from typing import Self

from bsfield_sim import scpi
from bsfield_sim.clock import Clock, Stopped
from bsfield_sim.device import Device
from bsfield_sim.errors import N_, CommandError, SimulatorError
from bsfield_sim.links import LINKS
from bsfield_sim.links.listener import HOST, Listener
from bsfield_sim.personas import PERSONAS
from bsfield_sim.scene import Scene
from bsfield_sim.scene_file import load_scene


class Simulator:
    """Use it in a `with` block, or call `start` and `stop`.

    At speed 1 time is the wall clock's. At any other it moves only when a client waits for a sweep
    or sends a message, so that the same messages and the same seed give the same replies.
    """

    def __init__(
        self,
        model: str = "rs-fsv",
        scene: str | Path | Scene = "roof-pass",
        *,
        port: int = 0,
        link: str = "socket",
        speed: float = 1.0,
        seed: int = 0,
        latency_s: float = 0.0,
        serial: str = "SIM0001",
    ) -> None:
        # Records are marked as simulated by the serial number, so it cannot pose as a real one.
        serial_fits = re.fullmatch(r"SIM[\w.-]*", serial, re.ASCII)
        for option, value, fits, allowed in (
            ("model", model, model in PERSONAS, ", ".join(PERSONAS)),
            ("link", link, link in LINKS, ", ".join(LINKS)),
            ("port", port, 0 <= port <= 65535, "0 … 65535"),
            ("speed", speed, speed >= 1e-3, "0.001 … inf"),
            ("seed", seed, seed >= 0, "0, 1, 2 …"),
            ("latency", latency_s, 0 <= latency_s < math.inf, "≥ 0 s"),
            ("serial", serial, serial_fits, "SIM0001, SIM0002 …"),
        ):
            if not fits:
                raise SimulatorError(
                    N_("The simulator's {option} cannot be {value}. Choose from: {allowed}."),
                    option=option,
                    value=value,
                    allowed=allowed,
                )
        self.model = model
        self.scene = load_scene(scene)
        self.port = port
        self._link = LINKS[link]
        self._listener: Listener | None = None
        self._device = Device(
            PERSONAS[model],
            self.scene,
            clock=Clock(speed),
            seed=seed,
            serial=serial,
            latency_s=latency_s,
            link=link,
        )

    @property
    def resource(self) -> str:
        """The VISA resource string. A port of the system's choosing is known after `start`."""
        return self._link.resource.format(host=HOST, port=self.port)

    @property
    def received(self) -> list[str]:
        """A copy of the latest messages that came over the link, oldest first."""
        with self._device.clock.lock:
            return list(self._device.received)

    def start(self) -> Self:
        if self._listener is None:
            self._device.clock.stopped = False
            try:
                self._listener = Listener(self._device, self.port, self._link.serve)
            except OSError as error:
                raise SimulatorError(
                    N_(
                        "The simulator cannot listen on port {port}: {reason}. Choose another port."
                    ),
                    port=self.port,
                    reason=error.strerror,
                ) from None
            self.port = self._listener.port
        return self

    def stop(self) -> None:
        clock = self._device.clock
        with clock.lock:
            clock.stopped = True
            clock.lock.notify_all()
            self._device.hang_up()
        if self._listener is not None:
            self._listener.close()
            self._listener = None

    def command(self, message: str) -> str | None:
        """Run `SIM:` commands from any thread, whatever the link and the instrument are doing."""
        device = self._device
        with device.clock.lock:
            try:
                device.fire_due()
                answers = [device.control.run(command) for command in scpi.commands(message)]
            except CommandError as error:
                raise SimulatorError(
                    N_("The simulator refuses {command}: {reason}. See its list of SIM commands."),
                    command=message,
                    reason=error,
                ) from None
            except Stopped:
                return None
        return ";".join(answer for answer in answers if isinstance(answer, str)) or None

    def __enter__(self) -> Self:
        return self.start()

    def __exit__(self, *_exception: object) -> None:
        self.stop()
