"""Narda NBM-550: one broadband field strength."""

from __future__ import annotations

from ..interface import N_, BroadbandMeter, InstrumentError, Notice
from ..narda import RefusedError, fields
from ..profiles import matches
from ..replies import not_prepared, number, printable, unexpected
from .narda_meter import NardaMeter

READING = {"MEAS_VIEW": "NORMAL", "RESULT_TYPE": "MAX", "RESULT_UNIT": "V/m"}
# Automatic zeroing would blind the meter for seconds in mid-hold.
SAMPLING = {"SAMPLE_RATE": "5", "AUTO_ZERO": "OFF"}
SAMPLE_S = 0.2
STRONGEST_V_M = 1e4


class Nbm550(NardaMeter, BroadbandMeter):
    driver = "narda-nbm550"
    probe_range_hz = None
    probe_serial = ""

    def prepare(self) -> tuple[Notice, ...]:
        self.session.command("REMOTE ON")
        model, serial = self._probe()
        if self.probe_serial not in ("", serial):
            raise InstrumentError(
                N_("Probe {found} is connected in place of {expected}. Connect the same probe."),
                found=serial,
                expected=self.probe_serial,
            )
        self.probe_serial = serial
        known = (p for p in self.profile.probes if matches(model.replace(" ", ""), p.match))
        self.probe_range_hz = next(((p.min_hz, p.max_hz) for p in known), None)
        self.establish(SAMPLING | READING)
        self.session.command("RESET_MAX")
        return ()

    def read_field_v_m(self) -> float:
        if not self.probe_serial:
            raise not_prepared()
        self.clock.sleep(SAMPLE_S)
        reply = self.session.query("MEAS?")
        self.session.command("RESET_MAX")
        self.verify(READING)
        told = fields(reply)
        if len(told) < 2 or not 0 <= number(told[0], "MEAS?") < STRONGEST_V_M:
            raise unexpected("MEAS?", reply)
        return float(told[0])

    def _probe(self) -> tuple[str, str]:
        try:
            reply = self.session.query("PROBE_INFO?")
        except RefusedError as error:
            raise InstrumentError(
                N_("The meter does not tell its probe (error code {code}). Connect one."),
                code=error.values["code"],
            ) from None
        told = [printable(field) for field in fields(reply)]
        if len(told) < 4 or not told[2]:
            raise unexpected("PROBE_INFO?", reply)
        return told[0], told[2]
