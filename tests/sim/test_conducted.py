"""The radio's port against 3GPP's Category A limits, for LTE in 20 MHz at 1840 MHz."""

import numpy as np
import pytest

from tests.sim.support import free_space, mean_dbm

ATTENUATOR_DB = 40
NOISE_BANDWIDTH_DB = 0.27


def at_port(connect, transmitter):
    scene = free_space(antenna={"power_w": 40}, carrier={"centre_mhz": 1840, "load": 0.3})
    fsv = connect(scene=scene)
    fsv.set(
        f"SIM:PORT COND;PORT:TRAN {transmitter};:INIT:CONT OFF;:DET RMS;:INP:ATT 25;:SWE:TIME 9"
    )
    return fsv


def mask_margin_db(fsv, side):
    near, far = 1840 + side * 10.05, 1840 + side * 20.05
    levels = fsv.sweep(f"FREQ:STAR {min(near, far)}MHz;STOP {max(near, far)}MHz;:BAND 100kHz")
    limits = np.maximum(-7 - 1.4 * np.linspace(0, 10, len(levels)), -14)
    return np.min(limits - (levels[::side] + ATTENUATOR_DB - NOISE_BANDWIDTH_DB))


def worst_spur(fsv):
    """From 1 GHz to 10 MHz below the band, where the limit is −13 dBm in 1 MHz."""
    fsv.sweep("FREQ:STAR 1GHz;STOP 1795MHz;:SWE:POIN 7951;:BAND 1MHz")
    frequency_hz, level_dbm = map(float, fsv.query("CALC:MARK:MAX;X?;Y?").split(";"))
    return frequency_hz, level_dbm + ATTENUATOR_DB


def test_port_gives_full_power_through_the_attenuator_whatever_the_traffic(connect):
    fsv = at_port(connect, "CLEAN")
    levels = fsv.sweep("FREQ:CENT 1840MHz;SPAN 10MHz;:BAND 1MHz")
    assert fsv.number("SIM:PORT:POW?") == pytest.approx(46.02, abs=0.01)
    assert mean_dbm(levels) == pytest.approx(46.02 - ATTENUATOR_DB - 12.28, abs=0.03)


def test_attenuator_and_cable_come_off_the_level(connect):
    fsv = at_port(connect, "CLEAN")
    assert fsv.number("SIM:PORT:ATT 30;CABL ON;:SIM:CARR:POW? C") == pytest.approx(14.02, abs=0.01)


def test_clean_transmitter_meets_the_mask_and_the_spurious_limit(connect):
    fsv = at_port(connect, "CLEAN")
    assert min(mask_margin_db(fsv, side) for side in (-1, 1)) > 10
    assert worst_spur(fsv)[1] < -13 - 10


@pytest.mark.parametrize("side", [-1, 1])
def test_faulty_transmitter_has_shoulders_10_db_over_the_mask(connect, side):
    # −4 dBm in 100 kHz where the mask has fallen to −14.
    assert mask_margin_db(at_port(connect, "FAULTY"), side) == pytest.approx(-10, abs=0.6)


def test_faulty_transmitter_has_a_spur_10_db_over_the_limit(connect):
    frequency_hz, level_dbm = worst_spur(at_port(connect, "FAULTY"))
    assert frequency_hz == pytest.approx(0.8 * 1840e6, abs=0.1e6)
    assert level_dbm == pytest.approx(-3, abs=0.1)
