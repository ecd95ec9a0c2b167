"""附表三, pages (1/4), (2/4) and (4/4)."""

from collections.abc import Iterable, Iterator
from typing import TypeVar

from bsfield.inspection.checklist.station_sheet import StationSheet
from bsfield.model import facts as asked
from bsfield.model.checklist import Item, Purpose, Section
from bsfield.model.verdict import Verdict
from bsfield.reports.forms import wording
from bsfield.reports.forms.parts import (
    Blank,
    Caption,
    Cell,
    Entry,
    Fields,
    Form,
    Grid,
    Part,
    Tick,
    field,
    lines,
    run,
    seal,
    signatures,
    stated,
)
from bsfield.reports.forms.result_columns import Results
from bsfield.rf.units import format_mhz
from bsfield.rules.checklist.proposals import in_satellite_band

F = TypeVar("F", bound=asked.Facts)

_DECLARATION = "本公司聲明：上表各欄均依法據實填報。"


def title(page: int) -> str:
    return f"公眾電信網路基地臺審驗項目紀錄表及自評報告表 ({page}/4)"


def _facts(sheet: StationSheet, item: Item, kind: type[F]) -> F:
    facts = sheet[item].facts
    return facts if isinstance(facts, kind) else kind()


def identity(sheet: StationSheet) -> tuple[str, str, str]:
    """Number, name and address. A site's own stand in for those of its only station."""
    site, station = sheet.site, sheet.station
    alone = len(site.all_stations()) == 1
    return (
        station.number or (site.id if alone else ""),
        station.name or site.name,
        station.address or site.address,
    )


def first_page(results: Results, bookmark: str) -> Form:
    sheet, station = results.sheet, results.sheet.station
    number, name, address = identity(sheet)
    frequencies = "、".join(dict.fromkeys(format_mhz(c.centre_hz) for c in sheet.carriers))
    equipment = Blank(" ".join(filter(None, (station.make, station.model))), width_em=14)
    own, found = results.columns(Item.SATELLITE)
    row: list[Part] = [
        wording.item_text(sheet.rules, Item.SATELLITE),
        own,
        found,
        _satellite_remarks(results),
        str(sheet[Item.SATELLITE].defect_class),
    ]
    headings = ["評估項目及內容", "自評", "評估文件", "備註", "缺點等級"]
    parts: list[Part] = [
        Caption("基本資料："),
        field("申請人(公司)：", station.applicant),
        field("基地臺編號：", number),
        field("基地臺名稱：", name),
        field("公眾電信網路基地臺登錄系統登錄編號(或電臺執照之證照字號)：", station.registration),
        field("基地臺發射頻率：", frequencies and f"{frequencies} MHz"),
        field("基地臺地址：", address),
        run(
            *("設備廠牌型號：", equipment, " (射頻單體最大輸出功率"),
            *(Blank(stated(station.max_output_w)), "瓦特)"),
        ),
        field("天線型號：", station.antenna_model),
        field("天線地址：", station.antenna_address),
        field("饋電線型號：", station.feeder_model),
        field("連接器型號：", station.connector_model),
        _heights(sheet),
        Caption("一、干擾鄰頻衛星防護評估：(A：主要缺點)"),
        Grid((60, 20, 21, 66, 11), "llllc", [headings], [row]),
        _DECLARATION,
        seal(),
    ]
    return Form("附表三", title(1), parts, bookmark, size_pt=10.5, leading_em=1.5)


def _heights(sheet: StationSheet) -> Part:
    """As the inspection found them, or else as the site is drawn."""
    facts, site = _facts(sheet, Item.AVIATION, asked.AviationFacts), sheet.site
    building_m, mast_m = facts.building_height_m, facts.mast_height_m
    if building_m is None and mast_m is None and site.roof:
        heights = [a.height_m for a in site.antennas if a.station in (None, sheet.station.id)]
        building_m = site.roof.height_m
        mast_m = max(filter(None, heights)) if heights and all(heights) else None
    total_m = None if building_m is None or mast_m is None else building_m + mast_m
    return run(
        *("天線距地平面高度", Blank(stated(total_m)), "公尺 = "),
        *("建築物高度", Blank(stated(building_m)), "公尺 + "),
        *("天線及鐵塔(支架)高度", Blank(stated(mast_m)), "公尺"),
    )


