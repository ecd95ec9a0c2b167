"""The settings that change from sweep to sweep: which to send, and what is read back."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from .dialect import Dialect, same
from .fitting import video_bandwidth_hz
from .interface import N_, LevelUnit, Settings, SettingsError, SweepRequest
from .profiles import Profile
from .replies import changed, number, tidy, unexpected
from .scpi import ScpiSession

Group = list[tuple[str, float]]
"""Headers with their values. Those of a group can move each other, so they go together."""


class Controls:
    def __init__(self, dialect: Dialect, profile: Profile) -> None:
        self._dialect, self._profile = dialect, profile
        self._points_header = dialect.points if profile.min_points < profile.max_points else None
        self.preamplifier: str | None = None
        """Its header, once the analyser is known to have one."""
        self._wanted: dict[str, float] = {}
        self._in_force: dict[str, float] = {}
        self._read_before: dict[SweepRequest, dict[str, str]] = {}
        self._stop_hz = 0.0

    def units(self) -> dict[str, str]:
        """The settings that sweeps change, in an order in which they can be put back."""
        d = self._dialect
        units = {d.start: "HZ", d.stop: "HZ", self._points_header: "", d.rbw: "HZ", d.vbw: "HZ"}
        units |= {d.sweep_time: "", self.preamplifier: ""}
        units |= {d.attenuation: "", d.reference_level: ""}
        return {header: unit for header, unit in units.items() if header}

    def queries(self) -> list[str]:
        return [f"{header}?" for header in self.units() if header != self._dialect.sweep_time]

    def check_untouched(self, request: SweepRequest, replies: Mapping[str, str]) -> None:
        """A key pressed after the sweep would label its trace with settings that it never had."""
        now = {query: replies[query] for query in self.queries()}
        for query, before in self._read_before.setdefault(request, now).items():
            if not same(now[query], before):
                raise changed(query.removesuffix("?"), tidy(now[query]), tidy(before))

    def start_afresh(self, session: ScpiSession, attenuation_db: float) -> None:
        """Forget what was sent, and set this attenuation with the preamplifier off."""
        self._in_force, self._read_before = {}, {}
        commands = self._commands(self._input_values(attenuation_db, preamplifier=False))
        (stop,) = session.run([*commands, f"{self._dialect.stop}?"])
        self._stop_hz = number(stop, self._dialect.stop)

    def changes_for(self, request: SweepRequest) -> list[str]:
        """The commands still needed. Until `confirm`, no setting counts as being in force."""
        groups = self._groups(request)
        changes = self._changes(groups)
        self._wanted = {header: value for group in groups for header, value in group}
        self._in_force = {}
        return changes

    def confirm(self, replies: Mapping[str, str]) -> None:
        """What was not read back as something else need not be sent again."""
        self._stop_hz = _value(replies, self._dialect.stop)
        self._in_force = {
            header: value
            for header, value in self._wanted.items()
            if same(replies.get(f"{header}?", f"{value}"), f"{value}")
        }

    def points(self, replies: Mapping[str, str], fixed: int | None) -> float | None:
        """How many the trace should have: as read back, or `fixed` where they cannot be set."""
        return _value(replies, self._points_header) if self._points_header else fixed

    def settings(self, replies: Mapping[str, str], points: int, sweep_time_s: float) -> Settings:
        d, preamplifier = self._dialect, self.preamplifier
        settings = Settings(
            start_hz=_value(replies, d.start),
            stop_hz=_value(replies, d.stop),
            points=points,
            rbw_hz=_value(replies, d.rbw),
            vbw_hz=_value(replies, d.vbw),
            sweep_time_s=sweep_time_s,
            attenuation_db=_value(replies, d.attenuation),
            preamplifier=preamplifier is not None and not same(replies[f"{preamplifier}?"], "OFF"),
            reference_level_dbm=_value(replies, d.reference_level),
            detector="RMS",
            unit=LevelUnit.DBM,
            noise_bandwidth_ratio=self._profile.noise_bandwidth_ratio,
        )
        if settings.rbw_hz <= 0 or settings.sweep_time_s <= 0:
            raise unexpected(f"{d.rbw}?", f"{settings.rbw_hz:g} Hz, {settings.sweep_time_s:g} s")
        if _value(replies, d.vbw) < min(settings.rbw_hz, self._profile.max_vbw_hz):
            raise SettingsError(
                N_("The analyser keeps its video bandwidth below the RBW, so it would read low.")
            )
        if settings.start_hz >= settings.stop_hz:
            raise SettingsError(N_("The analyser has gone to zero span."))
        return settings

    def _groups(self, request: SweepRequest) -> list[Group]:
        d = self._dialect
        span = [(d.start, float(round(request.start_hz))), (d.stop, float(round(request.stop_hz)))]
        if request.start_hz >= self._stop_hz:
            span.reverse()  # the start may never pass the stop
        vbw_hz = video_bandwidth_hz(request.rbw_hz, self._profile.max_vbw_hz)
        return [
            self._input_values(request.attenuation_db, preamplifier=request.preamplifier),
            span,
            [(self._points_header, request.points)] if self._points_header else [],
            [(d.rbw, request.rbw_hz), (d.vbw, vbw_hz)],
            [(d.sweep_time, request.sweep_time_s)] if d.sweep_time else [],
        ]

    def _input_values(self, attenuation_db: float, *, preamplifier: bool) -> Group:
        d, profile = self._dialect, self._profile
        gain_db = profile.preamplifier_gain_db if preamplifier else 0.0
        level_dbm = min(profile.linear_mixer_dbm + attenuation_db - gain_db, profile.safe_input_dbm)
        values = [(d.attenuation, attenuation_db), (d.reference_level, level_dbm)]
        if not self.preamplifier:
            return values
        if not preamplifier:
            return [(self.preamplifier, 0), *values]
        # Switching the preamplifier on can move the other two.
        return [*values, (self.preamplifier, 1), *values]

    def _changes(self, groups: Sequence[Group]) -> list[str]:
        *others, timing = groups
        stale = [g for g in others if any(self._in_force.get(h) != value for h, value in g)]
        # An analyser may stretch the sweep time for one span, and keep that for the next.
        if stale or any(self._in_force.get(header) != value for header, value in timing):
            stale.append(timing)
        return [command for group in stale for command in self._commands(group)]

    def _commands(self, values: Group) -> list[str]:
        units = self.units()
        return [
            f"{header} {'ON' if value else 'OFF'}"
            if header == self.preamplifier
            else f"{header} {value:.12g}{units[header]}"
            for header, value in values
        ]


def _value(replies: Mapping[str, str], header: str) -> float:
    return number(replies[f"{header}?"], f"{header}?")
