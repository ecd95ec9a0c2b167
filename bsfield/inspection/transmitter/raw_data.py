"""What the records of EIRP and of unwanted emissions share."""

import hashlib
from dataclasses import replace
from typing import TypeVar

from bsfield.i18n import msg
from bsfield.model.eirp import EirpResult
from bsfield.model.emissions import EmissionsResult
from bsfield.model.findings import Code
from bsfield.model.site import Carrier
from bsfield.model.verdict import verdict_over
from bsfield.store.job import Job, Kind
from bsfield.store.journal import Record

R = TypeVar("R", EirpResult, EmissionsResult)
T = TypeVar("T")


def raw_record(job: Job, kind: Kind[T], site_id: str, value: T) -> Record:
    """Its subject is its content, so that raw traces never supersede or contradict each other."""
    record = job.record(kind, site_id, "", value)
    content = hashlib.sha256(record.body.encode("utf-8") + record.data).hexdigest()
    return replace(record, subject=content[:16])


def as_it_stands(result: R, then: Carrier, now: Carrier) -> R:
    """A result does not vouch for a carrier whose description has changed since."""
    if (then.technology, then.interval) == (now.technology, now.interval):
        return result
    text = msg("Carrier {name} was changed in the site after this. Do it again.", name=now.name)
    findings = (Code.CARRIER_CHANGED.found(text), *result.findings)
    return replace(result, verdict=verdict_over([result.verdict], findings), findings=findings)
