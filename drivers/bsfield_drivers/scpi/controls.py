"""The settings that change from sweep to sweep: which to send, and what is read back."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from ..fitting import farthest_hz, video_bandwidth_hz
from ..interface import N_, LevelUnit, Settings, SettingsError, SweepRequest
from ..profiles import Profile
from ..replies import changed, number, tidy, unexpected
from .dialect import Dialect, same
from .session import ScpiSession

Stage = dict[str, float]
"""Headers with their values, in one message: none of them can move another."""

# Every analyser that is of any use here reaches this.
SURELY_IN_RANGE_HZ = 1e9
RANGE_STEP_HZ = 100e6


class Controls:
    def __init__(
        self, session: ScpiSession, dialect: Dialect, profile: Profile, knows: Callable[[str], bool]
    ) -> None:
        self._session, self._dialect, self._profile, self._knows = session, dialect, profile, knows
        self._points_header = dialect.points if profile.min_points < profile.max_points else None
        self.preamplifier: str | None = None
        """Its header, once the analyser is known to have one."""
        self._wanted: dict[str, float] = {}
        self._in_force: dict[str, float] = {}
        self._read_before: dict[SweepRequest, dict[str, str]] = {}
        self._last: dict[str, float] = {}
        """What was last read back, which decides the order of the next changes."""

    def units(self) -> dict[str, str]:
        """The settings that sweeps change, in an order in which they can be put back."""
        d = self._dialect
        units = {d.start: "HZ", d.stop: "HZ", self._points_header: "", d.rbw: "HZ", d.vbw: "HZ"}
        units |= {d.sweep_time: "", self.preamplifier: ""}
        units |= {d.attenuation: "", d.reference_level: ""}
        return {header: unit for header, unit in units.items() if header}

    def queries(self) -> list[str]:
        asked = (f"{header}?" for header in self.units() if header != self._dialect.sweep_time)
        return list(filter(self._knows, asked))

    def check_untouched(self, request: SweepRequest, replies: Mapping[str, str]) -> None:
        """A key pressed after the sweep would label its trace with settings that it never had."""
        now = {query: replies[query] for query in self.queries()}
        for query, before in self._read_before.setdefault(request, now).items():
            if not same(now[query], before):
                raise changed(query.removesuffix("?"), tidy(now[query]), tidy(before))

    def start_afresh(self, attenuation_db: float) -> None:
        """Forget what was sent, and set this attenuation with the preamplifier off."""
        self._read_before, self._last = {}, {}
        self.set_input(attenuation_db, preamplifier=False)
        self.forget()

    def forget(self) -> None:
        """Settings have been changed in another way."""
        self._in_force = {}
        self._read_span()

    def set_input(self, attenuation_db: float, *, preamplifier: bool) -> None:
        self._send(self._input_stages(attenuation_db, preamplifier=preamplifier))
        self._last[self._dialect.attenuation] = attenuation_db

    def attenuations_db(self, steps_db: tuple[float, ...]) -> tuple[float, ...]:
        """Those of the profile's steps that the analyser has. It is left at the highest."""
        header = self._dialect.attenuation
        if self._knows(query := f"{header}?"):
            for count in range(len(steps_db), 0, -1):
                self._send([{header: steps_db[count - 1]}])
                if number(self._session.query(query), query) >= steps_db[count - 1]:
                    return steps_db[:count]
        return steps_db

    def highest_hz(self) -> float:
        """The highest stop frequency that the analyser takes: its name may not tell."""
        d, profile = self._dialect, self._profile

        def taken_hz(stop_hz: float) -> float:
            self._send([{d.stop: stop_hz}])
            return self._read_span()

        low_hz = min(SURELY_IN_RANGE_HZ, profile.max_hz)
        self._send(self._span_stages(max(low_hz / 2, profile.min_hz), low_hz))
        if self._read_span() != low_hz:
            return profile.max_hz
        return farthest_hz(taken_hz, low_hz, profile.ceiling_hz, RANGE_STEP_HZ)

    def apply(self, request: SweepRequest) -> None:
        """Send what is still needed. Until `confirm`, no setting counts as being in force."""
        d = self._dialect
        inputs = self._input_stages(request.attenuation_db, preamplifier=request.preamplifier)
        span = self._span_stages(round(request.start_hz), round(request.stop_hz))
        vbw_hz = video_bandwidth_hz(request.rbw_hz, self._profile.max_vbw_hz)
        grid = {self._points_header: float(request.points)} if self._points_header else {}
        filters = [{d.rbw: request.rbw_hz}, {d.vbw: vbw_hz}]
        timing = [{d.sweep_time: request.sweep_time_s}] if d.sweep_time else []
        groups = [inputs, span, [grid], filters]
        self._wanted = {h: v for group in (*groups, timing) for s in group for h, v in s.items()}
        inputs, span, grids, filters = (group if self._stale(group) else [] for group in groups)
        # The three groups do not bear on each other, so their stages share messages.
        shared = [
            {h: v for group in (span, grids, filters) for s in group[n:][:1] for h, v in s.items()}
            for n in range(2)
        ]
        stages = [stage for stage in (*inputs, *shared) if stage]
        # An analyser may stretch the sweep time for one span, and keep that for the next.
        if stages or self._stale(timing):
            stages += timing
        self._in_force = {}
        self._send(stages)

    def confirm(self, replies: Mapping[str, str]) -> None:
        """What was not read back as something else need not be sent again."""
        d = self._dialect
        self._last = {h: self._value(replies, h) for h in (d.start, d.stop, d.attenuation)}
        self._in_force = {
            header: value
            for header, value in self._wanted.items()
            if same(replies.get(f"{header}?", f"{value}"), f"{value}")
        }

    def points(self, replies: Mapping[str, str], fixed: int | None) -> float | None:
        """How many the trace should have: as read back, or `fixed` where they cannot be set."""
        return self._value(replies, self._points_header) if self._points_header else fixed

    def settings(self, replies: Mapping[str, str], points: int, sweep_time_s: float) -> Settings:
        d, preamplifier = self._dialect, self.preamplifier
        on = preamplifier and replies.get(f"{preamplifier}?", f"{self._wanted[preamplifier]}")
        vbw_hz = self._value(replies, d.vbw)
        settings = Settings(
            start_hz=self._value(replies, d.start),
            stop_hz=self._value(replies, d.stop),
            points=points,
            rbw_hz=self._value(replies, d.rbw),
            vbw_hz=vbw_hz if f"{d.vbw}?" in replies else None,
            sweep_time_s=sweep_time_s,
            attenuation_db=self._value(replies, d.attenuation),
            preamplifier=bool(on and not same(on, "OFF")),
            reference_level_dbm=self._value(replies, d.reference_level),
            detector="RMS",
            unit=LevelUnit.DBM,
            noise_bandwidth_ratio=self._profile.noise_bandwidth_ratio,
        )
        if settings.rbw_hz <= 0 or settings.sweep_time_s <= 0:
            raise unexpected(f"{d.rbw}?", f"{settings.rbw_hz:g} Hz, {settings.sweep_time_s:g} s")
        if vbw_hz < min(settings.rbw_hz, self._profile.max_vbw_hz):
            raise SettingsError(
                N_("The analyser keeps its video bandwidth below the RBW, so it would read low.")
            )
        if settings.start_hz >= settings.stop_hz:
            raise SettingsError(N_("The analyser has gone to zero span."))
        return settings

    def _value(self, replies: Mapping[str, str], header: str) -> float:
        """As read back; or as sent, where the analyser does not answer that query."""
        query = f"{header}?"
        return number(replies[query], query) if query in replies else self._wanted[header]

    def _read_span(self) -> float:
        stop = self._dialect.stop
        self._last[stop] = number(self._session.query(f"{stop}?"), f"{stop}?")
        return self._last[stop]

    def _span_stages(self, start_hz: float, stop_hz: float) -> list[Stage]:
        """The start may never pass the stop."""
        d = self._dialect
        stages = [{d.start: float(start_hz)}, {d.stop: float(stop_hz)}]
        return stages[::-1] if start_hz >= self._last[d.stop] else stages

    def _input_stages(self, attenuation_db: float, *, preamplifier: bool) -> list[Stage]:
        d, profile = self._dialect, self._profile
        gain_db = profile.preamplifier_gain_db if preamplifier else 0.0
        level_dbm = min(profile.linear_mixer_dbm + attenuation_db - gain_db, profile.safe_input_dbm)
        stages = [{d.attenuation: attenuation_db}, {d.reference_level: level_dbm}]
        # An analyser may refuse a reference level that is too high for its attenuation.
        if attenuation_db < self._last.get(d.attenuation, 0.0):
            stages.reverse()
        if not self.preamplifier:
            return stages
        if not preamplifier:
            return [{self.preamplifier: 0}, *stages]
        # Switching the preamplifier on can move the other two.
        return [*stages, {self.preamplifier: 1}, *stages]

    def _stale(self, stages: list[Stage]) -> bool:
        return any(self._in_force.get(h) != value for stage in stages for h, value in stage.items())

    def _send(self, stages: list[Stage]) -> None:
        units = self.units()
        for stage in stages:
            self._session.send_together(
                [
                    f"{header} {'ON' if value else 'OFF'}"
                    if header == self.preamplifier
                    else f"{header} {value:.12g}{units[header]}"
                    for header, value in stage.items()
                ]
            )
