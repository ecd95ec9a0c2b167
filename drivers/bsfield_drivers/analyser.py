"""The driver that all SCPI families share."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import ClassVar

from . import levels
from .connected import Connected
from .dialect import Dialect, OverloadFlag, same
from .fitting import fitted, video_bandwidth_hz
from .interface import (
    N_,
    Analyser,
    Clock,
    LevelUnit,
    LinkError,
    Notice,
    Settings,
    SettingsError,
    Sweep,
    SweepRequest,
)
from .link import Medium
from .profiles import Profile
from .scpi import KNOWN_QUERY, ScpiSession
from .session import changed, number, tidy, unexpected
from .state import State

# A swept filter needs about this × span / RBW² to settle; faster sweeps read low.
SETTLING_FACTOR = 2.5
# Retrace and band changes make a sweep take longer than its sweep time.
SWEEP_MARGIN = 3.0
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
        self._points_header = (
            self.dialect.points if profile.min_points < profile.max_points else None
        )
        self._preamplifier_header: str | None = None
        self._flags: tuple[OverloadFlag, ...] = ()
        self._prepared = self._explored = False
        self._in_force: dict[str, float] = {}
        self._read_before: dict[SweepRequest, dict[str, str]] = {}
        self._stop_hz = 0.0
        self._checked_points: int | None = None

    def prepare(self) -> tuple[Notice, ...]:
        self._prepared = False
        if self.profile.has_modes:
            self.state.enter_mode()
        self.state.require_remote_control()
        if not self._explored:
            self._explore()
        self.state.remember(self._units())
        notices = self.state.establish()
        self._in_force, self._read_before, self._checked_points = {}, {}, None
        full = self._input_values(self.capabilities.attenuations_db[-1], preamplifier=False)
        (stop,) = self.session.run([*self._commands(full), f"{self.dialect.stop}?"])
        self._stop_hz = number(stop, self.dialect.stop)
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
            raise SettingsError(N_("The instrument has not been set up for measuring."))
        request = self._slow_enough(fitted(request, self.capabilities))
        groups = self._groups(request)
        wanted = {header: value for group in groups for header, value in group}
        changes = self._changes(groups)
        self._in_force = {}

        queries = self.queries()
        trace_format = self._encoding.parameter if self._encoding else self.dialect.text_format
        reading = [*queries, f"{self.dialect.format} {trace_format}", self.dialect.trace_query]
        answers, data = self.acquire(request, changes, reading)
        replies = dict(zip(queries, answers, strict=True))

        self.verify(replies)
        self._check_untouched(request, replies)
        trace = self._decode(data)
        settings = self._settings(replies, len(trace))
        self._stop_hz = settings.stop_hz
        self._in_force = _confirmed(wanted, replies)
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
        return [*self._level_queries(), *conditions, *timing, *(flag.query for flag in self._flags)]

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
                raise LinkError(N_("The analyser does not finish its sweep."))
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
            self._preamplifier_header = dialect.preamplifier
        else:
            self.capabilities = replace(self.capabilities, has_preamplifier=False)
        self._flags = tuple(f for f in dialect.overload if f.confirmed or state.knows(f.query))
        state.find_conditions()
        if session.chained:
            # Taking two queries in a message does not prove room for a sweep's commands.
            session.try_chaining(2 * self.queries(), session.timeout_s)
        self._explored = True

    def _units(self) -> dict[str, str]:
        """The settings that sweeps change, in an order in which they can be put back."""
        d = self.dialect
        units = {d.start: "HZ", d.stop: "HZ", self._points_header: "", d.rbw: "HZ", d.vbw: "HZ"}
        units |= {d.sweep_time: "", self._preamplifier_header: ""}
        units |= {d.attenuation: "", d.reference_level: ""}
        return {header: unit for header, unit in units.items() if header}

    def _level_queries(self) -> list[str]:
        return [f"{header}?" for header in self._units() if header != self.dialect.sweep_time]

    def _check_untouched(self, request: SweepRequest, replies: Mapping[str, str]) -> None:
        """A key pressed after the sweep would label its trace with settings that it never had."""
        now = {query: replies[query] for query in self._level_queries()}
        for query, before in self._read_before.setdefault(request, now).items():
            if not same(now[query], before):
                raise changed(query.removesuffix("?"), tidy(now[query]), tidy(before))

    def _slow_enough(self, request: SweepRequest) -> SweepRequest:
        span_hz = request.stop_hz - request.start_hz
        sweep_time_s = max(
            request.sweep_time_s,
            self.profile.min_sweep_time_s,
            span_hz / self.profile.max_sweep_rate_hz_per_s,
            SETTLING_FACTOR * span_hz / request.rbw_hz**2,
        )
        return replace(request, sweep_time_s=float(f"{sweep_time_s:.4g}"))

    def _groups(self, request: SweepRequest) -> list[list[tuple[str, float]]]:
        """The settings for a request. Those of a group can move each other, so go together."""
        d = self.dialect
        span = [(d.start, float(round(request.start_hz))), (d.stop, float(round(request.stop_hz)))]
        if request.start_hz >= self._stop_hz:
            span.reverse()  # the start may never pass the stop
        vbw_hz = video_bandwidth_hz(request.rbw_hz, self.profile.max_vbw_hz)
        return [
            self._input_values(request.attenuation_db, preamplifier=request.preamplifier),
            span,
            [(self._points_header, request.points)] if self._points_header else [],
            [(d.rbw, request.rbw_hz), (d.vbw, vbw_hz)],
            [(d.sweep_time, request.sweep_time_s)] if d.sweep_time else [],
        ]

    def _input_values(
        self, attenuation_db: float, *, preamplifier: bool
    ) -> list[tuple[str, float]]:
        d, profile = self.dialect, self.profile
        gain_db = profile.preamplifier_gain_db if preamplifier else 0.0
        level_dbm = min(profile.linear_mixer_dbm + attenuation_db - gain_db, profile.safe_input_dbm)
        values = [(d.attenuation, attenuation_db), (d.reference_level, level_dbm)]
        if not self._preamplifier_header:
            return values
        if not preamplifier:
            return [(self._preamplifier_header, 0), *values]
        # Switching the preamplifier on can move the other two.
        return [*values, (self._preamplifier_header, 1), *values]

    def _changes(self, groups: Sequence[Sequence[tuple[str, float]]]) -> list[str]:
        *others, timing = groups
        stale = [g for g in others if any(self._in_force.get(h) != value for h, value in g)]
        # An analyser may stretch the sweep time for one span, and keep that for the next.
        if stale or any(self._in_force.get(header) != value for header, value in timing):
            stale.append(timing)
        return [command for group in stale for command in self._commands(group)]

    def _commands(self, values: Sequence[tuple[str, float]]) -> list[str]:
        units = self._units()
        return [
            f"{header} {'ON' if value else 'OFF'}"
            if header == self._preamplifier_header
            else f"{header} {value:.12g}{units[header]}"
            for header, value in values
        ]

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

    def _settings(self, replies: Mapping[str, str], points: int) -> Settings:
        def value(header: str) -> float:
            return number(replies[f"{header}?"], f"{header}?")

        d, preamplifier = self.dialect, self._preamplifier_header
        if points != (value(self._points_header) if self._points_header else self._checked_points):
            raise levels.damaged()
        settings = Settings(
            start_hz=value(d.start),
            stop_hz=value(d.stop),
            points=points,
            rbw_hz=value(d.rbw),
            vbw_hz=value(d.vbw),
            sweep_time_s=self.sweep_time_s(replies),
            attenuation_db=value(d.attenuation),
            preamplifier=preamplifier is not None and not same(replies[f"{preamplifier}?"], "OFF"),
            reference_level_dbm=value(d.reference_level),
            detector="RMS",
            unit=LevelUnit.DBM,
            noise_bandwidth_ratio=self.profile.noise_bandwidth_ratio,
        )
        if settings.rbw_hz <= 0 or settings.sweep_time_s <= 0:
            raise unexpected(f"{d.rbw}?", f"{settings.rbw_hz:g} Hz, {settings.sweep_time_s:g} s")
        if value(d.vbw) < min(settings.rbw_hz, self.profile.max_vbw_hz):
            raise SettingsError(
                N_("The analyser keeps its video bandwidth below the RBW, so it would read low.")
            )
        if settings.start_hz >= settings.stop_hz:
            raise SettingsError(N_("The analyser has gone to zero span."))
        return settings

    def _overloaded(self, replies: Mapping[str, str]) -> bool | None:
        if any(int(number(replies[f.query], f.query)) & f.mask for f in self._flags):
            return True
        return False if any(flag.confirmed for flag in self._flags) else None


def _confirmed(wanted: Mapping[str, float], replies: Mapping[str, str]) -> dict[str, float]:
    """The settings that need not be sent again: those not read back as something else."""
    return {
        header: value
        for header, value in wanted.items()
        if same(replies.get(f"{header}?", f"{value}"), f"{value}")
    }
