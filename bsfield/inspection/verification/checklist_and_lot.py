"""What `verify` checks of the checklist and the lot."""

from collections.abc import Iterator

from bsfield.i18n import Message, msg
from bsfield.inspection.checklist.entries import attachment_data
from bsfield.inspection.checklist.verdict import site_sheets
from bsfield.inspection.lot.verdict import lot_state
from bsfield.model.findings import Code
from bsfield.model.lot import Outcome
from bsfield.rules.sampling import draw_sample, judge_counts, sampling_plan
from bsfield.store.job import DamagedRecordError, Job
from bsfield.store.kinds import checklist as kinds
from bsfield.store.kinds.lot import CLOSING, DRAW, LOT


def checklist_problems(job: Job) -> Iterator[Message]:
    """No item's result is stored, so it is enough that each can be worked out from its entries."""
    entered = [kind.name for kind in kinds.FACTS_OF.values()]
    entered += [kinds.SELF_ASSESSMENT.name, kinds.DECISION.name, kinds.CORRECTION.name]
    for site_id in {row.record.site for row in job.journal.rows(entered)}:
        site_sheets(job, site_id)
    for attachment in {e.value.sha256: e.value for e in job.entries(kinds.ATTACHMENT)}.values():
        try:
            attachment_data(job, attachment)
        except DamagedRecordError as error:
            yield from error.messages


def lot_problems(job: Job) -> Iterator[Message]:
    for draw in (entry.value for entry in job.entries(DRAW)):
        lot = job.description(LOT, draw.lot_id)
        sample = sampling_plan(job.rules, len(lot.stations), lot.level).sample
        if draw.numbers != draw_sample((s.number for s in lot.stations), sample, draw.seed):
            yield msg("The sample does not follow from its seed.")
    for closing in (entry.value for entry in job.entries(CLOSING)):
        lot = job.description(LOT, closing.lot_id)
        plan = sampling_plan(job.rules, len(lot.stations), lot.level)
        outcome = judge_counts(plan, closing.defects, fatal=closing.fatal)
        if outcome is Outcome.GAP and closing.correction_failed:
            outcome = Outcome.FAIL
        if outcome is not closing.outcome:
            yield msg("The lot's verdict does not follow from its counts of defects.")
    last = job.latest(CLOSING)
    if last and not last.value.other_jobs:
        findings = lot_state(job).findings
        yield from (one.message for one in findings if one.code == Code.CHANGED_SINCE_CLOSING)
