"""The simulator's filter and detectors against OFDM samples put through a filter in time.

The simulator never makes a waveform: it draws each bin from a distribution. Here an LTE carrier is
built symbol by symbol, mixed down by a fixed or a swept oscillator, convolved with a Gaussian
filter and detected sample by sample. The same settings then go to a simulated X-series over its
socket. The reference takes nothing from the simulator but the carrier's power.

    python benchmarks/detector_statistics.py
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
import pyvisa
from numpy.typing import NDArray
from pyvisa.resources import MessageBasedResource
from scipy import fft, signal

from bsfield_sim import Scene, Simulator

Array = NDArray[np.floating]
Wave = NDArray[np.complex64]

CENTRE_HZ = 1840e6
SAMPLE_HZ = 7.68e6
FFT_SIZE, PREFIX, SUBCARRIERS = 512, 36, 300
"""LTE in 5 MHz: subcarriers 15 kHz apart."""
EDGE_HZ = 2.25e6
SAMPLES = 2**23
POINTS = 512
SWEPT_SPAN_HZ = 6e6
SOURCES = {"on air": ("ANT", 4), "at the port": ("COND", 1)}
"""The simulator's word for each, and how many streams of symbols are added together there."""
ZERO_SPANS = {100e3: (256, 2048), 300e3: (64, 256, 1024), 1e6: (256, 2048)}
"""For each RBW, the samples in a bin. RBW × time in a bin runs from 2.5 to 270."""
SHORT_DWELL = 256
"""Sample and negative peak scatter so much that only short bins give enough of them."""


def _power(envelope: Wave) -> Array:
    return envelope.real**2 + envelope.imag**2


def _deepest_fade(envelope: Wave) -> Array:
    """A fade is briefer than a sample, so the envelope is followed from each to the next."""
    start, step = envelope[..., :-1], np.diff(envelope)
    along = np.clip(-(start * step.conj()).real / _power(step), 0, 1)
    return _power(start + along * step).min(axis=-1)


DETECTORS: dict[str, tuple[str, Callable[[Wave], Array]]] = {
    "RMS": ("AVER;:AVER:TYPE RMS", lambda bins: _power(bins).mean(axis=-1)),
    "voltage average": ("AVER;:AVER:TYPE SCAL", lambda bins: np.abs(bins).mean(axis=-1) ** 2),
    "log average": ("AVER;:AVER:TYPE LOG", lambda bins: np.exp(np.log(_power(bins)).mean(axis=-1))),
    "sample": ("SAMP", lambda bins: _power(bins[..., 0])),
    "peak": ("POS", lambda bins: _power(bins).max(axis=-1)),
    "negative peak": ("NEG", _deepest_fade),
}
"""The X-series' words for each, and the power that it makes of the samples in a bin."""


@dataclass(frozen=True)
class Case:
    """Levels are in dB against the whole carrier's power."""

    name: str
    simulated_db: float
    reference_db: float

    @property
    def difference_db(self) -> float:
        return self.simulated_db - self.reference_db


@dataclass(frozen=True)
class Result:
    worst_db: float
    cases: tuple[Case, ...]


@dataclass(frozen=True)
class Tuning:
    rbw_hz: float
    offset_hz: float = 0.0
    span_hz: float = 0.0


