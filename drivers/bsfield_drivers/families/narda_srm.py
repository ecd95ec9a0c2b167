"""Narda SRM-3006: a spectrum in field strength, from a meter that sweeps without pause."""

from __future__ import annotations

from dataclasses import dataclass, replace

from .. import levels
from ..connected import SWEEP_MARGIN
from ..fitting import fitted
from ..interface import (
    N_,
    Analyser,
    Clock,
    InstrumentError,
    LevelUnit,
    Notice,
    Settings,
    SettingsError,
    Sweep,
    SweepRequest,
)
from ..narda import NardaSession, RefusedError, fields
from ..profiles import Profile
from ..replies import not_prepared, number, unexpected, unfinished
from .narda_meter import NardaMeter

READING = {"MODE": "SPECTRUM", "UNIT": "dBuV/m"}
CONFIG = "SPECTRUM_CONFIG"
TRACE = "SPECTRUM? ACT"
OVERDRIVEN = {"YES": True, "NO": False}
SHORTEST_POLL_S = 0.01
LONGEST_SWEEP_MS = 120_000


@dataclass(frozen=True)
class Config:
    centre_hz: float
    span_hz: float
    rbw_hz: float
    video_filter: str
    vbw_hz: float
    range_db: float

    @classmethod
    def parse(cls, reply: str) -> Config:
        told = fields(reply)
        if len(told) != 6:
            raise unexpected(f"{CONFIG}?", reply)
        video_filter = told.pop(3).upper()
        centre_hz, span_hz, rbw_hz, vbw_hz, range_db = (number(f, f"{CONFIG}?") for f in told)
        if span_hz <= 0 or rbw_hz <= 0:
            raise unexpected(f"{CONFIG}?", reply)
        return cls(centre_hz, span_hz, rbw_hz, video_filter, vbw_hz, range_db)

    def command(self) -> str:
        return (
            f"{CONFIG} {self.centre_hz:.12g},{self.span_hz:.12g},{self.rbw_hz:.12g},"
            f"{self.video_filter},{self.vbw_hz:.12g},{self.range_db:.12g}"
        )


@dataclass(frozen=True)
class Spectrum:
    count: float
    sweep_time_s: float
    start_hz: float
    stop_hz: float
    overdriven: bool
    levels: levels.Levels

    @classmethod
    def parse(cls, reply: str) -> Spectrum:
        """The layout is unconfirmed, so every field that can be checked is."""
        *head, values = (field.strip() for field in reply.split(",", 10))
        if len(head) != 10 or head[6:8] != ["1", "ACT"] or head[8] not in OVERDRIVEN:
            raise unexpected(TRACE, reply)
        count, time_ms, _, _, start_hz, step_hz = (number(field, TRACE) for field in head[:6])
        trace = levels.from_text(values)
        if (
            number(head[9], TRACE) != len(trace)
            or step_hz <= 0
            or not 0 <= time_ms < LONGEST_SWEEP_MS
        ):
            raise unexpected(TRACE, reply)
        stop_hz = start_hz + step_hz * (len(trace) - 1)
        return cls(count, max(time_ms, 1) / 1000, start_hz, stop_hz, OVERDRIVEN[head[8]], trace)

    def fits(self, config: Config) -> bool:
        low_hz, high_hz = (config.centre_hz + side * config.span_hz / 2 for side in (-1, 1))
        slack_hz = 2 * config.rbw_hz + config.span_hz / 100
        return max(abs(self.start_hz - low_hz), abs(self.stop_hz - high_hz)) <= slack_hz


