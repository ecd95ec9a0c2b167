"""Anritsu: the Spectrum Master and the Field Master. Both are polled for the end of a sweep."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from ..analyser import ScpiAnalyser
from ..dialect import DBM, SINGLE_SWEEPS, Condition, Dialect, Mode, Role
from ..gps import fix_from_anritsu
from ..interface import GpsFix, SweepRequest
from ..levels import MILLI_DB_LITTLE_ENDIAN

SWEEP_COMPLETE = 256

COMMON_CONDITIONS = (
    Condition(Role.TRANSDUCER, "FSTR:STAT", "OFF", confirmed=False),
    DBM,
    Condition(Role.OFFSET, "DISP:WIND:TRAC:Y:SCAL:RLEV:OFFS", "0", confirmed=False),
    SINGLE_SWEEPS,
    # With logarithmic video filtering the RMS detector averages decibels, and reads low.
    Condition(Role.DETECTOR, "BAND:VID:TYPE", "LIN", confirmed=False),
)
SPECTRUM_MASTER = Dialect(
    mode=Mode("INST:NSEL", "1"),
    conditions=(
        *COMMON_CONDITIONS,
        Condition(Role.SWEEP, "TRAC1:OPER", "NORM"),
        Condition(Role.DETECTOR, "DET", "RMS"),
    ),
    rbw="BAND:RES",
    vbw="BAND:VID",
    sweep_time="SWE:TIME",
    sweep_time_query="SWE:TIME:ACT?",
    attenuation="SENS:POW:RF:ATT",
    preamplifier="SENS:POW:RF:GAIN:STAT",
    reference_level="DISP:WIND:TRAC:Y:SCAL:RLEV",
    also_restored=("BAND:RES:AUTO", "BAND:VID:AUTO", "SENS:POW:RF:ATT:AUTO", "FORM"),
    trace_query="TRAC:DATA? 1",
    encoding=MILLI_DB_LITTLE_ENDIAN,
)
FIELD_MASTER = replace(
    SPECTRUM_MASTER,
    mode=Mode("MODE", "SPEC"),
    conditions=(
        *COMMON_CONDITIONS,
        Condition(Role.SWEEP, "TRAC1:TYPE", "NORM"),
        Condition(Role.DETECTOR, "TRAC:DET", "RMS"),
    ),
    points="DISP:POIN",
    rbw="BWID",
    vbw="BWID:VID",
    sweep_time=None,
    sweep_time_query=None,
    also_restored=("BWID:AUTO", "BWID:VID:AUTO", "SENS:POW:RF:ATT:AUTO", "FORM"),
)


class SpectrumMaster(ScpiAnalyser):
    driver = "anritsu-ms2720t"
    dialect = SPECTRUM_MASTER

    def acquire(
        self, request: SweepRequest, changes: Sequence[str], reading: Sequence[str]
    ) -> tuple[list[str], bytes]:
        self.session.send(*changes, "INIT")
        self.clock.sleep(request.sweep_time_s)  # the set time is a minimum
        self.poll("STAT:OPER?", SWEEP_COMPLETE, SWEEP_COMPLETE, request.sweep_time_s)
        return self.session.run_for_block(reading)

    def gps_fix(self) -> GpsFix | None:
        if not self.state.knows("FETC:GPS?"):
            return None
        return fix_from_anritsu(self.session.query("FETC:GPS?"), radians=True)


class FieldMaster(ScpiAnalyser):
    """No command is known that sets or tells its sweep time, so the clock measures it."""

    driver = "anritsu-ms2090a"
    dialect = FIELD_MASTER
    _took_s = 0.0

    def acquire(
        self, request: SweepRequest, changes: Sequence[str], reading: Sequence[str]
    ) -> tuple[list[str], bytes]:
        if changes:
            self.session.run([*changes, "*OPC?"])
        began_s = self.clock.now_s()
        self.session.send("INIT:IMM")
        self.poll("STAT:OPER?", SWEEP_COMPLETE, SWEEP_COMPLETE, request.sweep_time_s)
        self._took_s = self.clock.now_s() - began_s
        return self.session.run_for_block(reading)

    def sweep_time_s(self, replies: Mapping[str, str]) -> float:
        return max(self._took_s, self.profile.min_sweep_time_s)

    def gps_fix(self) -> GpsFix | None:
        if not self.state.knows("FETC:GPS:FULL?"):
            return None
        return fix_from_anritsu(self.session.query("FETC:GPS:FULL?"), radians=False)
