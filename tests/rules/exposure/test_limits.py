import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bsfield.errors import InputError
from bsfield.rules.exposure import density_limits as limits
from bsfield.rules.exposure.density_limits import carrier_limit, reference_level_mw_cm2, site_limit
from tests.rule_sets import RULES


@pytest.mark.parametrize(
    ("mhz", "mw_cm2"),
    [
        *((703, 0.35), (803, 0.35), (885, 0.45), (960, 0.45), (1710, 0.9), (1880, 0.9)),
        *((2000, 1), (3500, 1), (28_000, 1), (300_000, 1)),
    ],
)
def test_limit_goes_by_the_band_to_its_very_edges(mhz, mw_cm2):
    limit = carrier_limit(RULES, mhz * 1e6)
    assert limit.mw_cm2 == mw_cm2
    assert limit.band


@pytest.mark.parametrize(
    ("mhz", "mw_cm2"),
    [
        *((10, 0.2), (400, 0.2), (702, 0.351), (804, 0.402), (884, 0.442), (961, 0.4805)),
        *((1709, 0.8545), (1881, 0.9405), (1999, 0.9995)),
    ],
)
def test_outside_the_bands_the_guideline_applies(mhz, mw_cm2):
    limit = carrier_limit(RULES, mhz * 1e6)
    assert (limit.mw_cm2, limit.band) == (pytest.approx(mw_cm2), None)


@pytest.mark.parametrize("hz", [768, 9.99e6, 300.1e9, -768e6, math.nan])
def test_frequency_with_no_limit_is_refused(hz):
    with pytest.raises(InputError, match="There is no limit"):
        carrier_limit(RULES, hz)


@given(st.lists(st.sampled_from([768, 793, 950, 1840, 2140, 2670, 3380]), min_size=1))
def test_lowest_band_sets_the_limit_of_the_site(mhz):
    expected = {768: 0.35, 793: 0.35, 950: 0.45, 1840: 0.9}.get(min(mhz), 1)
    assert site_limit(RULES, [f * 1e6 for f in mhz]).mw_cm2 == expected


@pytest.mark.parametrize(
    ("mhz", "icnirp", "fcc"),
    [
        *((1, None, None), (3, None, 20), (20, 0.2, 0.45), (100, 0.2, 0.2), (360, 0.2, 0.24)),
        *((900, 0.45, 0.6), (1500, 0.75, 1), (1800, 0.9, 1), (3500, 1, 1), (200_000, 1, None)),
    ],
)
def test_reference_levels_are_those_of_icnirp_1998_and_47_cfr_1_1310(mhz, icnirp, fcc):
    assert reference_level_mw_cm2(RULES, mhz * 1e6, "icnirp") == pytest.approx(icnirp)
    assert reference_level_mw_cm2(RULES, mhz * 1e6, "fcc") == pytest.approx(fcc)


@pytest.mark.parametrize(
    ("low_mhz", "high_mhz", "mw_cm2"), [(802, 2200, 0.35), (803, 2200, 0.45), (88, 108, math.inf)]
)
def test_interval_has_the_limit_of_the_lowest_band_that_it_enters(low_mhz, high_mhz, mw_cm2):
    assert limits.lowest_limit_in_mw_cm2(RULES, (low_mhz * 1e6, high_mhz * 1e6)) == mw_cm2


def test_procedure_is_one_minute_or_six_at_1_6_m_under_the_draft():
    assert (RULES.hold_s, RULES.extended_hold_s, RULES.probe_height_m) == (60, 360, 1.6)
    assert "草案" in RULES.name