def _satellite_remarks(results: Results) -> Part:
    sheet = results.sheet
    facts = _facts(sheet, Item.SATELLITE, asked.SatelliteFacts)
    inside = bool(facts.in_band) or in_satellite_band(sheet.rules, sheet.carriers)
    outside = not inside and (bool(sheet.carriers) or facts.in_band is False)
    zone = "設置地點位於既設鄰頻衛星地面接收站干擾保護協調區"
    return lines(
        Tick("基地臺發射頻率非屬3300MHz至3570MHz頻段。", outside and _begun(sheet, Item.SATELLITE)),
        "基地臺發射之頻率為3300MHz至3570MHz頻段：",
        Tick(f"{zone}以外。", inside and facts.inside_zone is False),
        Tick(f"{zone}以內。", inside and facts.inside_zone is True),
        *results.remarks(Item.SATELLITE),
    )


def _begun(sheet: StationSheet, item: Item) -> bool:
    """A description's defaults are ticked only once somebody has worked on the checklist."""
    entered = any(state.history for state in sheet.items if not state.item.measured)
    return entered and item in sheet.scope.items


def second_page(results: Results) -> Form:
    sheet = results.sheet
    rows: list[list[Part]] = [
        [
            f"{state.item.number}. {wording.item_text(sheet.rules, state.item)}",
            *results.columns(state.item),
            lines(*_printed_remarks(sheet, state.item), *_general_remarks(results, state.item)),
            str(state.defect_class),
        ]
        for state in sheet.items
        if state.item.section is Section.GENERAL
    ]
    headings = ["審驗項目及內容", "自評", "審驗結果", "備註", "缺點等級"]
    parts: list[Part] = [
        Caption("二、大型基地臺之一般審驗：(A：主要缺點　B：次要缺點)"),
        Grid((63, 19, 19, 67, 10), "llllc", [headings], rows),
        _DECLARATION,
        seal(),
    ]
    return Form("附表三", title(2), parts, size_pt=9.5, leading_em=0.9)


def _general_remarks(results: Results, item: Item) -> Iterator[Entry]:
    sheet = results.sheet
    if not sheet[item].applies and _begun(sheet, item):
        yield Entry(f"不適用：{sheet[item].proposal.reason}")
    yield from results.remarks(item)


def _printed_remarks(sheet: StationSheet, item: Item) -> list[Part]:
    """The tick boxes and the blanks that the form itself has in the column 備註."""
    station, begun = sheet.station, _begun(sheet, item)
    match item:
        case Item.APPROVAL:
            number = _facts(sheet, item, asked.ApprovalFacts).approval_number
            return [field("審定號碼：", number)]
        case Item.AVIATION:
            height_m = _facts(sheet, item, asked.AviationFacts).height_m
            labels = "距地平面高度超過六十公尺", "距地平面高度未超過六十公尺"
            return ["天線結構", *_either(labels, height_m, sheet.rules.checklist[item]["height_m"])]
        case Item.CLEARANCE:
            return [Tick("屬室內基地臺，本項免審驗。", begun and station.indoor)]
        case Item.PLACEMENT:
            facts = _facts(sheet, item, asked.PlacementFacts)
            power_w = None if facts.outdoor_coverage is False else facts.input_power_w
            sides = _either(
                ("大於二瓦特", "二瓦特以下"), power_w, sheet.rules.checklist[item]["power_w"]
            )
            return ["室外涵蓋基地臺天線輸入端射頻功率", run(sides[0], "　", sides[1])]
        case Item.EARTHING:
            certified = bool(_facts(sheet, item, asked.EarthingFacts).certificate)
            return [Tick("經電機技師出具檢測合格證明者，審驗時得免量測。", certified)]
        case Item.BACKUP:
            kinds = {
                "屬室內基地臺得免裝備用電源。": station.indoor and not sheet[item].proposal.applies,
                "偏遠地區設置於建築物上之基地臺。": station.remote_rooftop,
                "空地型鐵塔式基地臺。": station.ground_tower,
                "經本會指定為應具防救災功能之基地臺。": station.disaster_relief,
            }
            kinds["非屬上列型式之基地臺。"] = not any(kinds.values())
            known = begun and bool(sheet[item].history or not sheet[item].applies)
            return ["裝妥備用電源：", *(Tick(text, known and on) for text, on in kinds.items())]
        case Item.WIND:
            return [
                Tick("屬空地型鐵塔式基地臺。", begun and station.ground_tower),
                Tick("非屬空地型鐵塔式基地臺。", begun and not station.ground_tower),
            ]
    return []


