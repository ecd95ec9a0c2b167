import zipfile

import pytest

from bsfield.errors import InputError
from bsfield.importers import size_limits as limits
from bsfield.importers.readings import read_readings
from bsfield.model.point import Reading
from tests.importers.formats import READINGS

EXPECTED = (
    Reading("P1", "甲", 1840e6, -20.5, 33.2, 1.25),
    Reading("P1", "乙", 768e6, -12, 26.5, 0.8),
)
HEADER, BODY = READINGS.split("\n", 1)
CHINESE = "測試點,基地台,頻率（MHz）,功率值(dBm),天線因子 [dB/m],電纜損耗(dB)"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp950", "utf-16", "utf-16-le", "utf-16-be"])
def test_readings_are_the_same_in_any_encoding(file, encoding):
    for text in (READINGS, f"{CHINESE}\n{BODY}"):
        assert read_readings(file(text, encoding=encoding)) == EXPECTED


@pytest.mark.parametrize(
    "text",
    [
        READINGS.replace(",", ";").replace(".", ","),
        READINGS.replace(",", "\t").replace("\n", "\r"),
        READINGS.replace(",", "，"),
        READINGS.replace("1840", '"1,840"'),
        READINGS.replace("P1,甲,1840,-20", "Ｐ１,甲,１８４０,−20"),
        READINGS.replace("P1,乙", "p 1,乙"),
        READINGS.replace("P1,乙", "P-01,乙"),
        f"{HEADER}\n,,-,-,-,-\n{BODY}備註：晴天\n",
        READINGS.replace("1840,-20.5", "1.84 GHz,-20.5 dBm"),
        f"sep=,\n電波功率密度測試紀錄,,\n\n{HEADER.upper()}\n,,,,,\n{BODY}\n\n",
        f"{CHINESE.replace('基地台', '基地臺 Station')},業者,備註\n{BODY}",
        f"Point,Station,Frequency,Power,AF,Cable Loss\n-,-,MHz,dBm,dB/m,dB\n{BODY}",
        "Loss,AF,Power (dBm),Freq [GHz],Station,Point\n"
        "1.25,33.2,-20.5,1.84,甲,P1\n.8,26.5,-12,0.768,乙,P1",
        READINGS.replace("P1,乙", f"{HEADER}\nP1,乙"),
    ],
)
def test_readings_are_the_same_however_they_are_typed(file, text):
    assert read_readings(file(text)) == EXPECTED


def test_a_headings_unit_counts(file):
    text = READINGS.replace("power_dbm", "Power (dBµV)").replace("-20.5", "87")
    assert read_readings(file(text))[0].power_dbm == pytest.approx(87 - 107)


def test_an_attenuator_adds_to_the_cables_loss(file):
    (reading,) = read_readings(file(f"{HEADER},衰減器(dB)\nP1,A,1840,-20,33,1.25,20\n"))
    assert reading.cable_loss_db == 21.25


def test_a_workbooks_merged_point_belongs_to_each_of_its_rows(workbook):
    rows = [
        ["紀錄"],
        CHINESE.split(","),
        ["P1", "甲", 1840, -20.5, 33.2, 1.25],
        [None, "乙", "768", -12, 26.5, 0.8],
    ]
    assert read_readings(workbook([["封面"]], rows, merged=["A3:A4"])) == EXPECTED
    assert read_readings(workbook(rows, rows, merged=["A3:A4"], hidden=[2])) == EXPECTED
    with pytest.raises(InputError, match="several sheets"):
        read_readings(workbook(rows, rows))


def test_a_formula_that_was_never_calculated_is_not_zero(workbook):
    with pytest.raises(InputError, match=r"row 2.*D2 holds the formula =-20"):
        read_readings(workbook([HEADER.split(","), ["P1", "A", 1840, "=-20", 33, 1]]))


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("-12", "", "file.csv, row 3, column “power_dbm”: The cell is empty"),
        ("-12", "n/a", "row 3.*“n/a” is not a number"),
        ("-12", "nan", "row 3.*not a number"),
        ("-12", "87", "row 3.*not between -200 and 50"),
        ("0.8", "-0.8", "row 3.*Check its sign"),
        ("768", "0.768", "row 3.*not between 30"),
        ("0.8", "0,8", "row 3.*more cells"),
        ("P1,乙", ",乙", "row 3, column “point”"),
        ("P1,乙,768,-12,26.5,0.8", "P2", "row 3.*empty"),
        ("P1,甲", '"P1,甲', "row 2.*quotation mark"),
        ("power_dbm", "powr_dbm", "Did you mean “power_dbm”"),
        ("station", "power", "Two columns give"),
        (",cable_loss_db", "", "no column “cable_loss_db / 電纜損耗”"),
        (BODY, "", "no rows"),
        (HEADER, "", "no row of headings"),
    ],
)
def test_a_bad_cell_is_named_and_never_counts_as_zero(file, old, new, cause):
    with pytest.raises(InputError, match=cause):
        read_readings(file(READINGS.replace(old, new)))


def test_a_positive_power_needs_a_unit(file):
    with pytest.raises(InputError, match="needs its unit"):
        read_readings(file(READINGS.replace("power_dbm", "power").replace("-12", "0.5")))


def test_all_bad_rows_are_reported_at_once(file):
    with pytest.raises(InputError, match=r"row 2.*\n.*row 3"):
        read_readings(file(READINGS.replace(",-", ",x")))


def test_one_stray_byte_is_named_and_does_not_garble_the_rest(file):
    with pytest.raises(InputError, match="row 3: A character is damaged"):
        read_readings(file(f"{CHINESE}\n{BODY}".encode().replace(b"768", b"768\xff")))


def test_a_sheet_beyond_the_limits_is_refused(file, tmp_path, monkeypatch):
    with pytest.raises(InputError, match="200,000 rows"):
        read_readings(file(READINGS + "\n" * limits.SHEET_ROWS))
    monkeypatch.setattr(limits, "WORKBOOK_UNPACKED_BYTES", 1_000_000)
    with zipfile.ZipFile(tmp_path / "big.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", " " * 1_000_001)
    with pytest.raises(InputError, match="more than 1 MB"):
        read_readings(tmp_path / "big.xlsx")


@pytest.mark.parametrize(
    "last",
    [
        "合　計,,,-32.5",
        "共2筆",
        "Max,,,-12",
        "量測：甲,,審核：乙",
        "Measured after the rain had stopped",
    ],
)
def test_a_summary_or_a_remark_under_the_readings_is_left_out_with_a_warning(file, last):
    warnings = []
    assert read_readings(file(f"{READINGS}{last}\n"), warnings) == EXPECTED
    assert ["row 4" in str(warning) for warning in warnings] == [True]


@pytest.mark.parametrize("last", ["P2", "North side of the roof,甲,1840", "東側：一,甲：二,768"])
def test_an_unfinished_reading_is_no_remark(file, last):
    with pytest.raises(InputError, match=r"row 4.*empty"):
        read_readings(file(f"{READINGS}{last}\n"))
