"""What the records of EIRP and of unwanted emissions share."""

from dataclasses import dataclass, replace
from datetime import date
from typing import TypeVar

from bsfield.i18n import Message, msg
from bsfield.model.eirp import EirpResult
from bsfield.model.emissions import EmissionsResult
from bsfield.model.site import Carrier
from bsfield.model.verdict import Finding, Verdict, worst
from bsfield.rf.trace import Trace
from bsfield.store.job import Kind
from bsfield.survey.carrier_power import Sweeps

R = TypeVar("R", EirpResult, EmissionsResult)


@dataclass(frozen=True)
class SavedTraces:
    on: date
    """The day for which the kit was checked."""
    traces: tuple[Trace, ...]
    warnings: tuple[Message, ...] = ()


SWEEPS = Kind("transmitter_sweeps", Sweeps)
SAVED_TRACES = Kind("transmitter_traces", SavedTraces)


def as_it_stands(result: R, then: Carrier, now: Carrier) -> R:
    """A result does not vouch for a carrier whose description has changed since."""
    if (then.technology, then.interval) == (now.technology, now.interval):
        return result
    text = msg("Carrier {name} was changed in the site after this. Do it again.", name=now.name)
    return replace(
        result,
        verdict=worst([result.verdict, Verdict.CLARIFY]),
        findings=(Finding("carrier_changed", text, blocks_pass=True), *result.findings),
    )
