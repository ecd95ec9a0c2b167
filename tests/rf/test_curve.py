import pytest

from tests.model.make import curve

TABLE = curve({700: 26, 1000: 29, 2000: 35})


@pytest.mark.parametrize(("mhz", "db"), [(700, 26), (800, 27), (1000, 29), (1500, 32), (2000, 35)])
def test_table_is_interpolated_linearly_in_decibels(mhz, db):
    assert TABLE.at(mhz * 1e6) == pytest.approx(db)


@pytest.mark.parametrize("hz", [700e6 - 1, 2000e6 + 1, float("nan")])
def test_table_is_never_extrapolated(hz):
    assert not TABLE.covers(hz)
    with pytest.raises(ValueError, match="does not cover"):
        TABLE.at(hz)
