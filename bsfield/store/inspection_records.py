"""How the checklist and the lot lie in a job.

An item's records have the subject "station/item"; its facts have the station's id alone.
"""

from dataclasses import dataclass

from bsfield.model.checklist import (
    Attachment,
    Correction,
    Decision,
    Defects,
    Item,
    Scope,
    SelfAssessment,
)
from bsfield.model.facts import FACTS
from bsfield.model.lot import Application, Draw, Lot, Outcome
from bsfield.store.job import Kind


@dataclass(frozen=True)
class Content:
    """An attached file, under its SHA-256. It lies apart so that listing reads no photo."""

    data: bytes


@dataclass(frozen=True)
class Closing:
    """The verdict on a lot, as it went into the applicant's history."""

    lot_id: str
    outcome: Outcome
    defects: Defects
    fatal: bool
    correction_failed: bool
    simulated: bool
    other_jobs: tuple[tuple[str, str], ...] = ()
    """The name and the head of each other job that it rests on."""


FACTS_OF = {item: Kind(f"facts_{item}", facts) for item, facts in FACTS.items()}
SELF_ASSESSMENT = Kind("self_assessment", SelfAssessment)
DECISION = Kind("decision", Decision)
CORRECTION = Kind("correction", Correction)
ATTACHMENT = Kind("attachment", Attachment)
CONTENT = Kind("attachment_content", Content)
SCOPE = Kind("scope", Scope)

APPLICATION = Kind("application", Application)
LOT = Kind("lot", Lot)
DRAW = Kind("draw", Draw)
CLOSING = Kind("lot_closing", Closing)


def subject_of(station_id: str, item: Item) -> str:
    return f"{station_id}/{item}"
