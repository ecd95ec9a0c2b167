"""Simulated time: the wall clock at speed 1, and steps at any other speed."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable

SHORTEST_SLEEP_S = 0.002
LONGEST_SLEEP_S = 3600.0


class Stopped(Exception):
    """The simulator was stopped during a wait."""


class Clock:
    """Use it with `lock` held. That one lock guards the whole simulator, and a wait releases it."""

    def __init__(self, speed: float) -> None:
        self.lock = threading.Condition()
        self.speed = speed
        self.stopped = False
        self._stepped_s = 0.0
        self._origin_s = time.perf_counter()
        self._owed_s = 0.0

    @property
    def stepped(self) -> bool:
        return self.speed != 1

    def now_s(self) -> float:
        return self._stepped_s if self.stepped else time.perf_counter() - self._origin_s

    def set_speed(self, speed: float) -> None:
        self._stepped_s = self.now_s()
        self._origin_s = time.perf_counter() - self._stepped_s
        self.speed = speed
        self.lock.notify_all()

    def skip(self, seconds: float) -> None:
        """Let stepped time pass with nobody waiting. The wall clock needs no help."""
        self._stepped_s += seconds

    def wait(self, seconds: float) -> None:
        end_s = self.now_s() + seconds
        self.wait_until(lambda: end_s)

    def wait_until(self, end_s: Callable[[], float]) -> None:
        """The end is asked for again on waking, because another client may have moved it."""
        while (left_s := end_s() - self.now_s()) > 0:
            if self.stopped:
                raise Stopped
            if not self.stepped:
                self.lock.wait(min(left_s, LONGEST_SLEEP_S))
                continue
            self._stepped_s = end_s()
            self._owed_s += left_s / self.speed
            if self._owed_s >= SHORTEST_SLEEP_S:
                owed_s, self._owed_s = self._owed_s, 0.0
                self.sleep_real(owed_s)

    def sleep_real(self, seconds: float) -> None:
        if self.lock.wait_for(lambda: self.stopped, min(seconds, LONGEST_SLEEP_S)):
            raise Stopped
