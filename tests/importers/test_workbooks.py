"""A workbook reads as its author sees it, in every format."""

import random
import zipfile
from contextlib import suppress

import pytest
import xlsxwriter

from bsfield.errors import InputError
from bsfield.importers import size_limits as limits
from bsfield.importers.readings import read_readings
from bsfield.importers.stations import read_stations
from bsfield.importers.tables import read_table
from bsfield.importers.traces import read_traces
from bsfield.importers.workbooks.grid import shown_text
from bsfield.importers.workbooks.number_formats import formatted
from bsfield.model.point import Reading
from tests.importers import books
from tests.importers.books import Shown
from tests.importers.damage import damaged

HEADER = ["point", "station", "frequency_mhz", "power_dbm", "antenna_factor_db", "cable_loss_db"]
ROWS = [HEADER, ["P1", "甲", 1840, -20.5, 33.2, 1.25], ["P1", "乙", 768, -12, 26.5, 0.8]]
READINGS = (
    Reading("P1", "甲", 1840e6, -20.5, 33.2, 1.25),
    Reading("P1", "乙", 768e6, -12, 26.5, 0.8),
)
TABLE = [["Frequency (MHz)", "AF (dB/m)"], [700, 26.5], [1000, 29.25], [2000, 35.5]]


@pytest.fixture(params=books.WRITERS)
def book(request, tmp_path):
    def write(rows):
        request.param(tmp_path / "book.xls", rows)
        return tmp_path / "book.xls"

    return write


def test_an_identifier_is_what_its_cell_shows_and_a_name_keeps_its_characters(book, file):
    rows = [
        ["number", "name", "address"],
        [Shown(7, "00000", "00007"), "№5 \ue000站", "示範路１號\r\n30㎡"],
        [Shown(42, '"TP"-000', "TP-042"), "Ⅱ", "x"],
        [123456789012, "c", "y"],
    ]
    csv = (
        'number,name,address\n00007,№5 \ue000站,"示範路１號\n30㎡"\nTP-042,Ⅱ,x\n123456789012,c,y\n'
    )
    stations = read_stations(book(rows)).stations
    assert [one.number for one in stations] == ["00007", "TP-042", "123456789012"]
    assert (stations[0].name, stations[0].address) == ("№5 \ue000站", "示範路１號 30㎡")
    assert stations == read_stations(file(csv)).stations


@pytest.mark.parametrize("write", [books.xlsx, books.xls])
def test_a_format_may_add_to_text_or_name_a_month(tmp_path, write):
    cells = [
        Shown("7A", '"TP-"@', "TP-7A"),
        Shown("8A", '0;0;0;"K"@', "K8A"),
        Shown("9A", "_-* #,##0_-;-* #,##0_-;_-* 0_-;_-@_-", "9A"),
        Shown(46082, "d-mmm", "1-Mar"),
    ]
    write(tmp_path / "book", [["number"], *zip(cells)])
    stations = read_stations(tmp_path / "book").stations
    assert [one.number for one in stations] == [cell.text for cell in cells]


def test_an_export_that_guards_its_noughts_gives_the_number_that_is_shown(file):
    for text in ('number\n="00007"\n', '<table><tr><td>number<tr><td>="00007"</table>'):
        assert read_stations(file(text)).stations[0].number == "00007"


def test_a_figure_keeps_the_digits_that_its_format_hides_and_the_unit_that_it_adds(book):
    row = ["P1", "甲", Shown(1.84, '0.0" GHz"', "1.8 GHz"), Shown(-20.5, "0", "-21"), 33.2, 1.25]
    assert read_readings(book([HEADER, row, ROWS[2]])) == READINGS


