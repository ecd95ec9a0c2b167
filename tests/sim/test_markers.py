import numpy as np
import pytest
from scipy.signal import find_peaks

from bsfield_sim.personas.markers import peaks_of


@pytest.mark.parametrize("excursion_db", [0, 6, 15, 100])
def test_peaks_are_those_of_scipy(excursion_db):
    levels = np.random.default_rng(1).normal(-80, 5, 601)
    expected, _about = find_peaks(levels, prominence=excursion_db)
    assert list(peaks_of(levels, excursion_db)) == list(expected)
