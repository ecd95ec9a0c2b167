"""Does a passage of the forms state the figures that its item is judged by?"""

import re
import unicodedata

from bsfield.model.wording import Passage, Wording
from bsfield.rules.rule_set import RuleSet

_DIGITS = "零一二三四五六七八九"
_NUMBERED_POINT = re.compile(r"(?m)^(?:\(\d+\)|\d+[.、](?!\d))")


def _in_chinese(number: int) -> str:
    """Below a hundred."""
    tens, ones = divmod(number, 10)
    return (_DIGITS[tens] * (tens > 1) + "十") * bool(tens) + _DIGITS[ones] * bool(ones)


def _states(text: str, figure: float) -> bool:
    text = _NUMBERED_POINT.sub("", unicodedata.normalize("NFKC", text).replace("兩", "二"))
    if figure in map(float, re.findall(r"\d+(?:\.\d+)?", re.sub(r"(?<=\d),(?=\d{3})", "", text))):
        return True
    numerals = re.findall(f"[{_DIGITS}十百千]+", text)
    return figure in range(1, 100) and _in_chinese(int(figure)) in numerals


def unstated_figures(rules: RuleSet, wording: Wording, passage: Passage) -> list[float]:
    """A later text may have changed a limit, while the job is still judged by the earlier one."""
    text = wording.get(passage)
    # The form's item on aviation marking leaves its height to the column 備註.
    if not text or passage is Passage.AVIATION or passage not in rules.checklist:
        return []
    figures = (v for v in rules.checklist[passage].values() if isinstance(v, int | float))
    return [figure for figure in figures if not _states(text, figure)]
