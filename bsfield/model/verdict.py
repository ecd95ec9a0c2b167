"""The three results of §6.1, and the findings that stand between a figure and a pass."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum

from bsfield.i18n import Message, msg


class Verdict(StrEnum):
    PASS = "pass"
    FAIL = "fail"
    CLARIFY = "clarify"

    @property
    def label(self) -> Message:
        return {"pass": msg("Pass"), "fail": msg("Fail"), "clarify": msg("Clarify")}[self]

    @property
    def severity(self) -> int:
        return ("pass", "clarify", "fail").index(self)


def worst(verdicts: Iterable[Verdict]) -> Verdict:
    """Nothing measured is no pass."""
    return max(verdicts, key=lambda verdict: verdict.severity, default=Verdict.CLARIFY)


@dataclass(frozen=True)
class Finding:
    code: str
    """Stable, for scripts. The message's wording may change."""
    message: Message
    blocks_pass: bool = False


class Judged:
    """What a point's result, an EIRP and a test of emissions have in common."""

    verdict: Verdict
    findings: tuple[Finding, ...]
    simulated: bool

    @property
    def on_tolerance(self) -> bool:
        return self.verdict is Verdict.PASS and self.has("tolerance")

    def has(self, code: str) -> bool:
        return any(finding.code == code for finding in self.findings)
