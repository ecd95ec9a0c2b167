"""Finds each passage by its place among the forms' titles and labels, whatever it says."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from bsfield.i18n import Message, msg
from bsfield.importers.text import excerpt
from bsfield.importers.wording.documents import without_markup
from bsfield.importers.wording.stretch import Stretch
from bsfield.model.wording import Passage

LONGEST_PASSAGE = 1500
_TITLE = r"自評報告表\((\d)/\d\)|(功率密度測試位置示意圖)(?=.{0,20}申請人)"
_RESULTS = "(?:☐?符合☐?不符合(?:☐?待澄清)?)+"
_CLASS = r"(?<![A-Za-z(])[AB](?![A-Z:])"
_HEADINGS = "(?:項別)?(?:審驗|評估)項目及內容(?:審驗數據|自評|審驗結果|評估文件|備註|缺點等級){2,}"
_SLACK_PT, _NARROWEST_PT = 4, 60
_SEAL = "公司章及負責人章"
_NUMBER = r"(?<![\d.])(\d{1,2})[.、](?!\d)"
_SUBJECTS = {
    Passage.ADDRESS: "地址",
    Passage.EQUIPMENT: "廠牌",
    Passage.APPROVAL: "審定|標籤",
    Passage.AVIATION: "航空",
    Passage.CLEARANCE: "正前方",
    Passage.PLACEMENT: "輸入端",
    Passage.EARTHING: "接地",
    Passage.LIGHTNING: "避雷設施|避雷針",
    Passage.BACKUP: "備用電源",
    Passage.WIND: "耐風",
}
"""The general items in their order, each with a word that tells it if that order has changed."""
_BOXES = {
    Passage.CLEARANCE: (Passage.CLEARANCE_INDOOR, "室內"),
    Passage.EARTHING: (Passage.EARTHING_CERTIFIED, "技師|證明"),
    Passage.BACKUP: (Passage.BACKUP_INDOOR, "室內"),
}

_Finds = Iterator[tuple[Passage, Stretch] | Message]


@dataclass
class _Row:
    number: int | None
    text: Stretch
    remarks: Stretch


def find_passages(text: str) -> tuple[dict[Passage, str], list[Message]]:
    """With what the user should check."""
    whole = Stretch.of(without_markup(text))
    titles = list(re.finditer(_TITLE, whole.squeezed))
    ends = [*(title.start() for title in titles[1:]), len(whole.squeezed)]
    passages: dict[Passage, str] = {}
    warnings: dict[Message, None] = {}
    for title, end in zip(titles, ends, strict=False):
        read = _PAGES.get(title[1] or "sketch", lambda _page: iter(()))
        for found in read(whole[title.end() : end]):
            if isinstance(found, Message):
                warnings[found] = None
            elif (words := _usable(found[1])) and passages.setdefault(found[0], words) != words:
                twice = msg(
                    "{passage} is there twice, in different words. The first is taken.",
                    passage=found[0].label,
                )
                warnings[twice] = None
    return passages, [*warnings, *_cut_short(passages)]


def _usable(stretch: Stretch) -> str:
    """Where a table's columns have run into each other, nothing is better than a jumble."""
    jumbled = stretch.has(f"☐|待澄清|不符合$|符合不符合|缺點等級|{_SEAL}|_{{3}}|\ufffd")
    return "" if jumbled or len(stretch.squeezed) > LONGEST_PASSAGE else stretch.text


def _cut_short(passages: dict[Passage, str]) -> Iterator[Message]:
    unstopped = (Passage.EIRP_REMARK, Passage.DENSITY_REMARK, Passage.RESULT_REMARK)
    for passage, text in passages.items():
        if passage not in unstopped and not text.rstrip("）)」").endswith("。"):
            yield msg(
                "{passage} ends with no full stop, in “{end}”. Check that it is whole.",
                passage=passage.label,
                end=excerpt(text[-12:]),
            )


class _Table:
    """Read as what lies between the tick boxes of one row and those of the next.

    That is the row's remarks, and then the next row's text. Where a row breaks over two pages of
    a PDF, its cells come in pieces, and only their place on the page tells them apart.
    """

    def __init__(self, page: Stretch) -> None:
        body = page.after(_HEADINGS).without(f"(?:規定說明)?{_HEADINGS}|(?<=[。AB])規定說明")
        self.is_whole = body.has(_SEAL)
        body = body.before(_SEAL) or body
        self.first, *self.between = body.split(_RESULTS)
        self._boxes_at = 0
        if self.first and self.between and body.crosses_pages:
            boxes_at = body.indent(len(self.first.squeezed)) - _SLACK_PT
            lines = {self.first.indent(n) for n in range(len(self.first.squeezed))}
            stacked = {body.indent(n.start()) for n in re.finditer(_RESULTS, body.squeezed)}
            if max(lines) < boxes_at <= min(stacked) and boxes_at - min(lines) > _NARROWEST_PT:
                self._boxes_at = boxes_at

    def after_row(self, index: int, end: str = _CLASS) -> tuple[Stretch, Stretch]:
        """The row's remarks, which stop at `end`, and what follows in the columns on the left."""
        cell = self.between[index]
        if not self._boxes_at:
            return cell.before(end), cell.after(end)
        left, right = cell.sides(self._boxes_at)
        return right.without(_CLASS), left


