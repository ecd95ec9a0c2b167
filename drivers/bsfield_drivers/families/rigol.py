"""Rigol: the RSA3000 and RSA5000, and the DSA800 through its profile."""

from __future__ import annotations

from collections.abc import Sequence

from ..analyser import ScpiAnalyser
from ..dialect import DBM, SINGLE_SWEEPS, Condition, Dialect, Mode, Role
from ..interface import SweepRequest
from ..levels import FLOAT_BIG_ENDIAN
from ..replies import number

STATUS, SWEEPING = "STAT:OPER:COND?", 8
# The DSA shortens WINDow to WIN and the RSA to WIND. Both take the long form.
REFERENCE_LEVEL = "DISP:WINDOW:TRAC:Y:SCAL:RLEV"


class Rigol(ScpiAnalyser):
    driver = "rigol-rsa"
    dialect = Dialect(
        mode=Mode("INST:SEL", "SA", switch_s=8.0),
        conditions=(
            Condition(Role.TRANSDUCER, "SENS:CORR:CSET:ALL:STAT", "OFF", confirmed=False),
            DBM,
            Condition(Role.OFFSET, f"{REFERENCE_LEVEL}:OFFS", "0"),
            SINGLE_SWEEPS,
            Condition(Role.SWEEP, "TRAC1:MODE", "WRIT"),
            # The RSA calls it RAV. Its AVER averages voltage, and reads low.
            Condition(Role.DETECTOR, "SENS:DET:FUNC", "RMS", also=("RAV",)),
        ),
        points="SENS:SWE:POIN",
        rbw="SENS:BAND:RES",
        vbw="SENS:BAND:VID",
        sweep_time="SENS:SWE:TIME",
        sweep_time_query="SENS:SWE:TIME?",
        attenuation="SENS:POW:RF:ATT",
        preamplifier="SENS:POW:RF:GAIN:STAT",
        reference_level=REFERENCE_LEVEL,
        also_restored=(
            "SENS:BAND:RES:AUTO",
            "SENS:BAND:VID:AUTO",
            "SENS:SWE:TIME:AUTO",
            "SENS:POW:RF:ATT:AUTO",
            "FORM:TRAC:DATA",
        ),
        trace_query="TRAC:DATA? TRACE1",
        format="FORM:TRAC:DATA",
        encoding=FLOAT_BIG_ENDIAN,
    )

    def acquire(
        self, request: SweepRequest, changes: Sequence[str], reading: Sequence[str]
    ) -> tuple[list[str], bytes]:
        # A DSA815 answers nothing while it sweeps, so it is left alone until it should be done.
        sweep_time_s = self.sweep_and_sleep(changes, with_retrace=self.profile.socket_hangs)
        (status, *answers), data = self.session.run_for_block([STATUS, *reading], sweep_time_s)
        if not int(number(status, STATUS)) & SWEEPING:
            return answers, data
        self.poll(STATUS, SWEEPING, 0, sweep_time_s)
        return self.session.run_for_block(reading)
