import pytest

from bsfield.errors import InputError
from bsfield.importers.descriptions.transmitter import parse_stated, typed_of
from bsfield.importers.power_table import read_power_table
from bsfield.model.eirp import Method


def table(tmp_path, text, encoding="utf-8"):
    path = tmp_path / "table.csv"
    path.write_text(text, encoding=encoding)
    return read_power_table(path)


def test_chinese_table_in_watts_and_in_any_order(tmp_path):
    read = table(tmp_path, "設定值(W),實際輸出功率(dBm)\n40,46.3\n20,43.1\n40,46.3\n", "cp950")
    assert read.set_dbm == pytest.approx((43.01, 46.02), abs=0.005)
    assert read.actual_dbm == (43.1, 46.3)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Set,Actual\n40,40.2\n", "row 2.*W or dBm"),
        ("Set (dBm),Actual (dBm)\n46,40\n", "too far from the setting"),
        ("Set (dBm),Actual (dBm)\n46,46.1\n46,46.2\n", "row 3.*another power above"),
        ("Set (W),Actual (W)\n0,0\n", "Cannot read"),
    ],
)
def test_table_in_doubt_is_refused_with_its_row(tmp_path, text, words):
    with pytest.raises(InputError, match=words):
        table(tmp_path, text)


def test_form_shows_what_was_stated_and_reads_it_back():
    typed = {"power": "40 W", "gain": "17", "attenuator": "40", "through_cable": "no"}
    stated = parse_stated(Method.PORT, typed | {"feeder_loss": "6", "feeder_length": "30；20"})
    assert [feeder.loss_db for feeder in stated.feed.feeders] == [1.8, 1.2]
    assert parse_stated(Method.PORT, typed_of(stated)) == stated
