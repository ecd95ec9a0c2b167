import pytest
from hypothesis import given
from hypothesis import strategies as st

from bsfield.errors import InputError
from bsfield.rf import units
from bsfield.rf.units import format_figure, format_mhz, format_quantity, parse_quantity


@pytest.mark.parametrize(
    ("typed", "dimension", "value"),
    [
        ("932.5 MHz", units.FREQUENCY_HZ, 932_500_000),
        ("１．８４ｇｈｚ", units.FREQUENCY_HZ, 1_840_000_000),
        ("1,840.5 MHz", units.FREQUENCY_HZ, 1_840_500_000),
        ("−20,5 dBm", units.POWER_DBM, -20.5),
        ("1 W", units.POWER_DBM, 30),
        ("1 µW", units.POWER_DBM, -30),
        ("107 dBµV", units.POWER_DBM, 0),
        ("40 dBm", units.POWER_W, 10),
        ("15 dBd", units.GAIN_DBI, 17.15),
        ("30 dB/m", units.ANTENNA_FACTOR_DB, 30),
        ("6 dB/100 m", units.LOSS_DB_PER_100M, 6),
        ("160 cm", units.LENGTH_M, 1.6),
        ("6 min", units.DURATION_S, 360),
        (1.2, units.RATIO_DB, 1.2),
    ],
)
def test_a_quantity_is_read_as_people_type_it(typed, dimension, value):
    assert parse_quantity(typed, dimension) == pytest.approx(value, rel=1e-12, abs=1e-12)


@pytest.mark.parametrize(
    ("typed", "dimension"),
    [
        ("768", units.FREQUENCY_HZ),
        ("1,840 MHz", units.FREQUENCY_HZ),
        ("1e999 MHz", units.FREQUENCY_HZ),
        ("20 dBm", units.FREQUENCY_HZ),
        ("40", units.POWER_DBM),
        ("0 W", units.POWER_DBM),
        ("1 MW", units.POWER_DBM),
        ("nan", units.RATIO_DB),
        ("", units.RATIO_DB),
    ],
)
def test_an_ambiguous_or_impossible_quantity_is_refused(typed, dimension):
    with pytest.raises(InputError):
        parse_quantity(typed, dimension)


@given(st.integers(1, 10**11), st.floats(-1000, 1000))
def test_a_formatted_quantity_reads_back_the_same(hertz, other):
    for value, dimension in (
        (hertz, units.FREQUENCY_HZ),
        (other, units.ANGLE_DEG),
        (other, units.ANTENNA_FACTOR_DB),
    ):
        assert parse_quantity(format_quantity(value, dimension), dimension) == value


def test_megahertz_show_no_idle_noughts():
    assert (format_mhz(700e6), format_mhz(1812.5e6)) == ("700", "1812.5")


def test_a_figure_is_never_rounded_to_the_limits_other_side():
    assert (format_figure(0.35004), format_figure(0.35004, limit=0.35)) == ("0.350", "0.35004")
