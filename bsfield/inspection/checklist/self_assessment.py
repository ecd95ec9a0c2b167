"""自評: what the applicant says of an item, as far as their own records support it."""

from dataclasses import dataclass

from bsfield.inspection.checklist.station_sheet import ItemState
from bsfield.model.checklist import SelfAssessment
from bsfield.model.role import Role
from bsfield.model.verdict import Verdict, verdict_over, worst


@dataclass(frozen=True)
class Assessed:
    verdict: Verdict | None
    """`CLARIFY` and None tick no box."""
    own: ItemState | None = None
    """What the applicant's records show."""
    note: str = ""
    unsupported: bool = False
    """A pass is claimed, and no fact or measurement shows it."""
    copied: bool = False
    """The inspector took it from the applicant's paper, where its support is."""


def supported(own: ItemState) -> Verdict | None:
    """The facts or the measurement need no decision, and no decision is better than they are."""
    shown = own.proposal.verdict
    decided = None if own.corrected or own.result is Verdict.PASS else own.result
    found = [verdict for verdict in (shown, decided) if verdict]
    return verdict_over(found, own.findings) if found else None


def assessed(state: ItemState, own: ItemState | None) -> Assessed:
    """`state` is the reader's. It is also `own` where the reader is the applicant."""
    entries = [e for e in state.history if e.current and isinstance(e.value, SelfAssessment)]
    said = [e.value for e in entries if isinstance(e.value, SelfAssessment)]
    word = max(said, key=lambda one: one.verdict.severity, default=None)
    found = supported(own) if own else None
    note = (word.note if word else "") or (own.note if own and own is not state else "")
    if word is None and own is None:
        return Assessed(None)
    if found:
        return Assessed(worst([found, word.verdict if word else found]), own, note)
    if word and own is not state and all(e.role is Role.INSPECTOR for e in entries):
        return Assessed(word.verdict, own, note, copied=True)
    if word and word.verdict is Verdict.FAIL:
        return Assessed(Verdict.FAIL, own, note)
    claimed = word is not None or (own is not None and own.result is Verdict.PASS)
    return Assessed(None, own, note, unsupported=claimed and (own or state).applies)
