"""Real time, and the faster time of a simulated instrument."""

from __future__ import annotations

import time
from contextlib import suppress

from .interface import Clock, InstrumentError, LinkError
from .replies import number
from .session import Session


class SystemClock:
    def now_s(self) -> float:
        return time.perf_counter()  # Before Python 3.13, Windows's monotonic() moves by 16 ms.

    def sleep(self, seconds: float) -> None:
        time.sleep(max(0.0, seconds))


class SimulatedClock:
    """A simulator's time. It carries on by itself while the link is down."""

    def __init__(self, session: Session, speed: float, real: Clock) -> None:
        self._session = session
        self._speed = speed
        self._real = real
        self._now_s = 0.0
        self._ahead_s = 0.0

    def now_s(self) -> float:
        with suppress(InstrumentError):
            told_s = number(self._session.query("SIM:TIME?"), "SIM:TIME?")
            # Time slept with the link down has passed here, but maybe not in the simulator.
            self._ahead_s = max(self._ahead_s, self._now_s - told_s)
            self._now_s = max(self._now_s, told_s + self._ahead_s)
        return self._now_s

    def sleep(self, seconds: float) -> None:
        if seconds <= 0:
            return
        try:
            self._session.query(f"SIM:WAIT? {seconds:.6f}", seconds / self._speed)
        except InstrumentError:
            self._real.sleep(seconds / self._speed)
        self._now_s += seconds


def choose_clock(session: Session, real: Clock) -> Clock:
    """Faster time is only ever accepted from a simulated instrument."""
    if not session.identity.simulated:
        return real
    try:
        # Asked even where an unknown query would hang the socket: every simulator knows it.
        speed = float(Session.probe(session, "SIM:SPEed?") or 1)
    except LinkError:
        raise
    except (InstrumentError, ValueError):
        return real
    return SimulatedClock(session, speed, real) if speed > 0 and speed != 1 else real
