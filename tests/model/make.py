"""Kits, carriers, spectra and results with figures that a pocket calculator can follow."""

import math
from dataclasses import replace
from datetime import date

import numpy as np

from bsfield.model.kit import Cable, CalibratedItem, Kit, KitAntenna
from bsfield.model.point import Source, Spot
from bsfield.model.site import Carrier
from bsfield.rf.curve import Curve, CurveKind
from bsfield.rf.spectrum import Spectrum
from bsfield.rules.exposure.carriers import unmeasured
from bsfield.rules.exposure.density_limits import site_limit
from bsfield.rules.exposure.point import judge_carriers
from tests.rule_sets import RULES

CERTIFIED = {
    "model": "M",
    "serial": "101234",
    "calibrated": date(2026, 3, 1),
    "due": date(2027, 3, 1),
}


def curve(rows_mhz_db, kind=CurveKind.ANTENNA_FACTOR, **keys):
    return Curve(kind, tuple(mhz * 1e6 for mhz in rows_mhz_db), tuple(rows_mhz_db.values()), **keys)


def antenna(rows_mhz_db=None, **keys):
    """30 dB/m from 30 MHz to 6 GHz, unless told."""
    table = curve(rows_mhz_db or {30: 30, 6000: 30}, source="antenna.csv")
    return KitAntenna(**CERTIFIED | {"table": table} | keys)


def cable(loss_db=0.0, **keys):
    return Cable(**CERTIFIED | {"loss_db": loss_db} | keys)


def kit(**keys):
    return Kit(
        **{"analyser": CalibratedItem(**CERTIFIED), "antennas": [antenna()], "cables": [cable()]}
        | keys
    )


def carrier(centre_mhz, width_mhz=20, name=None):
    name = name or f"C{centre_mhz}"
    return Carrier(name=name, centre_hz=centre_mhz * 1e6, bandwidth_hz=width_mhz * 1e6)


def measured(centre_mhz, density_mw_cm2, width_mhz=20, **keys):
    figures = {"density_mw_cm2": density_mw_cm2, "counted_mw_cm2": density_mw_cm2}
    return replace(unmeasured(RULES, carrier(centre_mhz, width_mhz)), **figures | keys)


def judged(*carriers, error_db=0.0, on_air=(), **spot):
    limit_mw_cm2 = site_limit(RULES, (c.centre_hz for c in carriers)).mw_cm2
    place = Spot(name="P", **spot)
    return judge_carriers(RULES, place, Source.ANALYSER, carriers, limit_mw_cm2, error_db, on_air)


def codes(findings):
    return [finding.code for finding in findings]


def input_mw(density_mw_cm2, factor_db=30):
    """What an antenna delivers in a field of that density."""
    return 10 ** ((10 * math.log10(density_mw_cm2 * 3770) + 120 - 107 - factor_db) / 10)


def spectrum(start_mhz, stop_mhz, signals=(), *, step_mhz=0.25, noise_mw=1e-9):
    """Flat signals, each (centre in MHz, width in MHz, power in mW), at an RBW of one step."""
    mhz = np.arange(start_mhz + step_mhz / 2, stop_mhz, step_mhz)
    powers = np.full(len(mhz), noise_mw)
    for centre_mhz, width_mhz, power_mw in signals:
        powers += (
            (np.abs(mhz - centre_mhz) < width_mhz / 2) * power_mw * 1.06 * step_mhz / width_mhz
        )
    return Spectrum(mhz * 1e6, powers, step_mhz * 1e6)
