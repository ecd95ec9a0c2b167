"""The driver that all SCPI families share."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import ClassVar

from . import levels
from .connected import SWEEP_MARGIN, Connected
from .controls import Controls
from .dialect import Dialect, OverloadFlag
from .fitting import fitted
from .interface import (
    N_,
    Analyser,
    Clock,
    Notice,
    SettingsError,
    Sweep,
    SweepRequest,
)
from .link import Medium
from .profiles import Profile
from .replies import not_prepared, number, unfinished
from .scpi import KNOWN_QUERY, ScpiSession
from .state import State

# A swept filter needs about this × span / RBW² to settle; faster sweeps read low.
SETTLING_FACTOR = 2.5
RETRACE_SHARE, SHORTEST_RETRACE_S = 0.03, 0.01
LONGEST_SWEEP_S = 120.0
SHORTEST_POLL_S = 0.005
HANGING_SOCKET = Notice(
    N_(
        "This model's socket can hang, so some settings are neither checked nor put back. "
        "Use the address TCPIP::HOST::INSTR."
    )
)


class ScpiAnalyser(Connected[ScpiSession], Analyser):
    """A family gives its `dialect`, and overrides `acquire` if `*OPC?` does not wait."""

    dialect: ClassVar[Dialect]

    def __init__(self, session: ScpiSession, profile: Profile, clock: Clock) -> None:
        super().__init__(session, profile, clock)
        self.capabilities = profile.capabilities()
        self.state = State(session, self.dialect, clock)
        session.may_probe = not (profile.socket_hangs and session.link.medium is Medium.SOCKET)
        self._encoding = self.dialect.encoding
        self._controls = Controls(self.dialect, profile)
        self._flags: tuple[OverloadFlag, ...] = ()
        self._prepared = self._explored = False
        self._checked_points: int | None = None

    def prepare(self) -> tuple[Notice, ...]:
        self._prepared = False
        if self.profile.has_modes:
            self.state.enter_mode()
        self.state.require_remote_control()
        if not self._explored:
            self._explore()
        self.state.remember(self._controls.units())
        notices = self.state.establish()
        self._checked_points = None
        self._controls.start_afresh(self.session, self.capabilities.attenuations_db[-1])
        self._prepared = True
        return notices if self.session.may_probe else (*notices, HANGING_SOCKET)

    def reconnect(self) -> None:
        self._prepared = False
        super().reconnect()

    def restore(self) -> None:
        self.state.restore()
        self.session.send(self.dialect.local)
        self.session.link.go_local()

    def sweep(self, request: SweepRequest) -> Sweep:
        if not self._prepared:
            raise not_prepared()
        request = self._slow_enough(fitted(request, self.capabilities))
        changes = self._controls.changes_for(request)
        queries = self.queries()
        trace_format = self._encoding.parameter if self._encoding else self.dialect.text_format
        reading = [*queries, f"{self.dialect.format} {trace_format}", self.dialect.trace_query]
        answers, data = self.acquire(request, changes, reading)
        replies = dict(zip(queries, answers, strict=True))

        self.verify(replies)
        self._controls.check_untouched(request, replies)
        trace = self._decode(data)
        if len(trace) != self._controls.points(replies, self._checked_points):
            raise levels.damaged()
        settings = self._controls.settings(replies, len(trace), self.sweep_time_s(replies))
        self._controls.confirm(replies)
        return Sweep(settings, trace, self._overloaded(replies))

    def trace_format(self) -> Notice:
        """What the check on the first sweep found."""
        if self._encoding is None:
            return Notice(N_("Traces are read as text, and two readings agree."))
        return Notice(
            N_("The binary trace ({format}, {order}) agrees with the ASCII one."),
            format=self._encoding.parameter,
            order="little-endian" if self._encoding.dtype.startswith("<") else "big-endian",
        )

    def acquire(
        self, request: SweepRequest, changes: Sequence[str], reading: Sequence[str]
    ) -> tuple[list[str], bytes]:
        """Send the changes, take one sweep, and then run `reading`."""
        self.session.run([*changes, "INIT", "*OPC?"], self.patience_s(request.sweep_time_s))
        return self.session.run_for_block(reading)

    def queries(self) -> list[str]:
        """All that is read back with each trace."""
        dialect = self.dialect
        conditions = [condition.query for condition in self.state.conditions]
        timing = [dialect.sweep_time_query] if dialect.sweep_time_query else []
        return [
            *self._controls.queries(),
            *conditions,
            *timing,
            *(flag.query for flag in self._flags),
        ]

    def verify(self, replies: Mapping[str, str]) -> None:
        self.state.verify(replies)

    def sweep_time_s(self, replies: Mapping[str, str]) -> float:
        query = self.dialect.sweep_time_query or ""
        return number(replies[query], query)

    def patience_s(self, sweep_time_s: float) -> float:
        return SWEEP_MARGIN * sweep_time_s

    def sweep_and_sleep(self, changes: Sequence[str], *, with_retrace: bool) -> float:
        """Start a sweep, sleep through it, and give the sweep time that the analyser told."""
        query = self.dialect.sweep_time_query or ""
        (reply,) = self.session.run([*changes, query, "INIT"])
        sweep_time_s = number(reply, query)
        if sweep_time_s > LONGEST_SWEEP_S:
            raise SettingsError(
                N_("The analyser would take {seconds} s for one sweep."),
                seconds=f"{sweep_time_s:g}",
            )
        retrace_s = max(RETRACE_SHARE * sweep_time_s, SHORTEST_RETRACE_S) if with_retrace else 0.0
        self.clock.sleep(sweep_time_s + retrace_s)
        return sweep_time_s

    def poll(self, query: str, mask: int, done: int, sweep_time_s: float) -> None:
        """Wait until the masked bits of a status register equal `done`."""
        waited_s = 0.0
        while int(number(self.session.query(query, sweep_time_s), query)) & mask != done:
            if waited_s > self.patience_s(sweep_time_s) + 2 * self.session.timeout_s:
                raise unfinished()
            pause_s = max(SHORTEST_POLL_S, waited_s / 10)
            self.clock.sleep(pause_s)
            waited_s += pause_s

    def _explore(self) -> None:
        """Find out which of the family's commands this analyser knows, and whether it chains."""
        dialect, session, state = self.dialect, self.session, self.state
        if self.profile.chains:
            session.try_chaining([KNOWN_QUERY, KNOWN_QUERY])
        taken_on_trust = self.capabilities.has_preamplifier and not session.may_probe
        if taken_on_trust or state.knows(f"{dialect.preamplifier}?"):
            self._controls.preamplifier = dialect.preamplifier
        else:
            self.capabilities = replace(self.capabilities, has_preamplifier=False)
        self._flags = tuple(f for f in dialect.overload if f.confirmed or state.knows(f.query))
        state.find_conditions()
        if session.chained:
            # Taking two queries in a message does not prove room for a sweep's commands.
            session.try_chaining(2 * self.queries(), session.timeout_s)
        self._explored = True

    def _slow_enough(self, request: SweepRequest) -> SweepRequest:
        span_hz = request.stop_hz - request.start_hz
        sweep_time_s = max(
            request.sweep_time_s,
            self.profile.min_sweep_time_s,
            span_hz / self.profile.max_sweep_rate_hz_per_s,
            SETTLING_FACTOR * span_hz / request.rbw_hz**2,
        )
        return replace(request, sweep_time_s=float(f"{sweep_time_s:.4g}"))

    def _decode(self, data: bytes) -> levels.Levels:
        if self._checked_points is None:
            self._check_against_text(data)
        if self._encoding:
            return levels.checked(self._encoding.decode(data))
        return levels.checked(levels.from_text(data.decode("latin-1")))

    def _check_against_text(self, data: bytes) -> None:
        """Read the trace again as text, to settle its byte order and a fixed point count."""
        d = self.dialect
        _, text = self.session.run_for_block([f"{d.format} {d.text_format}", d.trace_query])
        again = levels.checked(levels.from_text(text.decode("latin-1")))
        if self._encoding:
            self._encoding = self._encoding.agreeing_with(data, again)
        elif not levels.agree(levels.from_text(data.decode("latin-1")), again):
            raise levels.disagreement()
        elif len(again) < self.profile.min_points:  # bare text has no count of its own
            raise levels.damaged()
        self._checked_points = len(again)

    def _overloaded(self, replies: Mapping[str, str]) -> bool | None:
        if any(int(number(replies[f.query], f.query)) & f.mask for f in self._flags):
            return True
        return False if any(flag.confirmed for flag in self._flags) else None