def test_remarks_beside_and_totals_below_are_no_reason_to_refuse(book):
    warnings = []
    total = ["合計", None, 2608, -32.5, 59.7, 2.05]
    rows = [HEADER, [*ROWS[1], "checked"], [*ROWS[2], 23, None, "°C"], total]
    assert read_readings(book(rows), warnings) == READINGS
    assert ["row of totals" in str(warning) for warning in warnings] == [True]
    rows = [[*TABLE[0], None, "Year", 2026], [*TABLE[1], "2nd run"], *TABLE[2:], ["Total", 91.25]]
    assert read_table(book(rows)).curve.values_db == (26.5, 29.25, 35.5)
    rows = [["Frequency (MHz)", "Level (dBm)"], [900, -60, 23], [901, -40], ["Total", -100]]
    assert [list(trace.levels) for trace in read_traces(book(rows))] == [[-60, -40]]


@pytest.mark.parametrize("write", [books.xlsx, books.xls, books.ods])
def test_a_formula_with_no_saved_value_is_named(tmp_path, write):
    """XlsxWriter saves 0 for it, which would pass for an antenna factor."""
    write(path := tmp_path / "book", [HEADER, ["P1", "甲", 1840, -20.5, "=30+3", 1.25]])
    with pytest.raises(InputError, match=r"Cell E2 .*formula.*no saved value"):
        read_readings(path)
    write(path, [*TABLE[:2], [1000, "=30+3"], TABLE[3]])
    with pytest.raises(InputError, match=r"Cell B3 .*formula.*no saved value"):
        read_table(path)


def test_a_saved_result_is_read_and_an_error_is_named(tmp_path):
    def saved(value):
        with xlsxwriter.Workbook(tmp_path / "book") as book:
            sheet = book.add_worksheet()
            sheet.write_row(0, 0, HEADER)
            sheet.write_row(1, 0, ROWS[1])
            sheet.write_formula("E2", "=30+3.2", None, value)
            sheet.write_formula("H2", "=1+1")
        return tmp_path / "book"

    assert read_readings(saved(33.2)) == READINGS[:1]
    with pytest.raises(InputError, match="Cell E2 shows the error #REF!"):
        read_readings(saved("#REF!"))


def test_formats_on_empty_cells_and_far_remarks_cost_nothing_and_hidden_rows_are_told(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "book") as book:
        sheet, fill = book.add_worksheet(), book.add_format({"bg_color": "red"})
        for number, row in enumerate(ROWS):
            sheet.write_row(number, 0, row)
            sheet.write_blank(number, 16383, None, fill)
        sheet.write_rich_string("A2", "P", book.add_format({"bold": True}), "1")
        sheet.write("XFC2", "far away")
        sheet.write_blank("A1048576", None, fill)
        sheet.set_row(2, options={"hidden": True})
    path = books.rewritten(tmp_path / "book", lambda xml: xml.replace("<fills", "<fill/><fills"))
    assert read_readings(path, warnings := []) == READINGS
    assert "hidden rows, which were read too: 3." in str(warnings[0])


def test_ods_merges_repeats_comments_and_hidden_sheets(tmp_path):
    rows = books.ods_rows([HEADER, ROWS[1], [None, *ROWS[2][1:]]]).replace(
        '"string"><text:p>P1',
        '"string" table:number-rows-spanned="2">'
        "<office:annotation><text:p>why?</text:p></office:annotation><text:p>P1",
    )
    style = (
        '<style:style style:name="h"><style:table-properties table:display="false"/></style:style>'
    )
    tables = (
        f'<table:table table:style-name="h">{rows}</table:table><table:table>{rows}</table:table>'
    )
    assert read_readings(books.ods_of(tmp_path / "book", tables, style)) == READINGS


def test_html_spans_and_an_html_table_cut_short(file):
    head = "".join(f"<TH>{title}</TH>" for title in HEADER)
    page = (
        f"<html><table><tr><td colspan=6>紀錄<tr>{head}<tr><td rowspan='2'><b>P</b>1&nbsp;"
        "<td>甲<td>1840<td>&minus;20.5<td>33.2<td>1.25<tr><td>乙<td>768<td>-12<td>26.5<td>0.8</table>"
    )
    for encoding in ("cp950", "utf-16"):
        assert read_readings(file(page, encoding=encoding)) == READINGS
    with pytest.raises(InputError, match="cut short"):
        read_readings(file(page.rpartition("<tr>")[0]))


