"""Enter facts, results, corrections and attachments on a station's 附表三."""

import hashlib
from dataclasses import replace
from pathlib import Path

from bsfield.errors import InputError
from bsfield.i18n import msg
from bsfield.importers.size_limits import MEGABYTE
from bsfield.importers.text import empty, read_bytes
from bsfield.inspection.checklist.station_sheet import ItemState, StationSheet
from bsfield.inspection.checklist.verdict import station_named, station_sheet
from bsfield.model.checklist import (
    Attachment,
    Correction,
    Decision,
    Item,
    Scope,
    SelfAssessment,
)
from bsfield.model.facts import Facts
from bsfield.model.verdict import Verdict
from bsfield.rules.checklist.item_result import objection
from bsfield.store.job import DamagedRecordError, Job
from bsfield.store.kinds import checklist as kinds

LARGEST_ATTACHMENT_BYTES = 50 * MEGABYTE


def set_scope(job: Job, site_id: str, scope: Scope) -> None:
    if ({e.value for e in job.current(kinds.SCOPE, job.site(site_id).id)} or {Scope()}) != {scope}:
        job.add(kinds.SCOPE, site_id, "", scope)


class Checklist:
    """One station of a job. Whatever is entered is kept, and later entries supersede it."""

    def __init__(self, job: Job, site_id: str, station_id: str) -> None:
        self.job, self.site_id = job, site_id
        self.station_id = station_named(job.site(site_id), station_id).id

    def sheet(self) -> StationSheet:
        return station_sheet(self.job, self.site_id, self.station_id)

    def _place(self, item: Item) -> tuple[str, str]:
        return self.site_id, kinds.subject_of(self.station_id, item)

    def state_facts(self, item: Item, facts: Facts) -> None:
        kind = kinds.FACTS_OF[item]
        if [e.value for e in self.job.current(kind, self.site_id, self.station_id)] != [facts]:
            self.job.add(kind, self.site_id, self.station_id, facts)

    def self_assess(self, item: Item, verdict: Verdict, note: str = "") -> None:
        if verdict is Verdict.CLARIFY:
            raise InputError(msg("An applicant's self-assessment is pass or fail."))
        assessment, place = SelfAssessment(verdict, note.strip()), self._place(item)
        if [e.value for e in self.job.current(kinds.SELF_ASSESSMENT, *place)] != [assessment]:
            self.job.add(kinds.SELF_ASSESSMENT, *place, assessment)

    def decide(
        self, item: Item, verdict: Verdict | None, note: str = "", inspector: str = ""
    ) -> None:
        """None takes back what was decided, and the corrections with it."""
        state = self.sheet()[item]
        if (
            verdict
            and not state.proposal.applies
            and (verdict is Verdict.PASS or not item.measured)
        ):
            raise InputError(
                msg(
                    "{item} is skipped: {reason} If that is wrong, correct the facts or the site.",
                    item=item.label,
                    reason=state.proposal.reason,
                )
            )
        if verdict not in (None, Verdict.FAIL) and (state.corrected or state.correction_failed):
            raise InputError(
                msg(
                    "A defect counts even after its correction (§6.2.2). "
                    "If there never was one, take the decision back first."
                )
            )
        if verdict is Verdict.FAIL and state.corrected:
            raise InputError(
                msg("It has been corrected. If the defect is back, record a failed correction.")
            )
        corrections = tuple(e.id for e in state.history if isinstance(e.value, Correction))
        decision = Decision(
            verdict,
            note.strip(),
            inspector.strip(),
            state.proposal.verdict,
            () if verdict else corrections,
        )
        # A measurement that was only incomplete needs no explaining.
        earlier = state.result if state.decision or state.findings or state.corrected else None
        if reason := objection(item, decision, earlier):
            raise InputError(reason)
        self.job.add(kinds.DECISION, *self._place(item), decision)

    def accept_proposals(self, inspector: str = "") -> tuple[Item, ...]:
        """Decide as proposed on each item that has a pass or a fail proposed, and no result."""
        waiting = [state for state in self.sheet().items if state.awaits_decision]
        records = []
        for state in waiting:
            verdict = state.proposal.verdict
            decision = Decision(verdict, "", inspector.strip(), verdict)
            records.append(self.job.successor(kinds.DECISION, *self._place(state.item), decision))
        self.job.journal.append(records)
        return tuple(state.item for state in waiting)

    def correct(self, item: Item, *, made_good: bool, note: str, inspector: str = "") -> None:
        """The result of looking again after the applicant's correction. The defect still counts."""
        _require_correctable(self.sheet()[item], made_good=made_good)
        if not note.strip():
            raise InputError(msg("Add a note that says what the applicant changed."))
        correction = Correction(made_good, note.strip(), inspector.strip())
        self.job.add(kinds.CORRECTION, *self._place(item), correction)

    def attach(self, item: Item, path: Path, note: str = "") -> Attachment:
        data = read_bytes(path, LARGEST_ATTACHMENT_BYTES)
        if not data:
            raise empty(path.name)
        sha256 = hashlib.sha256(data).hexdigest()
        attachment = Attachment(path.name, len(data), sha256, note.strip())
        site_id, subject = self._place(item)
        records = [self.job.successor(kinds.ATTACHMENT, site_id, f"{subject}/{sha256}", attachment)]
        if self.job.journal.last_on(sha256) is None:
            records.insert(0, self.job.record(kinds.CONTENT, "", sha256, kinds.Content(data)))
        self.job.journal.append(records)
        return attachment

    def attachment_named(self, item: Item, name: str) -> Attachment:
        """By its file's name, or by the first digits of its SHA-256."""
        attached = self.sheet()[item].attachments
        named = [a for a in attached if a.name == name or (name and a.sha256.startswith(name))]
        if len(named) != 1:
            raise InputError(
                msg(
                    "Name one attachment, or give its digits. There are: {names}.",
                    names=", ".join(f"{a.name} ({a.sha256[:8]})" for a in attached) or "—",
                )
            )
        return named[0]

    def detach(self, item: Item, attachment: Attachment) -> None:
        """It leaves the form, and stays in the job."""
        site_id, subject = self._place(item)
        withdrawn = replace(attachment, withdrawn=True)
        self.job.add(kinds.ATTACHMENT, site_id, f"{subject}/{attachment.sha256}", withdrawn)


def _require_correctable(state: ItemState, *, made_good: bool) -> None:
    item = state.item
    if not state.has_failed:
        raise InputError(
            msg("{item} has not failed, so there is nothing to correct.", item=item.label)
        )
    if state.fatal:
        raise InputError(
            msg("A defect of §6.2.1 cannot be corrected in this lot. It needs a new application.")
        )
    if made_good and item.measured and state.proposal.verdict is not Verdict.PASS:
        raise InputError(
            msg(
                "{item} is corrected only once a new measurement passes. Measure it.",
                item=item.label,
            )
        )


def attachment_data(job: Job, attachment: Attachment) -> bytes:
    for entry in job.entries(kinds.CONTENT, subject=attachment.sha256):
        if hashlib.sha256(entry.value.data).hexdigest() == attachment.sha256:
            return entry.value.data
    raise DamagedRecordError(
        msg(
            "The attachment {name} is missing from {path}, or is damaged. Use a copy of the job.",
            name=attachment.name,
            path=job.path,
        )
    )


def last_inspector(job: Job) -> str:
    decisions = [entry.value for entry in job.entries(kinds.DECISION)]
    return next((one.inspector for one in reversed(decisions) if one.inspector), "")
