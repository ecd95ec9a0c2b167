"""附表三, page (2/4): the general items."""

from bsfield.model import facts as asked
from bsfield.model.checklist import Item, Section
from bsfield.model.wording import Passage
from bsfield.reports.forms.parts import (
    Caption,
    Form,
    Grid,
    Part,
    Tick,
    field,
    lines,
    run,
)
from bsfield.reports.forms.result_columns import Results
from bsfield.reports.forms.station import declaration, facts_of, in_hand, title


def second_page(results: Results) -> Form:
    sheet = results.sheet
    rows: list[list[Part]] = [
        [
            f"{state.item.number}. {results.passages[Passage(state.item)]}",
            *results.columns(state.item),
            lines(*_printed_remarks(results, state.item), *results.remarks(state.item)),
            str(state.defect_class),
        ]
        for state in sheet.items
        if state.item.section is Section.GENERAL
    ]
    headings = ["審驗項目及內容", "自評", "審驗結果", "備註", "缺點等級"]
    parts: list[Part] = [
        Caption("二、大型基地臺之一般審驗：(A：主要缺點　B：次要缺點)"),
        Grid((77, 16.5, 16.5, 59, 9), "llllc", [headings], rows, last_rows=2),
        declaration(results, Passage.GENERAL_DECLARATION),
    ]
    return Form("附表三", title(2), parts, size_pt=8.5, leading_em=0.8, smallest_pt=8)


def _printed_remarks(results: Results, item: Item) -> list[Part]:
    """The tick boxes and the blanks that the form itself has in the column 備註."""
    sheet, passages = results.sheet, results.passages
    station, begun = sheet.station, in_hand(results, item)
    match item:
        case Item.APPROVAL:
            number = facts_of(sheet, item, asked.ApprovalFacts).approval_number
            return [field("審定號碼：", number)]
        case Item.AVIATION:
            height_m = facts_of(sheet, item, asked.AviationFacts).height_m
            labels = "距地平面高度超過六十公尺", "距地平面高度未超過六十公尺"
            return ["天線結構", *_either(labels, height_m, sheet.rules.checklist[item]["height_m"])]
        case Item.CLEARANCE:
            return [Tick(passages[Passage.CLEARANCE_INDOOR], begun and station.indoor)]
        case Item.PLACEMENT:
            facts = facts_of(sheet, item, asked.PlacementFacts)
            power_w = None if facts.outdoor_coverage is False else facts.input_power_w
            sides = _either(
                ("大於二瓦特", "二瓦特以下"), power_w, sheet.rules.checklist[item]["power_w"]
            )
            return ["室外涵蓋基地臺天線輸入端射頻功率", run(sides[0], "　", sides[1])]
        case Item.EARTHING:
            certified = bool(facts_of(sheet, item, asked.EarthingFacts).certificate)
            return [Tick(passages[Passage.EARTHING_CERTIFIED], certified)]
        case Item.BACKUP:
            kinds = {
                passages[Passage.BACKUP_INDOOR]: station.indoor
                and not sheet[item].proposal.applies,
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