@pytest.mark.parametrize(
    ("value", "code", "shown"),
    [
        (7, "00000", "00007"),
        (1234567, "000", "1234567"),
        (12345, "000\\-000", "012-345"),
        (12345, "000/00", "123/45"),
        (7, '"No. "General', "No. 7"),
        (7, "@", "7"),
        (7, "0_);[Red](0)", "7"),
        (-7, "0_);[Red](0)", "(7)"),
        (1.1, "0.00", "1.10"),
        (2.5, "0", "3"),
        (1234.5, "#,##0.0#", "1,234.5"),
        (0.5, "0%", "50%"),
        (5551234, "[<=9999999]###-####;(###) ###-####", "555-1234"),
        (1840e6, '0,," MHz"', "1840 MHz"),
        (123456789012, "0.00E+00", "123456789012"),
        (46082, "m\\-d", "3-1"),
        (46082, "[$-404]e/mm/dd", "115/03/01"),
    ],
)
def test_a_number_shows_as_in_a_spreadsheet(value, code, shown):
    assert shown_text(formatted(value, code)) == shown


def test_the_limits_on_rows_and_cells_hold_in_every_format(book, monkeypatch):
    path = book([HEADER, *ROWS[1:] * 3])
    monkeypatch.setattr(limits, "WORKBOOK_CELLS", 30)
    with pytest.raises(InputError, match="more than 30 cells"):
        read_readings(path)
    monkeypatch.undo()
    monkeypatch.setattr(limits, "SHEET_ROWS", 5)
    with pytest.raises(InputError, match="more than 5 rows"):
        read_readings(path)


@pytest.mark.parametrize("columns", [500, 501])
def test_the_limit_on_columns_is_500_wherever_the_headings_stand(file, tmp_path, columns):
    for rows, read in ((ROWS, read_readings), (TABLE, read_table)):
        more = columns - len(rows[0])
        wide = [[*(f"note{n}" for n in range(more)), *row] for row in rows]
        books.xlsx(tmp_path / "book", wide)
        for path in (tmp_path / "book", file("\n".join(",".join(map(str, r)) for r in wide))):
            if columns == 500:
                assert read(path)
            else:
                with pytest.raises(InputError, match="more than 500 columns"):
                    read(path)


@pytest.mark.parametrize(
    ("part", "cause"),
    [("word/document.xml", "Word file"), ("xl/workbook.bin", "XLSB"), ("a.csv", "ZIP file")],
)
def test_another_archive_is_called_what_it_is(tmp_path, part, cause):
    with zipfile.ZipFile(tmp_path / "book", "w") as archive:
        archive.writestr(part, "x")
    with pytest.raises(InputError, match=cause):
        read_readings(tmp_path / "book")


def test_a_locked_workbook_is_called_so(file):
    with pytest.raises(InputError, match="password"):
        read_readings(file(b"\xd0\xcf\x11\xe0" + "EncryptedPackage\0".encode("utf-16-le")))


def test_no_damaged_workbook_ends_in_a_traceback_or_prints(book, file, capsys):
    data, rng = book(ROWS).read_bytes(), random.Random(1)
    for _round in range(25):
        with suppress(InputError):
            assert read_readings(file(damaged(data, rng)))
    assert capsys.readouterr().out == ""


def test_the_sample_workbooks(samples):
    folder = samples / "workbooks"
    for path in folder.glob("readings-*"):
        if "no-cache" in path.name:
            with pytest.raises(InputError, match=r"D2 holds the formula =-12\.5"):
                read_readings(path)
        else:
            assert read_readings(path) == read_readings(folder / "readings-clean.csv")
    lists = {path.name: read_stations(path).stations for path in folder.glob("list-*")}
    assert lists["list-zero-padded.xlsx"] == lists["list-zero-padded.csv"]
    assert {one.address for one in lists["list-x000d.xlsx"]} == {"1 Sample Road"}
    assert [one.number for one in lists["list-side-note.xlsx"]] == ["N1", "N2"]
