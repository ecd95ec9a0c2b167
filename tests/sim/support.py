"""A scene simple enough for a pocket calculator, and a plain VISA client."""

import math

import numpy as np

from bsfield_sim import Scene

# 10 W into 10 dBi, 10 m away on boresight: 100 W / (4π × 100 m²) = 0.079577 W/m².
DENSITY_MW_CM2 = 0.0079577
FIELD_V_M = 5.4753
# That is 134.768 dBµV/m, less 40 dB/m, 2 dB of cable and 106.990 dB.
CARRIER_DBM = -14.222
# LTE fills 18 of its 20 MHz, and a Gaussian filter's noise bandwidth is 1.0645 × RBW.
IN_1_MHZ_DBM = CARRIER_DBM + 10 * math.log10(1.0645 / 18)


def free_space(*, antenna=None, carrier=None, **keys):
    """One LTE carrier of 20 MHz at 950 MHz, and no reflection."""
    mast = {"name": "S", "x_m": 10, "y_m": 0, "height_m": 1.6, "tilt_deg": 0, "gain_dbi": 10}
    probe = {"x_m": 10, "y_m": 10, "antenna_factor": [[30, 40]], "cable_loss": [[30, 2]]}
    return Scene.model_validate(
        {
            "roof": {"floor_reflection": 0},
            "antennas": [mast | {"power_w": 10} | (antenna or {})],
            "carriers": [{"name": "C", "centre_mhz": 950, "bandwidth_mhz": 20} | (carrier or {})],
            "probe": probe,
        }
        | keys
    )


def mean_dbm(levels_dbm):
    return 10 * math.log10(np.mean(10 ** (np.asarray(levels_dbm) / 10)))


class Client:
    def __init__(self, simulator, visa):
        self.simulator, self.visa = simulator, visa
        self.sim, self.write, self.query = simulator.command, visa.write, visa.query

    def number(self, query):
        return float(self.query(query))

    def set(self, message):
        """Write, and make sure that the instrument took it."""
        assert self.error(f"{message};:") == 0, message

    def error(self, before=""):
        return int(self.query(f"{before}SYST:ERR?").split(",")[0])

    def sweep(self, settings=""):
        """One sweep of an R&S analyser, in ASCII."""
        if settings:
            self.set(settings)
        return np.array(self.visa.query_ascii_values("INIT;*WAI;:TRAC? TRACE1"))

    def block(self, query):
        """A definite block's header and its bytes."""
        self.write(query)
        header = self.visa.read_bytes(2)
        header += self.visa.read_bytes(int(header[1:]))
        data = self.visa.read_bytes(int(header[2:]) + 1)
        assert data.endswith(b"\n")
        return header, data[:-1]

    def ignores(self, query):
        """Replies keep their order, so silence shows with no timeout to wait for."""
        self.write(query)
        return "SIM0001" in self.query("*IDN?")