def _either(labels: tuple[str, str], value: float | None, bound: float) -> list[Part]:
    above = None if value is None else value > bound
    return [Tick(labels[0], above is True), Tick(labels[1], above is False)]


def last_page(results: Results) -> Form:
    rows: list[list[Part]] = [
        [
            *wording.section_texts(results.sheet.rules, section),
            *results.section_columns(section),
            lines(
                "合格與否，按 §6 判定" if section is Section.GENERAL else None,
                *map(Entry, _section_remarks(results, section)),
            ),
        ]
        for section in Section
    ]
    verdict = results.sheet.judgement if results.official else None
    opinion = lines(*map(Entry, _opinion(results.sheet) if results.official else ()))
    headings = ["項別", "審驗項目及內容", "自評", "審驗結果", "備註"]
    parts: list[Part] = [
        Caption("四、審驗結果："),
        Grid((22, 72, 20, 21, 43), "cllll", [headings], rows),
        Fields([("公司章及負責人章：", "")], room_mm=14),
        Grid((22, 156), "cl", [], [[Cell("審驗意見", height_mm=42), opinion]]),
        *signatures(),
        run(
            *("判定：", Tick("合格", verdict is Verdict.PASS)),
            *("　　", Tick("不合格", verdict is Verdict.FAIL)),
        ),
    ]
    return Form("附表三", title(4), parts, size_pt=10, leading_em=1.4)


def _named(items: Iterable[Item]) -> str:
    """An item's own name may hold a 、."""
    return "；".join(str(item.label) for item in items)


def _section_remarks(results: Results, section: Section) -> Iterator[str]:
    """A tick in this row must not be taken to cover an item that was left out."""
    sheet = results.sheet
    items = [state.item for state in sheet.items if state.item.section is section]
    if left_out := [i for i in items if i not in sheet.scope.items and not sheet[i].applies]:
        yield "不在本次範圍" + ("。" if left_out == items else f"：{_named(left_out)}。")
    elif not sheet.section(section).applies and _begun(sheet, items[0]):
        yield "不適用。"
    if results.official and sheet.section(section).result is Verdict.CLARIFY:
        yield "待澄清。"
    if results.official and sheet.section(section).corrected:
        yield "已改善。"


def _opinion(sheet: StationSheet) -> Iterator[str]:
    """Facts alone: room is left for the inspector's own words."""
    if sheet.scope.purpose is not Purpose.FULL:
        yield f"本次範圍：{sheet.scope.purpose.label}。"
    if defects := [state.item for state in sheet.items if state.is_defect]:
        counts = sheet.defects
        yield f"主要缺點 {counts.major} 個，次要缺點 {counts.minor} 個：{_named(defects)}。"
    groups = {
        "屬 §6.2.1 之缺點": sheet.fatal,
        "已改善": [state.item for state in sheet.items if state.is_defect and state.corrected],
        "尚未改善": [item for item in sheet.uncorrected if item not in sheet.fatal],
        "待澄清": [item for item in sheet.unsettled if sheet[item].result],
        "尚未審驗": [item for item in sheet.unsettled if not sheet[item].result],
    }
    yield from (f"{label}：{_named(items)}。" for label, items in groups.items() if items)
    yield from (str(finding.message) for finding in sheet.findings)
    if sheet.judgement is Verdict.CLARIFY:
        yield "本批次尚未判定（§6.2）。" if sheet.lot_verdict else "審驗尚未完成，暫不判定。"
    elif sheet.lot_verdict is Verdict.FAIL:
        yield "本批次判定不合格（§6.2）。"
