"""An applicant's station list (附表二), as CSV or XLSX."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from bsfield.errors import InputError
from bsfield.i18n import Message, msg
from bsfield.importers import size_limits as limits
from bsfield.importers.headed_table import Column, Row, Sheet, read_sheet
from bsfield.importers.other_kinds import FileKind
from bsfield.importers.text import at_row, excerpt
from bsfield.model.lot import LARGEST_LOT, ListedStation
from bsfield.model.names import name_key
from bsfield.rf.units import POWER_W, plain_text


def _column(key: str, headings: str, fallbacks: str = "") -> Column:
    return Column(key, tuple(headings.split()), key == "number", tuple(fallbacks.split()))


_TEXTS = (
    _column("name", "電臺名稱 基地臺名稱 站臺名稱 站名 station_name", "名稱 site_name"),
    _column("address", "電臺地址 基地臺地址 站臺地址 station_address", "設置地址 站址 地址"),
    _column("antenna_address", "天線地址"),
    _column("make", "廠牌 設備廠牌 射頻設備廠牌 brand manufacturer vendor"),
    _column("model", "型號 設備型號 射頻設備型號"),
    _column(
        "registration",
        "登錄編號 公眾電信網路基地臺登錄系統登錄編號 登錄系統登錄編號 registration_number",
        "證照字號 電臺執照之證照字號 電臺執照字號 licence license",
    ),
)
_DECIDING_TICKS = (
    _column(
        "in_satellite_band",
        "3300MHz至3570MHz頻段 基地臺發射之頻率為3300MHz至3570MHz頻段 3300-3570MHz "
        "3300-3570MHz頻段 3300MHz-3570MHz 3300MHz至3570MHz satellite_band",
    ),
    _column("remote_rooftop", "偏遠地區設置於建築物上 偏遠地區建築物上", "偏遠地區"),
    _column("ground_tower", "空地型鐵塔式 空地型鐵塔 空地型鐵塔式基地臺"),
    _column("disaster_relief", "防救災功能 經本會指定為應具防救災功能 應具防救災功能 防救災"),
)
_TICKS = (
    *_DECIDING_TICKS,
    _column("indoor_coverage", "室內涵蓋 天線室內涵蓋", "室內 indoor"),
    _column("outdoor_coverage", "室外涵蓋 天線室外涵蓋", "室外 outdoor"),
    _column("shared_structure", "共構 天線共構"),
    _column("shared_site", "共站 天線共站 co_sited"),
    _column("needs_works_licence", "須備雜項執照 雜項執照 works_licence"),
)
COLUMNS = (
    _column(
        "number",
        "電臺編號 基地臺編號 站臺編號 station_number station_id station_no",
        "站號 site_id 編號 id station",
    ),
    _column("line", "項次 序號 item no"),
    *_TEXTS,
    # Under a heading 天線, these are not the radio's.
    _column("antenna_make", "天線廠牌"),
    _column("antenna_model", "天線型號"),
    _column(
        "max_output_w",
        "最大射頻輸出功率 最大輸出功率 射頻輸出功率 maximum_output max_output_power",
        "輸出功率 功率 power",
    ),
    _column("radio_units", "射頻單體數量 射頻單體數 單體數量", "units"),
    *_TICKS,
)

_YES = {*"v✓✔√∨ˇ☑✅■●○〇◯oy1是有", "yes", "true", "☑是☐否", "■是□否"}
_NO = {*"□☐-n0否無", "", "no", "false", "n/a", "☐是☑否", "□是■否"}
_CROSSES = set("x×✗✘╳☒")
_FOOTER = re.compile(r"(?:[合總小共]計|total)\W*(?:\d+[臺站]?)?$|(?:備註|註|說明|notes?):|以下空白")
_SPOILT_BY_EXCEL = re.compile(r"\d(?:[.,]\d+)?E\+\d+")


@dataclass(frozen=True)
class StationList:
    stations: tuple[ListedStation, ...]
    warnings: tuple[Message, ...]


def read_stations(path: Path) -> StationList:
    """The number of rows sets the sample's size, so no row is passed over in silence."""
    sheet = read_sheet(path, COLUMNS, FileKind.STATIONS, LARGEST_LOT + 100)
    limits.require_rows(sheet.source, len(sheet.rows), LARGEST_LOT)
    footers = {row.number for row in sheet.rows if _is_footer(row)}
    sheet = replace(
        sheet, rows=tuple(r for r in sheet.rows if r.number not in footers and not _is_blank(r))
    )
    if not sheet.rows:
        raise InputError(msg("{file} has headings but no rows. Fill it in.", file=sheet.source))
    crosses_mean_no = any(_mark(row, c.key) in _YES for row in sheet.rows for c in _TICKS)
    first_rows: dict[str, int] = {}
    stations = sheet.each(lambda row: _station(row, _number(row, first_rows), crosses_mean_no))
    left_out = msg("This is taken for a total or a remark, and not for a station.")
    warnings = [at_row(sheet.source, number, left_out) for number in sorted(footers)]
    return StationList(
        stations, (*sheet.warnings, *warnings, *_bare_rows(sheet), *_absent_columns(sheet))
    )