class Srm3006(NardaMeter, Analyser):
    """Its measuring ranges are presented as attenuations above the most sensitive one."""

    driver = "narda-srm3006"

    def __init__(self, session: NardaSession, profile: Profile, clock: Clock) -> None:
        super().__init__(session, profile, clock)
        self.capabilities = profile.capabilities(reads_field=True)
        self._ranges_db: list[float] = []
        self._config: Config | None = None
        self._last: Spectrum | None = None

    def prepare(self) -> tuple[Notice, ...]:
        try:
            self.establish(READING)
        except RefusedError as error:
            if not error.values["command"].startswith("UNIT"):
                raise
            raise InstrumentError(
                N_("The meter refused {command}. Connect a Narda antenna, so that it reads field."),
                command=error.values["command"],
            ) from None
        self.remember(CONFIG)
        self._ranges_db = _listed(self.session.query("MR_LIST?"), "MR_LIST?")
        self.capabilities = replace(
            self.capabilities,
            attenuations_db=tuple(range_db - self._ranges_db[0] for range_db in self._ranges_db),
        )
        found = Config.parse(self.session.query(f"{CONFIG}?"))
        self._config = replace(found, video_filter="OFF", range_db=self._ranges_db[-1])
        self._last = None
        self.session.command(self._config.command())
        return ()

    def sweep(self, request: SweepRequest) -> Sweep:
        if self._config is None:
            raise not_prepared()
        request = fitted(request, self.capabilities)
        wanted = Config(
            centre_hz=round((request.start_hz + request.stop_hz) / 2),
            span_hz=round(request.stop_hz - request.start_hz),
            rbw_hz=request.rbw_hz,
            video_filter="OFF",
            vbw_hz=self._config.vbw_hz,
            range_db=self._ranges_db[
                self.capabilities.attenuations_db.index(request.attenuation_db)
            ],
        )
        last, self._last = self._last, None
        if last is None or wanted != self._config:
            self.session.command(wanted.command())
            spectrum = self._next_after(*self._progress())
        else:
            spectrum = self._next_after(last.count, last.sweep_time_s)
        self._config = config = Config.parse(self.session.query(f"{CONFIG}?"))
        self.verify(READING)
        if config.video_filter != "OFF" or not spectrum.fits(config):
            raise SettingsError(N_("The meter's spectrum does not fit its settings."))
        trace = levels.checked(spectrum.levels, levels.POSSIBLE_DBUV_M)
        self._last = spectrum
        return Sweep(self._settings(config, spectrum), trace, spectrum.overdriven)

    def _progress(self) -> tuple[float, float]:
        """The sweep counter and the sweep time, if possible without the cost of a trace."""
        told = fields(self.session.optional("SWEEP_STATE?") or "0")
        if len(told) == 4 and all(field.isdecimal() for field in told):
            return float(told[0]), min(max(float(told[1]), 1), LONGEST_SWEEP_MS) / 1000
        spectrum = Spectrum.parse(self.session.query(TRACE))
        return spectrum.count, spectrum.sweep_time_s

    def _next_after(self, count: float, sweep_time_s: float) -> Spectrum:
        pause_s, waited_s = sweep_time_s, 0.0
        while waited_s < SWEEP_MARGIN * sweep_time_s + 2 * self.session.timeout_s:
            self.clock.sleep(pause_s)
            waited_s += pause_s
            spectrum = Spectrum.parse(self.session.query(TRACE))
            if spectrum.count not in (count, 0):
                return spectrum
            pause_s = max(SHORTEST_POLL_S, waited_s / 5)
        raise unfinished()

    def _settings(self, config: Config, spectrum: Spectrum) -> Settings:
        return Settings(
            start_hz=spectrum.start_hz,
            stop_hz=spectrum.stop_hz,
            points=len(spectrum.levels),
            rbw_hz=config.rbw_hz,
            vbw_hz=None,
            sweep_time_s=spectrum.sweep_time_s,
            attenuation_db=config.range_db - self._ranges_db[0],
            preamplifier=False,
            reference_level_dbm=None,
            detector="RMS",
            unit=LevelUnit.DBUV_M,
            noise_bandwidth_ratio=self.profile.noise_bandwidth_ratio,
        )


def _listed(reply: str, query: str) -> list[float]:
    """The numbers of a list, which may begin with its length and may give each a quoted name."""
    values = [number(field, query) for field in reply.split(",") if '"' not in field]
    if values and values[0] == len(values) - 1:
        del values[0]
    if not values or values not in (sorted(values), sorted(values, reverse=True)):
        raise unexpected(query, reply)
    return sorted(values)
