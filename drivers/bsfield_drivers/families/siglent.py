"""Siglent: the SSA3000X and the SVA1000X."""

from __future__ import annotations

from collections.abc import Sequence

from ..analyser import ScpiAnalyser
from ..dialect import DBM, SINGLE_SWEEPS, Condition, Dialect, Mode, Role
from ..interface import SweepRequest


class Siglent(ScpiAnalyser):
    driver = "siglent-ssa"
    dialect = Dialect(
        mode=Mode("INST", "SA"),
        conditions=(
            Condition(Role.TRANSDUCER, "CORR:CSET:ALL", "OFF", confirmed=False),
            DBM,
            Condition(Role.OFFSET, "DISP:WIND:TRAC:Y:SCAL:RLEV:OFFS", "0", confirmed=False),
            SINGLE_SWEEPS,
            Condition(Role.SWEEP, "TRAC1:MODE", "WRIT"),
            Condition(Role.DETECTOR, "DET:TRAC1", "AVER"),
            Condition(Role.DETECTOR, "AVER:TYPE", "POW"),
        ),
        rbw="BWID",
        vbw="BWID:VID",
        sweep_time="SWE:TIME",
        sweep_time_query="SWE:TIME?",
        attenuation="POW:ATT",
        preamplifier="POW:GAIN",
        reference_level="DISP:WIND:TRAC:Y:RLEV",
        also_restored=("BWID:AUTO", "BWID:VID:AUTO", "SWE:TIME:AUTO", "POW:ATT:AUTO", "FORM"),
        trace_query="TRAC? 1",
        encoding=None,  # the width of REAL differs between models
    )

    def acquire(
        self, request: SweepRequest, changes: Sequence[str], reading: Sequence[str]
    ) -> tuple[list[str], bytes]:
        # *OPC? may answer before the sweep ends, so it is not relied on alone.
        sweep_time_s = self.sweep_and_sleep(changes, with_retrace=True)
        (_, *answers), data = self.session.run_for_block(
            ["*OPC?", *reading], self.patience_s(sweep_time_s)
        )
        return answers, data