def ofdm(streams: int, rng: np.random.Generator) -> Wave:
    """Independent 64-QAM streams added together, with unit power in all."""
    shape = (SAMPLES // (FFT_SIZE + PREFIX) + 1, SUBCARRIERS, 2)
    levels = sum(2 * rng.integers(8, size=shape, dtype=np.int8) - 7 for _ in range(streams))
    grid = np.zeros((shape[0], FFT_SIZE), np.complex64)
    grid[:, np.arange(SUBCARRIERS) - SUBCARRIERS // 2] = np.float32(levels).view("c8")[..., 0]
    symbols = fft.ifft(grid)
    wave = np.hstack([symbols[:, -PREFIX:], symbols]).ravel()[:SAMPLES]
    # An even number of subcarriers lies half a spacing off centre.
    wave *= np.resize(_oscillator(np.full(2 * FFT_SIZE, -SAMPLE_HZ / FFT_SIZE / 2)), SAMPLES)
    return wave / np.sqrt(np.mean(np.abs(wave) ** 2))


def _oscillator(frequencies_hz: Array) -> Wave:
    return np.exp(-2j * np.pi * np.cumsum(frequencies_hz) / SAMPLE_HZ).astype(np.complex64)


def filtered(wave: Wave, tuning: Tuning, sweep_samples: int) -> Wave:
    """The envelope behind a Gaussian filter that is 3 dB down at ± RBW / 2."""
    place = ((np.arange(sweep_samples) + 0.5) / sweep_samples - 0.5) * POINTS / (POINTS - 1)
    oscillator = _oscillator(tuning.offset_hz + tuning.span_hz * place)
    mixed = (wave.reshape(-1, sweep_samples) * oscillator).ravel()
    sigma = math.sqrt(math.log(2)) / (math.pi * tuning.rbw_hz) * SAMPLE_HZ
    taps = signal.windows.gaussian(2 * math.ceil(5 * sigma) + 1, sigma).astype(np.float32)
    return signal.oaconvolve(mixed, taps / taps.sum(), "same")


class Comparison:
    def __init__(self, analyser: MessageBasedResource, source: str, seed: int) -> None:
        port, streams = SOURCES[source]
        analyser.write(f"SIM:PORT {port}")
        self._analyser = analyser
        self._wave = ofdm(streams, np.random.default_rng([seed, streams]))
        self._carrier_dbm = float(analyser.query('SIM:CARR:POW? "LTE"'))

    def cases(self) -> Iterator[Case]:
        for rbw_hz in ZERO_SPANS:
            yield from self._zero_span(rbw_hz)
        for rbw_hz in (300e3, 1e6):
            yield from self._edge(rbw_hz)
        for dwell in (256, 1024):
            yield from self._swept(300e3, dwell)

    def _zero_span(self, rbw_hz: float) -> Iterator[Case]:
        """In mid-carrier: each detector's mean, its scatter, and its max-hold."""
        tuning = Tuning(rbw_hz)
        envelope = filtered(self._wave, tuning, POINTS)
        for dwell, detector in product(ZERO_SPANS[rbw_hz], DETECTORS):
            if dwell > SHORT_DWELL and detector in ("sample", "negative peak"):
                continue
            name = f"{detector}, {_label(tuning, dwell)}"
            reference = DETECTORS[detector][1](envelope.reshape(-1, dwell))
            simulated = self._traces(tuning, dwell, detector, sweeps=1, traces=64)
            yield Case(f"{name}: mean", _db(simulated.mean()), _db(reference.mean()))
            yield Case(f"{name}: 90th percentile", _decile(simulated), _decile(reference))
            if detector != "negative peak":
                held = self._traces(tuning, dwell, detector, sweeps=32, traces=4)
                highest = reference.reshape(32, -1).max(axis=0)
                yield Case(f"{name}: max-hold of 32", _db(held.mean()), _db(highest.mean()))

    def _edge(self, rbw_hz: float) -> Iterator[Case]:
        """The filter's shape, seen as it slides off the carrier."""
        for beyond in (-0.5, 0, 0.25):
            tuning = Tuning(rbw_hz, EDGE_HZ + beyond * rbw_hz)
            reference = _power(filtered(self._wave[: SAMPLES // 8], tuning, SAMPLES // 8))
            simulated = self._traces(tuning, 2048, "RMS", sweeps=1, traces=4)
            name = f"RMS, RBW {rbw_hz / 1e3:g} kHz, {beyond:+g} RBW from the carrier's edge"
            yield Case(name, _db(simulated.mean()), _db(reference.mean()))

    def _swept(self, rbw_hz: float, dwell: int) -> Iterator[Case]:
        """What the product records: the power summed over a max-hold trace."""
        tuning = Tuning(rbw_hz, span_hz=SWEPT_SPAN_HZ)
        sweeps = filtered(self._wave, tuning, POINTS * dwell).reshape(-1, POINTS, dwell)
        bin_share = SWEPT_SPAN_HZ / (POINTS - 1) / (1.0645 * rbw_hz)
        for detector in ("RMS", "sample", "peak"):
            reference = DETECTORS[detector][1](sweeps).max(axis=0)
            simulated = self._traces(tuning, dwell, detector, len(sweeps), traces=4).mean(axis=0)
            yield Case(
                f"{detector}, {_label(tuning, dwell)}: channel power of {len(sweeps)} sweeps held",
                _db(simulated.sum() * bin_share),
                _db(reference.sum() * bin_share),
            )

    def _traces(self, tuning: Tuning, dwell: int, detector: str, sweeps: int, traces: int) -> Array:
        analyser, centre_hz = self._analyser, CENTRE_HZ + tuning.offset_hz
        # True zero span would show a cell's resource grid, and the reference has only data.
        span_hz = tuning.span_hz or 10
        error = analyser.query(
            f"FREQ:SPAN {span_hz};CENT {centre_hz};:BAND {tuning.rbw_hz};:SWE:POIN {POINTS};"
            f"TIME {POINTS * dwell / SAMPLE_HZ};:TRAC:TYPE MAXH;:AVER:COUN {sweeps};"
            f":DET:TRAC {DETECTORS[detector][0]};:SYST:ERR?"
        )
        if not error.startswith("+0"):
            raise RuntimeError(error)
        read = analyser.query_binary_values
        levels_dbm = [read("INIT;*WAI;:TRAC? TRACE1", is_big_endian=True) for _ in range(traces)]
        return 10 ** ((np.array(levels_dbm) - self._carrier_dbm) / 10)


def _label(tuning: Tuning, dwell: int) -> str:
    return f"RBW {tuning.rbw_hz / 1e3:g} kHz, {dwell / SAMPLE_HZ * 1e6:.0f} µs a bin"


def _db(ratio: float) -> float:
    return 10 * math.log10(ratio)


def _decile(powers: Array) -> float:
    return _db(float(np.quantile(powers, 0.9)))


def measure(seed: int = 0) -> Result:
    carrier = {"name": "LTE", "centre_mhz": CENTRE_HZ / 1e6, "bandwidth_mhz": 5}
    scene = Scene.model_validate(
        {"antennas": [{"name": "S1", "x_m": 8, "y_m": 3, "power_w": 40}], "carriers": [carrier]}
    )
    with Simulator("keysight-xseries", scene, speed=math.inf, seed=seed) as simulator:
        analyser = pyvisa.ResourceManager("@py").open_resource(
            simulator.resource, read_termination="\n", write_termination="\n", timeout=30_000
        )
        with analyser:
            analyser.write("INIT:CONT OFF;:FORM REAL,32;:POW:ATT 30")
            cases = tuple(
                replace(case, name=f"{source}, {case.name}")
                for source in SOURCES
                for case in Comparison(analyser, source, seed).cases()
            )
    return Result(max(abs(case.difference_db) for case in cases), cases)


if __name__ == "__main__":
    result = measure()
    print("simulated  reference  difference")
    for case in result.cases:
        levels = f"{case.simulated_db:9.2f}  {case.reference_db:9.2f}  {case.difference_db:+10.2f}"
        print(levels, case.name)
    print(f"Worst of {len(result.cases)} cases: {result.worst_db:.2f} dB")
