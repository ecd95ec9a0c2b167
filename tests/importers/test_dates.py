from datetime import date, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bsfield.errors import InputError
from bsfield.importers.dates import parse_date


@pytest.mark.parametrize(
    "typed",
    [
        *[
            "2026-03-01",
            "2026/3/1",
            "2026.3.1",
            "20260301",
            "２０２６／３／１",
            "2026年3月1日",
            "1-Mar-26",
        ],
        *["115/03/01", "115.3.1", "1150301", "民國115年3月1日", "2026/3/1(日)"],
        "中華民國 115 年 3 月 1 日",
        "March 1, 2026",
        "2026/3/1 下午 02:30:00",
        46082,
        datetime(2026, 3, 1, 14, 30),
    ],
)
def test_the_first_of_march_as_people_in_taiwan_write_it(typed):
    assert parse_date(typed) == date(2026, 3, 1)


@pytest.mark.parametrize("typed", ["03/04/2026", "26/03/01", "03/04/05"])
def test_a_date_with_two_readings_is_refused(typed):
    with pytest.raises(InputError, match="could be"):
        parse_date(typed)


@pytest.mark.parametrize(
    "typed", ["", "2026/2/30", "115/13/01", "2026", "3/1", "soon", "7", "1 Foo 26"]
)
def test_what_is_no_date_is_refused(typed):
    with pytest.raises(InputError, match="not a date"):
        parse_date(typed)


@given(st.dates(date(1991, 1, 1), date(2099, 12, 31)))
def test_the_republics_year_is_1911_behind(day):
    assert parse_date(f"民國{day.year - 1911}年{day.month}月{day.day}日") == day
