"""Narda NBM-550 with an EF0691 probe: one isotropic total, and no spectrum."""

from __future__ import annotations

import math

import numpy as np

from bsfield_sim.bench import Bench
from bsfield_sim.errors import N_
from bsfield_sim.faults import OVERLOADS, Fault, Kind
from bsfield_sim.personas import narda
from bsfield_sim.personas.narda import FIELD_SQUARED_PER_MW, FIELD_UNITS, NardaMeter, Reading
from bsfield_sim.scpi import Table
from bsfield_sim.signals import milliwatts
from bsfield_sim.traffic import Array

PROBE_RANGE_HZ = (100e3, 6e9)
NOISE_V_M = 0.1
SCATTER = 0.005
"""Of each sample's power."""
MOST_SAMPLES = 30_000
BLOCKER_DBM = 0.0
WAKING_S, REMOTE_ON_S = 1.0, 6.0


class Nbm550(NardaMeter):
    description = N_("Narda NBM-550 broadband field meter")
    remote_off_code = 412
    isotropic = True

    def __init__(self, bench: Bench, control: Table) -> None:
        super().__init__(bench, control)
        self.add_choice("SAMPLE_RATE", "5", "50", "60")
        self.add_choice("MEAS_VIEW", "NORMAL", "HISTORY", "X-Y-Z", "MONITOR")
        self.add_choice("RESULT_TYPE", "ACT", "AVG", "MAX", fault_word="trace-mode")
        self.add_choice("RESULT_UNIT", *FIELD_UNITS, fault_word="unit")
        self.add_choice("AUTO_ZERO", "15", "6", "30", "60", "OFF")
        dates = narda.CALIBRATION
        low_hz, high_hz = PROBE_RANGE_HZ
        self.handlers |= {
            "DEVICE_INFO?": lambda: (
                f'"NBM-550","0000","{bench.serial}","0000",BIG,V03.00.02,{dates},0,""'
            ),
            "PROBE_INFO?": lambda: (
                f'"EF0691","0000","{narda.PROBE_SERIAL}",{dates},E,{low_hz:.0f},{high_hz:.0f}'
            ),
            "RESET_MAX": self._reset_maximum,
            "RESET_AVG": self._reset_average,
            "MEAS?": self._measure,
        }
        self.power_on()

    @property
    def waking_s(self) -> float:
        return WAKING_S * (Kind.SLOW_GREETING in self.bench.faults)

    def set_remote(self, state: str) -> None:
        was_local = self.bench.local
        super().set_remote(state)
        if was_local and not self.bench.local and Kind.SLOW_GREETING in self.bench.faults:
            self.bench.clock.wait(REMOTE_ON_S)

    def frame(self, answer: str | None, code: int) -> tuple[str, str]:
        return (str(code) if answer is None else answer), ";\r"

    def power_on(self) -> None:
        super().power_on()
        self._sampled_s = self.bench.clock.now_s()
        self._latest = self._highest = self._sum = 0.0
        self._count = 0

    def suffer(self, fault: Fault) -> None:
        if fault.kind is Kind.UNIT or (fault.kind is Kind.FRONT_PANEL and fault.word == "unit"):
            self.chosen["RESULT_UNIT"] = "A/m"
        elif fault.kind is Kind.FRONT_PANEL:
            self.chosen["RESULT_TYPE"] = "AVG"
        elif fault.kind in OVERLOADS:
            self.bench.world.change(blocker_mw=milliwatts(fault.amount_or(BLOCKER_DBM)))

    def settle(self) -> None:
        due = math.floor((self.bench.clock.now_s() - self._sampled_s) / self._period_s + 1e-6)
        if due < 1:
            return
        self._sampled_s += due * self._period_s
        edges_s = self._sampled_s - np.arange(min(due, MOST_SAMPLES), -1, -1) * self._period_s
        samples = self._fields_squared(np.maximum(edges_s, 0))
        self._latest, self._highest = samples[-1], max(self._highest, samples.max())
        self._sum += samples.sum()
        self._count += len(samples)

    @property
    def _period_s(self) -> float:
        return 1 / int(self.chosen["SAMPLE_RATE"])

    def _fields_squared(self, edges_s: Array) -> Array:
        power_mw = np.zeros(len(edges_s) - 1)
        for signal in self.bench.world.signals():
            if signal.shape[0].centre_hz <= PROBE_RANGE_HZ[1]:
                share = np.diff(signal.traffic.energy_s(edges_s)) / self._period_s
                power_mw += signal.full_power_mw * share
        rng = self.bench.rng
        noise = NOISE_V_M**2 * rng.uniform(0.5, 1.5, len(power_mw))
        return power_mw * FIELD_SQUARED_PER_MW * rng.normal(1, SCATTER, len(power_mw)) + noise

    def _reset_maximum(self) -> None:
        self.settle()
        self._highest = 0.0

    def _reset_average(self) -> None:
        self.settle()
        self._sum, self._count = 0.0, 0

    def _measure(self) -> Reading:
        """The chosen result, then the latest sample. The other fields belong to other views."""
        self.settle()
        if not self._latest:
            self.bench.clock.wait_until(
                lambda: 0 if self._latest else self._sampled_s + self._period_s
            )
            self.settle()
        average = self._sum / self._count if self._count else self._latest
        results = {"ACT": self._latest, "AVG": average, "MAX": self._highest or self._latest}
        squared = np.array([results[self.chosen["RESULT_TYPE"]], self._latest])
        values = self.bench.faults.spoil(FIELD_UNITS[self.chosen["RESULT_UNIT"]](squared))
        return Reading(", ".join([*(f"{value:.3E}" for value in values), "0.0", "0.0", "0.0"]))