def _is_footer(row: Row) -> bool:
    return any(_FOOTER.match(name_key(row.text(key))) for key in ("line", "number"))


def _is_blank(row: Row) -> bool:
    """A printed form numbers its lines, and draws its boxes, before anybody fills them in."""
    marks = {_mark(row, key) for key in row.cells if key != "line"}
    return marks <= _NO and not row.text("number")


def _text(row: Row, key: str) -> str:
    return row.name(key)


def _number(row: Row, first_rows: dict[str, int]) -> str:
    row.required_text("number")
    number = _text(row, "number")
    if not 0 < len(number) <= 200:
        raise row.refusal("number", msg("Write a name of 1 to 200 characters."))
    if _SPOILT_BY_EXCEL.fullmatch(number):
        problem = msg(
            "A spreadsheet has rounded the number to “{text}”. Format the column as text.",
            text=number,
        )
        raise row.refusal("number", problem)
    if (first := first_rows.setdefault(name_key(number), row.number)) != row.number:
        problem = msg(
            "Station “{number}” is in row {row} too. Give each station one row.",
            number=excerpt(number),
            row=first,
        )
        raise row.refusal("number", problem)
    return number


def _station(row: Row, number: str, crosses_mean_no: bool) -> ListedStation:
    output_w = row.quantity("max_output_w", POWER_W) if row.text("max_output_w") else None
    units = row.integer("radio_units") if row.text("radio_units") else None
    for key, value in (("max_output_w", output_w), ("radio_units", units)):
        if value is not None and value <= 0:
            raise row.refusal(key, msg("It must be more than {bound}.", bound=0))
    return ListedStation.model_validate(
        {"number": number, "max_output_w": output_w, "radio_units": units}
        | {column.key: _text(row, column.key) for column in _TEXTS}
        | {column.key: _ticked(row, column.key, crosses_mean_no) for column in _TICKS}
    )


def _mark(row: Row, key: str) -> str:
    # U+FE0F only asks for the sign before it to be drawn in colour.
    text = row.text(key).replace("\ufe0f", "")
    return "".join(plain_text(text).casefold().split())


def _ticked(row: Row, key: str, crosses_mean_no: bool) -> bool:
    """Some people tick with a cross. It says no only in a file that ticks with something else."""
    mark = _mark(row, key)
    if mark not in _YES and mark not in _NO and not (crosses_mean_no and mark in _CROSSES):
        problem = msg(
            "“{text}” could be yes or no. Write V or 是 for yes, and 否 or nothing for no.",
            text=excerpt(row.text(key)),
        )
        raise row.refusal(key, problem)
    return mark in _YES


def _bare_rows(sheet: Sheet) -> Iterator[Message]:
    """A signature line under the table looks like this."""

    def is_bare(row: Row) -> bool:
        return not any(cell for key, cell in row.cells.items() if key not in ("line", "number"))

    bare = list(filter(is_bare, sheet.rows))
    for row in bare[: limits.PROBLEMS_SHOWN] if len(bare) < len(sheet.rows) else ():
        problem = msg(
            "“{text}” is counted as a station, though the row has nothing else. Check it.",
            text=excerpt(row.text("number")),
        )
        yield at_row(sheet.source, row.number, problem)


def _absent_columns(sheet: Sheet) -> Iterator[Message]:
    """These decide which items apply, so a misspelt heading must not go unnoticed."""
    if absent := [column for column in _DECIDING_TICKS if column.key not in sheet.headings]:
        yield msg(
            "{file} has no column {columns}, so no station is taken to be of that kind. "
            "If one is, check the headings.",
            file=sheet.source,
            columns=", ".join(f"“{column.key} / {column.headings[0]}”" for column in absent),
        )
