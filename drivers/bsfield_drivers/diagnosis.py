"""Trying everything that a measurement needs, on an instrument or on its transcript."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path

import numpy as np

from .analyser import ScpiAnalyser
from .clocks import SystemClock
from .commands import Command, commands_in
from .connect import TIMEOUT_S, attach
from .interface import (
    N_,
    Analyser,
    BroadbandMeter,
    Clock,
    Identity,
    InstrumentError,
    Notice,
    SweepRequest,
)
from .link import Link
from .profiles import check_driver, load_catalogue
from .transcript import RecordingLink, ReplayLink, Transcript
from .visa import VisaLink, describe_backend

# Downlinks of the 700 and 900 MHz bands, which every supported analyser reaches.
TRIAL_SPANS_HZ = ((750e6, 810e6), (920e6, 970e6))
TRIAL_RBW_HZ = 300e3
TRIAL_SWEEP_S = 0.2


class Step(StrEnum):
    LINK = "link"
    IDENTITY = "identity"
    SETUP = "setup"
    SWEEP = "sweep"
    TRACE_FORMAT = "trace_format"
    GPS = "gps"


class Outcome(StrEnum):
    OK = "ok"
    WARNING = "warning"
    FAILED = "failed"


@dataclass(frozen=True)
class Finding:
    step: Step
    outcome: Outcome
    notice: Notice


@dataclass(frozen=True)
class Diagnosis:
    identity: Identity | None
    driver: str | None
    findings: tuple[Finding, ...]
    transcript: Transcript

    @property
    def commands(self) -> tuple[Command, ...]:
        return commands_in(self.transcript)

    @property
    def works(self) -> bool:
        return all(finding.outcome is not Outcome.FAILED for finding in self.findings)


def diagnose(
    resource: str,
    *,
    driver: str | None = None,
    backend: str = "@py",
    profiles: Sequence[Path] = (),
    clock: Clock | None = None,
    timeout_s: float = TIMEOUT_S,
) -> Diagnosis:
    """Instrument trouble becomes a finding. Only bad input raises, as `ProfileError`."""
    link = VisaLink(resource, backend)
    description = describe_backend(backend)
    return _examine(link, description, driver, profiles, clock or SystemClock(), timeout_s)


def replay(transcript: Transcript, profiles: Sequence[Path] = ()) -> Diagnosis:
    """Run today's driver against what an instrument once answered."""
    link = ReplayLink(transcript)
    return _examine(link, transcript.backend, transcript.driver, profiles, link, TIMEOUT_S)


def _examine(
    inner: Link,
    backend: str,
    driver: str | None,
    profiles: Sequence[Path],
    clock: Clock,
    timeout_s: float,
) -> Diagnosis:
    catalogue = load_catalogue(profiles)
    if driver is not None:
        check_driver(driver)
    link = RecordingLink(inner, clock)
    findings: list[Finding] = []
    instrument = None
    try:
        with attach(link, catalogue, driver, clock, timeout_s) as instrument:
            for finding in _trials(instrument, link):
                findings.append(finding)
    except InstrumentError as error:
        findings.append(Finding(_step_after(findings, link), Outcome.FAILED, error))
    transcript = Transcript(
        backend=backend,
        resource=link.resource,
        medium=link.medium,
        driver=driver,
        exchanges=tuple(link.exchanges),
    )
    if instrument is None:
        return Diagnosis(None, None, tuple(findings), transcript)
    return Diagnosis(instrument.identity, instrument.driver, tuple(findings), transcript)


def _step_after(findings: Sequence[Finding], link: RecordingLink) -> Step:
    if not findings:
        return Step.IDENTITY if any(exchange.reply for exchange in link.exchanges) else Step.LINK
    return Step.SETUP if findings[-1].step is Step.IDENTITY else Step.SWEEP


def _ok(step: Step, template: str, /, **values: object) -> Finding:
    return Finding(step, Outcome.OK, Notice(template, **values))


def _trials(instrument: Analyser | BroadbandMeter, link: RecordingLink) -> Iterator[Finding]:
    identity = instrument.identity
    quickest_s = min(exchange.took_s for exchange in link.exchanges if exchange.reply)
    yield _ok(Step.LINK, N_("Replies take {time} ms or more."), time=f"{quickest_s * 1e3:.1f}")
    yield _ok(
        Step.IDENTITY,
        N_("{model}, serial number {serial}, firmware {firmware}. Driver: {driver}."),
        model=f"{identity.maker} {identity.model}",
        serial=identity.serial,
        firmware=identity.firmware,
        driver=instrument.driver,
    )
    notices = instrument.prepare()
    yield _ok(Step.SETUP, N_("The instrument took the settings for measuring."))
    yield from (Finding(Step.SETUP, Outcome.WARNING, notice) for notice in notices)
    if isinstance(instrument, BroadbandMeter):
        yield _ok(
            Step.SWEEP,
            N_("Probe {serial} reads {field} V/m."),
            serial=instrument.probe_serial,
            field=f"{instrument.read_field_v_m():.3g}",
        )
    else:
        yield from _sweeps(instrument)
    if isinstance(instrument, ScpiAnalyser):
        yield Finding(Step.TRACE_FORMAT, Outcome.OK, instrument.trace_format())
    if fix := instrument.gps_fix():
        position = f"{fix.latitude_deg:.5f}, {fix.longitude_deg:.5f}"
        yield _ok(Step.GPS, N_("Position {position}."), position=position)


def _sweeps(analyser: Analyser) -> Iterator[Finding]:
    attenuation_db = analyser.capabilities.attenuations_db[-1]
    for start_hz, stop_hz in TRIAL_SPANS_HZ:
        request = SweepRequest(start_hz, stop_hz, 601, TRIAL_RBW_HZ, TRIAL_SWEEP_S, attenuation_db)
        sweep = analyser.sweep(request)
        used = sweep.settings
        as_asked = np.allclose(
            (used.start_hz, used.stop_hz, used.rbw_hz, used.attenuation_db),
            (start_hz, stop_hz, TRIAL_RBW_HZ, attenuation_db),
            rtol=0.01,
        )
        yield _ok(
            Step.SWEEP,
            N_("{start}–{stop} MHz, {points} points, RBW {rbw} kHz, {time} s. Peak {peak}."),
            start=f"{used.start_hz / 1e6:g}",
            stop=f"{used.stop_hz / 1e6:g}",
            points=used.points,
            rbw=f"{used.rbw_hz / 1e3:g}",
            time=f"{used.sweep_time_s:.2g}",
            peak=f"{sweep.levels.max():.1f} {used.unit}",
        )
        if not as_asked:
            notice = Notice(N_("The span, RBW or attenuation is not the one that was asked for."))
            yield Finding(Step.SWEEP, Outcome.WARNING, notice)
        if sweep.overloaded:
            notice = Notice(N_("The analyser reports overload at full attenuation."))
            yield Finding(Step.SWEEP, Outcome.WARNING, notice)
