"""Against figures that 3GPP prints, and against the simulator's own reading of the same clauses."""

import numpy as np
import pytest

from bsfield.cells import sequences
from bsfield.cells.channels import subcarriers, sync_raster_hz
from bsfield.cells.full_load import Channel, added_db
from bsfield.rf.bands import Technology
from bsfield_sim.cells import codes


def test_gold_sequence_is_that_of_a_plain_shift_register():
    c_init = 0x12345678 % 2**31
    x1, x2 = [1] + [0] * 30, [c_init >> n & 1 for n in range(31)]
    for n in range(1700):
        x1.append((x1[n + 3] + x1[n]) % 2)
        x2.append((x2[n + 3] + x2[n + 2] + x2[n + 1] + x2[n]) % 2)
    signs = np.array([1 - 2 * ((x1[n] + x2[n]) % 2) for n in range(1600, 1700)])
    expected = (signs[0::2] + 1j * signs[1::2]) / np.sqrt(2)
    assert sequences.gold_qpsk(np.array(c_init), 0, 50) == pytest.approx(expected)
    assert codes.scrambled_qpsk([c_init], 50)[0] == pytest.approx(expected)


def test_every_identity_has_the_sequences_that_the_simulator_sends():
    for pci in range(504):
        for half, subframe in enumerate((0, 5)):
            assert list(sequences.lte_sss(pci % 3)[half, pci // 3]) == codes.lte_secondary(
                pci, subframe
            )
    for pci in range(1008):
        assert list(sequences.nr_sss()[pci]) == codes.nr_secondary(pci)
    for pci in range(3):
        assert sequences.lte_pss()[pci] == pytest.approx(codes.lte_primary(pci), abs=1e-6)
        assert list(sequences.nr_pss()[pci]) == codes.nr_primary(pci)


def test_raster_changes_its_step_at_3_ghz():
    assert sync_raster_hz((2998.5e6, 3003e6)) == pytest.approx(
        [2998.85e6, 2998.95e6, 2999.05e6, 3000e6, 3001.44e6, 3002.88e6], abs=1
    )


@pytest.mark.parametrize(
    ("technology", "width_mhz", "spacing_khz", "count"),
    [
        ("LTE", 1.4, 15, 72),
        ("LTE", 20, 15, 1200),
        ("NR", 100, 30, 3276),
        ("NR", 20, 15, 1272),
        ("NR", 80, 15, 2 * 2604),
        ("LTE", 7, 15, None),
    ],
)
def test_subcarriers_of_a_channel(technology, width_mhz, spacing_khz, count):
    assert subcarriers(Technology(technology), width_mhz * 1e6, spacing_khz * 1e3) == count


def test_full_load_by_hand():
    # 1,200 subcarriers are 30.79 dB; 2,604 are 34.16 dB, and 0.743 of the time is -1.29 dB.
    lte = Channel(Technology.LTE, 20e6, reference_boost_db=3)
    assert lte.full_load_db(-60, 15e3) == pytest.approx(-32.21, abs=0.01)
    nr = Channel(Technology.NR, 80e6, beam_gain_db=6, downlink_fraction=0.743)
    assert nr.full_load_db(-60, 30e3) == pytest.approx(-21.13, abs=0.01)
    assert added_db([-30, -30]) == pytest.approx(-26.99, abs=0.01)
    assert added_db([-30, None]) is added_db([]) is None