def _box(remarks: Stretch, word: str) -> Stretch:
    """Told by a word, since a tick must never move to another sentence."""
    labels = remarks.split("☐|(?<=[。:])")
    fitting = [label for label in labels if label.has(word)]
    return fitting[0] if len(fitting) == 1 else remarks[:0]


def _declaration(table: _Table) -> tuple[Stretch, Stretch]:
    """The rest of the last row's text, if a page has ended within it, and the declaration."""
    following = table.after_row(-1)[1]
    if not table.is_whole:
        return following[:0], following[:0]
    rest = following.before("本公司") if table.between[-1].crosses_pages else following[:0]
    return rest, following[len(rest.squeezed) :]


def _first_page(page: Stretch) -> _Finds:
    if len((table := _Table(page)).between) == 1:
        remarks, (rest, declaration) = table.after_row(0)[0], _declaration(table)
        yield Passage.SATELLITE, table.first + rest
        yield Passage.SATELLITE_OUTSIDE, _box(remarks, "區[以之]?外")
        yield Passage.SATELLITE_INSIDE, _box(remarks, "區[以之]?內")
        yield Passage.DECLARATION, declaration


def _rows(table: _Table) -> list[_Row]:
    rows: list[_Row] = []
    text = table.first
    for index in range(len(table.between)):
        wanted = (rows[-1].number or 0) + 1 if rows else 1
        numbers = re.finditer(_NUMBER, text.squeezed)
        mark = next((n for n in numbers if not n.start() or int(n[1]) == wanted), None)
        if mark and rows:
            rows[-1].text += text[: mark.start()]
        number, start = (int(mark[1]), mark.end()) if mark else (None, 0)
        remarks, following = table.after_row(index)
        rows.append(_Row(number, text[start:], remarks))
        text = following
    if rows:
        rows[-1].text += _declaration(table)[0]
    return rows


def _match(rows: list[_Row]) -> dict[Passage, _Row]:
    """An item has the row of its number, unless its subject has plainly moved to another."""
    by_place = len(rows) == len(_SUBJECTS)
    numbered = {row.number or (n if by_place else None): row for n, row in enumerate(rows, 1)}
    own = {item: numbered[n] for n, item in enumerate(_SUBJECTS, 1) if n in numbered}
    matched = {item: row for item, row in own.items() if row.text.has(_SUBJECTS[item])}

    def free(row: _Row) -> bool:
        return all(row is not taken for taken in matched.values())

    for item, word in _SUBJECTS.items():
        moved = [row for row in rows if free(row) and row.text.has(word)]
        if item not in matched and len(moved) == 1:
            matched[item] = moved[0]
    in_order = all(own.get(item) is row for item, row in matched.items())
    return {item: row for item, row in own.items() if in_order and free(row)} | matched


def _second_page(page: Stretch) -> _Finds:
    table = _Table(page)
    rows = _rows(table)
    matched = _match(rows)
    for item, row in matched.items():
        yield item, row.text
        if item in _BOXES:
            yield _BOXES[item][0], _box(row.remarks, _BOXES[item][1])
    for row in rows:
        if row.text and all(row is not taken for taken in matched.values()):
            yield msg(
                "Page (2/4) has an item that bsfield does not know, and will not print: “{text}”",
                text=excerpt(row.text.text),
            )
    if rows:
        yield Passage.GENERAL_DECLARATION, _declaration(table)[1]


def _third_page(page: Stretch) -> _Finds:
    if len((table := _Table(page)).between) == 3:
        yield Passage.EIRP_REMARK, table.between[0].before(_CLASS)
        yield Passage.DENSITY_REMARK, table.between[1].before(_CLASS)
        yield Passage.EMISSIONS_LIMIT, table.between[1].after("☐?混附發射區域之不必要發射")


def _last_page(page: Stretch) -> _Finds:
    if len((table := _Table(page)).between) == 3:
        ends = ("(?=一般審驗)", "(?=射頻審驗)", "$")
        remarks, (second, third, rest) = zip(*map(table.after_row, range(3), ends), strict=True)
        yield Passage.RESULT_SATELLITE, table.first.after("防護評估") + second.before("一般審驗")
        yield Passage.RESULT_GENERAL, second.after("一般審驗") + third.before("射頻審驗")
        # The remark's cell may span all three rows.
        yield Passage.RESULT_REMARK, remarks[1] or remarks[0] or remarks[2]
        yield Passage.RESULT_RF, third.after("射頻審驗") + rest


def _sketch(page: Stretch) -> _Finds:
    yield Passage.SKETCH, page.after("基地臺地址:?_*").before("測試位置上視圖:")


_PAGES: dict[str, Callable[[Stretch], _Finds]] = {
    "1": _first_page,
    "2": _second_page,
    "3": _third_page,
    "4": _last_page,
    "sketch": _sketch,
}
