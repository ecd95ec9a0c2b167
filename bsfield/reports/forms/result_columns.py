"""The columns 自評 and 審驗結果, and the remarks beside them."""

from collections.abc import Iterator
from dataclasses import dataclass

from bsfield.inspection.checklist.station_sheet import ItemState, StationSheet
from bsfield.model.checklist import Item, Section
from bsfield.model.role import Role
from bsfield.model.verdict import Verdict, worst
from bsfield.reports.forms.parts import Entry, Lines, Tick
from bsfield.rules.checklist.item_result import combined

WORDS = {Verdict.PASS: "符合", Verdict.FAIL: "不符合", Verdict.CLARIFY: "待澄清"}
TWO_WAYS = (Verdict.PASS, Verdict.FAIL)


def ticks(result: Verdict | None, choices: tuple[Verdict, ...] = tuple(WORDS)) -> Lines:
    return Lines([Tick(WORDS[choice], result is choice) for choice in choices])


@dataclass(frozen=True)
class Results:
    sheet: StationSheet
    role: Role

    @property
    def official(self) -> bool:
        return self.role is Role.INSPECTOR

    def own(self, item: Item) -> Verdict | None:
        """自評. On the applicant's own paper, it is no better than what their job found."""
        state = self.sheet[item]
        said = state.self_assessment.verdict if state.self_assessment else None
        if self.official:
            return said
        found = Verdict.PASS if state.corrected else state.result
        known = [verdict for verdict in (said, found) if verdict]
        return worst(known) if known else None

    def columns(self, item: Item) -> tuple[Lines, Lines]:
        found = self.sheet[item].result if self.official else None
        return ticks(self.own(item), TWO_WAYS), ticks(found)

    def section_columns(self, section: Section) -> tuple[Lines, Lines]:
        items = (s.item for s in self.sheet.items if s.item.section is section and s.applies)
        found = self.sheet.section(section).result if self.official else None
        return ticks(combined(map(self.own, items)), TWO_WAYS), ticks(found, TWO_WAYS)

    def remarks(self, item: Item) -> list[Entry]:
        state = self.sheet[item]
        texts = [state.self_assessment.note] if state.self_assessment else []
        texts = [f"自評：{text}" for text in texts if text]
        if not self.official and self.own(item) is Verdict.CLARIFY:
            texts.append("尚待澄清，故未勾選自評。")
        return [Entry(text) for text in (*_remarks(state), *texts) if text]


def _remarks(state: ItemState) -> Iterator[str]:
    proposal = state.proposal
    # The reason is printed only where it is the reason for what is ticked.
    if not state.item.measured and state.result and state.result is proposal.verdict:
        yield str(proposal.reason)
    yield state.note
    yield from (str(finding.message) for finding in state.findings)
    if state.fatal:
        yield "屬 §6.2.1 之缺點。"
    if state.corrected:
        yield "已改善（§6.2.2）。"
    elif state.correction_failed:
        yield "改善後複驗仍不符合。"
