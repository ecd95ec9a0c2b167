"""Narda SRM-3006: a spectrum in field strength, from a meter that sweeps without pause."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from .. import levels
from ..connected import SWEEP_MARGIN
from ..fitting import farthest_hz, fitted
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

# Only V/m has been seen to work on a meter, but a level in decibels keeps more digits.
UNITS = ("dBuV/m", "V/m")
CONFIG = "SPECTRUM_CONFIG"
LATEST, AVERAGE = "ACT", "AVG"
OVERDRIVEN = {"YES": True, "NO": False}
SHORTEST_POLL_S = 0.01
LONGEST_SWEEP_MS = 120_000
UNTOLD_SWEEP_S = 10.0
RANGE_STEP_HZ, TRIAL_SPAN_HZ, TRIAL_RBW_HZ = 10e6, 1e6, 100e3
LIKELY_IN_RANGE_HZ = (1e9, 2e9, 4e9, 100e6)
# Text can round a weak field to 0 V/m.
WEAKEST_V_M = 1e-9


@dataclass(frozen=True)
class Config:
    centre_hz: float
    span_hz: float
    rbw_hz: float
    video_filter: str
    vbw_hz: float
    range: float
    """In the meter's unit."""

    @classmethod
    def parse(cls, reply: str) -> Config:
        told = fields(reply)
        if len(told) != 6:
            raise unexpected(f"{CONFIG}?", reply)
        video_filter = told.pop(3).upper()
        centre_hz, span_hz, rbw_hz, vbw_hz, top = (number(f, f"{CONFIG}?") for f in told)
        if span_hz <= 0 or rbw_hz <= 0:
            raise unexpected(f"{CONFIG}?", reply)
        return cls(centre_hz, span_hz, rbw_hz, video_filter, vbw_hz, top)

    def command(self) -> str:
        return (
            f"{CONFIG} {self.centre_hz:.12g},{self.span_hz:.12g},{self.rbw_hz:.12g},"
            f"{self.video_filter},{self.vbw_hz:.12g},{self.range:.12g}"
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
    def parse(cls, reply: str, result: str = LATEST) -> Spectrum:
        """Not all of the layout is confirmed, so every field that can be checked is."""
        query = f"SPECTRUM? {result}"
        *head, values = (field.strip() for field in reply.split(",", 10))
        if len(head) != 10 or head[6:8] != ["1", result] or head[8] not in OVERDRIVEN:
            raise unexpected(query, reply)
        count, time_ms, _, _, start_hz, step_hz = (number(field, query) for field in head[:6])
        trace = levels.from_text(values)
        if (
            number(head[9], query) != len(trace)
            or step_hz <= 0
            or not 0 <= time_ms < LONGEST_SWEEP_MS
        ):
            raise unexpected(query, reply)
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
        self._reading: dict[str, str] = {}
        self._ranges: list[float] = []
        self._config: Config | None = None
        self._last: Spectrum | None = None
        self._knows_antenna = False
        self._can_average = True
        self._sweep_times_s: dict[Config, float] = {}

    def prepare(self) -> tuple[Notice, ...]:
        self._config = self._last = None
        self._choose_unit()
        self.remember(CONFIG)
        self._ranges = _listed(self.session.query("MR_LIST?"), "MR_LIST?")
        steps_db = tuple(map(self._attenuation_db, self._ranges))
        self.capabilities = replace(self.capabilities, attenuations_db=steps_db)
        config = replace(self._read_config(), video_filter="OFF", range=self._ranges[-1])
        if not self._knows_antenna:
            self._find_antenna_range(config)
        self._config = _narrow(
            config, round(self.capabilities.min_hz + self.capabilities.max_hz) // 2
        )
        self._configure(self._config)
        return ()

    def sweep(self, request: SweepRequest) -> Sweep:
        if self._config is None:
            raise not_prepared()
        request = fitted(request, self.capabilities)
        # Whole hertz, and never beyond the request: its edge may be the antenna's.
        half_hz = (request.stop_hz - request.start_hz) // 2
        wanted = Config(
            centre_hz=round(request.start_hz + half_hz),
            span_hz=2 * half_hz,
            rbw_hz=request.rbw_hz,
            video_filter="OFF",
            vbw_hz=self._config.vbw_hz,
            range=self._ranges[self.capabilities.attenuations_db.index(request.attenuation_db)],
        )
        last, self._last = self._last, None
        if last is None or wanted != self._config:
            self._configure(wanted)
            last = None
        spectrum, averaged = self._take(wanted, last, request.sweep_time_s)
        self._config = config = self._read_config()
        self.verify(self._reading)
        if config.video_filter != "OFF" or not spectrum.fits(config):
            raise SettingsError(N_("The meter's spectrum does not fit its settings."))
        trace = levels.checked(self._in_dbuv_m(spectrum.levels), levels.POSSIBLE_DBUV_M)
        self._last, self._sweep_times_s[wanted] = spectrum, spectrum.sweep_time_s
        return Sweep(self._settings(config, spectrum), trace, spectrum.overdriven, averaged)

    def _choose_unit(self) -> None:
        for unit in UNITS:
            self._reading = {"MODE": "SPECTRUM", "UNIT": unit}
            try:
                self.establish(self._reading)
            except InstrumentError as error:
                about = error.values.get("command") or error.values.get("setting", "")
                if type(error) not in (InstrumentError, RefusedError) or about[:4] != "UNIT":
                    raise
            else:
                return
        raise InstrumentError(
            N_("The meter takes no unit of field strength ({units}). Connect a Narda antenna."),
            units=", ".join(UNITS),
        )

    def _in_dbuv_m(self, values: levels.Levels) -> levels.Levels:
        if self._reading["UNIT"] != "V/m":
            return values
        field_v_m = np.where(values < 0, np.nan, np.maximum(values, WEAKEST_V_M))
        return np.asarray(20 * np.log10(field_v_m) + 120)

    def _attenuation_db(self, top: float) -> float:
        lowest_db, top_db = self._in_dbuv_m(np.array([self._ranges[0], top]))
        return round(float(top_db - lowest_db), 1)

    def _read_config(self) -> Config:
        return Config.parse(self.session.query(f"{CONFIG}?"))

    def _configure(self, config: Config) -> None:
        try:
            self.session.command(config.command())
        except RefusedError as error:
            self._knows_antenna = False  # another may have been fitted
            raise SettingsError(error.template, **error.values) from None

    def _find_antenna_range(self, found: Config) -> None:
        """The meter tunes only within its antenna's range, and no known command tells that."""

        def taken_hz(side: int, trial_hz: float) -> float:
            try:
                self.session.command(_narrow(found, trial_hz - side * TRIAL_SPAN_HZ / 2).command())
            except RefusedError:
                return math.nan
            taken = self._read_config()
            return taken.centre_hz + side * taken.span_hz / 2

        def edge_hz(side: int, inside_hz: float, limit_hz: float) -> float:
            if abs(taken_hz(side, inside_hz) - inside_hz) > TRIAL_SPAN_HZ:
                return limit_hz  # a meter that ignores the span shows nothing of its antenna
            return farthest_hz(partial(taken_hz, side), inside_hz, limit_hz, RANGE_STEP_HZ)

        # The span that it was left with may be that of another antenna.
        for inside_hz in (found.centre_hz, *LIKELY_IN_RANGE_HZ):
            if abs(taken_hz(0, inside_hz) - inside_hz) < 1:
                low_hz = edge_hz(-1, inside_hz, self.profile.min_hz)
                high_hz = edge_hz(1, inside_hz, self.profile.max_hz)
                if high_hz - low_hz > RANGE_STEP_HZ:
                    self.capabilities = replace(self.capabilities, min_hz=low_hz, max_hz=high_hz)
                break
        self._knows_antenna = True

    def _take(self, config: Config, last: Spectrum | None, for_s: float) -> tuple[Spectrum, int]:
        """The next sweep; or the meter's own average of several, read in one go."""
        wanted = round(for_s / self._sweep_times_s.get(config, math.inf))
        if wanted > 1 and self._can_average:
            try:
                self.session.command("RESET_AVG")
                count, each_s = self._progress()
                spectrum = self._after(count, wanted, each_s, AVERAGE)
            except RefusedError:
                self._can_average = False
            else:
                return spectrum, int(min(max(spectrum.count - count, 1), wanted))
        count, each_s = (last.count, last.sweep_time_s) if last else self._progress()
        return self._after(count, 1, each_s, LATEST), 1

    def _progress(self) -> tuple[float, float]:
        """The sweep counter and the sweep time, if possible without the cost of a trace."""
        told = fields(self.session.optional("SWEEP_STATE?") or "0")
        if len(told) == 4 and all(field.isdecimal() for field in told):
            return float(told[0]), min(max(float(told[1]), 1), LONGEST_SWEEP_MS) / 1000
        spectrum = self._spectrum(LATEST, UNTOLD_SWEEP_S)
        return spectrum.count, spectrum.sweep_time_s

    def _spectrum(self, result: str, extra_s: float) -> Spectrum:
        return Spectrum.parse(self.session.query(f"SPECTRUM? {result}", extra_s), result)

    def _after(self, count: float, sweeps: int, each_s: float, result: str) -> Spectrum:
        pause_s, waited_s = sweeps * each_s, 0.0
        while waited_s < SWEEP_MARGIN * sweeps * each_s + UNTOLD_SWEEP_S:
            self.clock.sleep(pause_s)
            waited_s += pause_s
            spectrum = self._spectrum(result, SWEEP_MARGIN * each_s)
            if spectrum.count not in (count, 0):
                return spectrum
            # Just after a change, the meter may have told the time of the sweep before it.
            each_s = max(each_s, spectrum.sweep_time_s)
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
            attenuation_db=self._attenuation_db(config.range),
            preamplifier=False,
            reference_level_dbm=None,
            detector="RMS",
            unit=LevelUnit.DBUV_M,
            noise_bandwidth_ratio=self.profile.noise_bandwidth_ratio,
        )


def _narrow(config: Config, centre_hz: float) -> Config:
    return replace(config, centre_hz=centre_hz, span_hz=TRIAL_SPAN_HZ, rbw_hz=TRIAL_RBW_HZ)


def _listed(reply: str, query: str) -> list[float]:
    """The numbers of a list, which may begin with its length and may give each a name."""
    told = fields(reply)
    if len(told) % 2 and told[0] == str(len(told) // 2):
        told = told[2::2]
    else:
        told = [field for field in reply.split(",") if '"' not in field]
        told = told[told[:1] == [str(len(told) - 1)] :]
    values = [number(field, query) for field in told]
    if not values or values not in (sorted(values), sorted(values, reverse=True)):
        raise unexpected(query, reply)
    return sorted(values)
