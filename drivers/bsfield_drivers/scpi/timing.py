"""How long a sweep takes, and so how long to wait for it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from ..connected import SWEEP_MARGIN
from ..interface import N_, Clock, InstrumentError, SweepRequest
from ..profiles import Profile
from ..replies import number, unfinished
from .session import ScpiSession

# A swept filter needs about this × span / RBW² to settle; faster sweeps read low.
SETTLING_FACTOR = 2.5
RETRACE_SHARE, SHORTEST_RETRACE_S = 0.03, 0.01
LONGEST_SWEEP_S = 120.0
SHORTEST_POLL_S = 0.005
FIRST_GRACE_S = 15.0


class Timing:
    def __init__(self, session: ScpiSession, profile: Profile, clock: Clock) -> None:
        self._session, self._profile, self._clock = session, profile, clock
        self._durations_s: dict[SweepRequest, float] = {}
        self._grace_s = 0.0
        self._slowing = 1.0

    def start_afresh(self) -> None:
        self._durations_s.clear()

    def slow_enough(self, request: SweepRequest) -> SweepRequest:
        span_hz = request.stop_hz - request.start_hz
        shortest_s = max(
            self._profile.min_sweep_time_s,
            span_hz / self._profile.max_sweep_rate_hz_per_s,
            SETTLING_FACTOR * span_hz / request.rbw_hz**2,
        )
        sweep_time_s = max(request.sweep_time_s, self._slowing * shortest_s)
        return replace(request, sweep_time_s=float(f"{sweep_time_s:.4g}"))

    def slow_down(self) -> None:
        """The analyser has said that a sweep was too fast for it."""
        self._slowing = min(4 * self._slowing, 64)

    def known_s(self, request: SweepRequest) -> float | None:
        return self._durations_s.get(_kind(request))

    def learn(self, request: SweepRequest, duration_s: float) -> None:
        self._durations_s[_kind(request)] = min(duration_s, LONGEST_SWEEP_S)

    def bearable_s(self, duration_s: float) -> float:
        if duration_s > LONGEST_SWEEP_S:
            raise InstrumentError(
                N_("The analyser would take {seconds} s for one sweep. Press Preset on it."),
                seconds=f"{duration_s:g}",
            )
        return duration_s

    def patience_s(self, expected_s: float) -> float:
        """To be allowed beyond the usual timeout."""
        return SWEEP_MARGIN * expected_s + self._grace_s

    def allow_longer(self) -> None:
        """A sweep has outlasted the wait, so the analyser may be slower than it says."""
        self._grace_s = min(max(3 * self._grace_s, FIRST_GRACE_S), LONGEST_SWEEP_S)

    def sleep_through(self, expected_s: float, *, with_retrace: bool) -> None:
        retrace_s = max(RETRACE_SHARE * expected_s, SHORTEST_RETRACE_S) if with_retrace else 0.0
        self._clock.sleep(expected_s + retrace_s)

    def poll(self, query: str, mask: int, done: int, expected_s: float) -> None:
        """Wait until the masked bits of a status register equal `done`."""
        for patience_s in self.tries(expected_s):
            if int(number(self._session.query(query, patience_s), query)) & mask == done:
                return
        self.allow_longer()
        raise unfinished()

    def tries(self, expected_s: float) -> Iterator[float]:
        """Pauses between looks at a sweep that should have ended. Gives the patience for each."""
        waited_s, patience_s = 0.0, self.patience_s(expected_s)
        while True:
            yield patience_s
            # An analyser that answers is alive, so it gets more time.
            if waited_s > patience_s + FIRST_GRACE_S:
                return
            pause_s = max(SHORTEST_POLL_S, expected_s / 50, waited_s / 8)
            self._clock.sleep(pause_s)
            waited_s += pause_s


def _kind(request: SweepRequest) -> SweepRequest:
    return replace(request, attenuation_db=0.0, preamplifier=False)
