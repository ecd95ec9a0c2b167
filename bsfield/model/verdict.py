"""The three results of §6.1, and the one step from findings to a verdict."""

from collections.abc import Iterable, Iterator
from enum import StrEnum

from bsfield.i18n import Message, msg
from bsfield.model.findings import Code, Finding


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


def verdict_of(
    findings: Iterable[Finding], *, failed: bool = False, complete: bool = True
) -> Verdict:
    """A failure stands, whatever is in doubt. A pass needs all the work done, and no doubt."""
    if failed:
        return Verdict.FAIL
    doubted = any(finding.blocks_pass for finding in findings)
    return Verdict.PASS if complete and not doubted else Verdict.CLARIFY


def verdict_over(parts: Iterable[Verdict], findings: Iterable[Finding]) -> Verdict:
    """Of a whole that has findings of its own."""
    least = worst(parts)
    return verdict_of(findings, failed=least is Verdict.FAIL, complete=least is Verdict.PASS)


def in_order(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    """Each once, and those that block a pass first."""
    return tuple(sorted(dict.fromkeys(findings), key=lambda finding: not finding.blocks_pass))


class Judged:
    """What a point's result, an EIRP and a test of emissions have in common."""

    verdict: Verdict
    findings: tuple[Finding, ...]
    simulated: bool

    @property
    def on_tolerance(self) -> bool:
        return self.verdict is Verdict.PASS and self.has(Code.TOLERANCE)

    def has(self, code: str) -> bool:
        return any(finding.code == code for finding in self.findings)


def judged_otherwise(then: Verdict, now: Verdict) -> Iterator[Finding]:
    if then is not now:
        text = msg(
            "An earlier bsfield recorded this as “{then}”. On the same figures, it is now “{now}”.",
            then=then.label,
            now=now.label,
        )
        yield Code.JUDGED_OTHERWISE.found(text)
