"""A driver connected to a simulated instrument, and what the tests ask of the pair."""

import time
from dataclasses import dataclass

import numpy as np

from bsfield_drivers import Instrument, LevelUnit, SweepRequest
from bsfield_sim import Simulator

SCPI = (
    "rs-fsv",
    "rs-fsh",
    "rs-fph",
    "keysight-fieldfox",
    "keysight-xseries",
    "anritsu-ms2720t",
    "anritsu-ms2090a",
    "rigol-rsa",
    "rigol-dsa800",
    "siglent-ssa",
)
SRM, NBM = "narda-srm3006", "narda-nbm550"
ANALYSERS = (*SCPI, SRM)
EVERY_MODEL = (*ANALYSERS, NBM)

CARRIER, CARRIER_HZ = '"A-700"', (758e6, 778e6)
REQUEST = SweepRequest(750e6, 810e6, 601, 300e3, 0.1, attenuation_db=30)
OTHER_REQUEST = SweepRequest(920e6, 970e6, 601, 300e3, 0.1, attenuation_db=30)


@dataclass
class Bench:
    simulator: Simulator
    instrument: Instrument

    def fault(self, name, argument=""):
        self.simulator.command(f"SIM:FAULT {name},0,{argument}".rstrip(","))

    def read(self):
        if self.simulator.model == NBM:
            return self.instrument.read_field_v_m()
        return self.instrument.sweep(REQUEST)

    def recover(self):
        self.instrument.reconnect()
        self.instrument.prepare()

    def true_mw_cm2(self, carrier):
        return float(self.simulator.command(f"SIM:CARR:DENS? {carrier}"))

    def error_db(self, reading=None):
        """A reading against what the simulator knows to be on the air."""
        reading = self.read() if reading is None else reading
        if self.simulator.model == NBM:
            carriers = self.simulator.command("SIM:CARR:LIST?").split(",")
            return 10 * np.log10(reading**2 / 3770 / sum(map(self.true_mw_cm2, carriers)))
        if reading.settings.unit is LevelUnit.DBUV_M:
            true_db = 10 * np.log10(self.true_mw_cm2(CARRIER) * 3770) + 120
        else:
            true_db = float(self.simulator.command(f"SIM:CARR:POW? {CARRIER}"))
        return channel_level_db(reading) - true_db

    def sent_during(self, action):
        """Messages to the instrument, without those that only move the simulator's clock."""
        before = len(self.simulator.received)
        action()
        return [m for m in self.simulator.received[before:] if not m.startswith("SIM:")]


def channel_level_db(sweep):
    used = sweep.settings
    hz, step_hz = np.linspace(used.start_hz, used.stop_hz, used.points, retstep=True)
    inside = sweep.levels[(hz >= CARRIER_HZ[0]) & (hz <= CARRIER_HZ[1])]
    noise_bandwidth_hz = used.rbw_hz * used.noise_bandwidth_ratio
    return 10 * np.log10(np.sum(10 ** (inside / 10)) * step_hz / noise_bandwidth_hz)


def eventually(holds):
    """The last command of a conversation is not answered, so it may still be on its way."""
    deadline_s = time.monotonic() + 10
    while not holds() and time.monotonic() < deadline_s:
        time.sleep(0.002)
    return holds()
