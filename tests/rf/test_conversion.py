import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bsfield.rf import conversion


def test_minus_20_dbm_through_30_db_and_2_db_is_119_dbuv_m():
    assert conversion.field_dbuv_m(-20, 30, 2) == 119
    assert conversion.field_v_m(119) == pytest.approx(0.8913, rel=1e-4)
    assert conversion.density_mw_cm2(0.89125) == pytest.approx(2.107e-4, rel=1e-4)
    assert conversion.equivalent_field_v_m(1) == pytest.approx(61.40, rel=1e-4)


@pytest.mark.parametrize(("ohm", "factor_db", "dbuv"), [(50, 24.20, 107), (75, 22.46, 108.75)])
def test_constants_are_the_regulations(ohm, factor_db, dbuv):
    assert conversion.antenna_factor_db(1000e6, 6, ohm) == pytest.approx(factor_db)
    assert conversion.field_dbuv_m(0, 0, 0, ohm) == dbuv


@given(st.floats(30, 30_000), st.floats(-30, 30), st.floats(-120, 30), st.sampled_from([50, 75]))
def test_density_is_the_received_power_over_the_antennas_aperture(mhz, gain_dbi, dbm, ohm):
    aperture_cm2 = 10 ** (gain_dbi / 10) * (29_979.2458 / mhz) ** 2 / (4 * math.pi)
    factor_db = conversion.antenna_factor_db(mhz * 1e6, gain_dbi, ohm)
    field_v_m = conversion.field_v_m(conversion.field_dbuv_m(dbm, factor_db, 0, ohm))
    # The regulation's constants are rounded, by 0.03 dB at most.
    assert conversion.density_mw_cm2(field_v_m) == pytest.approx(
        10 ** (dbm / 10) / aperture_cm2, rel=0.007, abs=0
    )
