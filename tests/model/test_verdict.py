import pytest

from bsfield.i18n import Language
from bsfield.model.verdict import Verdict, worst


@pytest.mark.parametrize(
    ("verdicts", "overall"),
    [
        ("pass pass", "pass"),
        ("pass clarify pass", "clarify"),
        ("clarify fail pass", "fail"),
        ("", "clarify"),
    ],
)
def test_only_passes_and_at_least_one_make_a_pass(verdicts, overall):
    assert worst(map(Verdict, verdicts.split())) == overall


def test_labels_are_the_regulations_words():
    assert {verdict: verdict.label.render(Language.ZH_TW) for verdict in Verdict} == {
        "pass": "符合",
        "fail": "不符合",
        "clarify": "待澄清",
    }
