"""A test of unwanted emissions (§5.2.3, §5.2.4), and what it found."""

from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from typing import Literal

from bsfield.i18n import Message, msg
from bsfield.model.base import Description
from bsfield.model.checklist import Attachment
from bsfield.model.findings import Finding
from bsfield.model.hookup import Hookup
from bsfield.model.site import Carrier
from bsfield.model.verdict import Judged, Verdict
from bsfield.rf.trace import Floats


class Domain(StrEnum):
    MASK = "mask"
    """帶外輻射發射限制 for LTE, and 操作頻帶之不必要發射 for NR."""
    SPURIOUS = "spurious"
    """混附發射區域之不必要發射"""

    @property
    def label(self) -> Message:
        return {"mask": msg("Operating-band mask"), "spurious": msg("Spurious emissions")}[self]


class EmissionsTest(Description):
    domain: Domain
    hookup: Hookup
    category: Literal["A", "B"] = "A"
    beside: tuple[str, ...] = ()
    """The carriers that leave the same port, side by side with the one under test."""


class Obstacle(StrEnum):
    """Why a range was not tested."""

    NOT_COVERED = "not_covered"
    OUT_OF_REACH = "out_of_reach"
    WIDE_RBW = "wide_rbw"
    NO_LOSS = "no_loss"
    UNSUITABLE = "unsuitable"
    OVERLOAD = "overload"
    NOISE = "noise"
    TOO_CLOSE = "too_close"
    NOT_REPEATED = "not_repeated"

    @property
    def label(self) -> Message:
        return {
            "not_covered": msg("no trace covers it"),
            "out_of_reach": msg("the analyser cannot reach it"),
            "wide_rbw": msg("the RBW is wider than the measurement bandwidth"),
            "no_loss": msg("the cable's table does not cover it"),
            "unsuitable": msg("the trace's settings can read low"),
            "overload": msg("the analyser was overloaded"),
            "noise": msg("the noise floor is too near the limit, or above it"),
            "too_close": msg("the trace's detector or spacing leaves it too close to call"),
            "not_repeated": msg("an excess went away with more attenuation"),
        }[self]


@dataclass(frozen=True)
class Untested:
    low_hz: float
    high_hz: float
    obstacle: Obstacle


@dataclass(frozen=True)
class Margin:
    frequency_hz: float
    level_dbm: float
    limit_dbm: float
    bandwidth_hz: float

    @property
    def margin_db(self) -> float:
        """Negative above the limit."""
        return self.limit_dbm - self.level_dbm


@dataclass(frozen=True, eq=False)
class SegmentResult:
    """One row of the limits, on one side of the carrier. The three arrays have the same length."""

    low_hz: float
    high_hz: float
    bandwidth_hz: float
    """The measurement bandwidth."""
    frequencies_hz: Floats
    levels_dbm: Floats
    """At the radio's port, in that bandwidth, thinned with its peaks kept. NaN with no reading."""
    limits_dbm: Floats
    worst: Margin | None
    """Of what was tested."""
    verdict: Verdict


@dataclass(frozen=True, kw_only=True)
class EmissionsResult(Judged):
    domain: Domain
    clause: str
    standard: str
    """Whose limits these are. To be printed wherever the verdict is."""
    band: str
    segments: tuple[SegmentResult, ...]
    """In ascending frequency."""
    untested: tuple[Untested, ...]
    carrier_dbm: float | None
    """As measured at the port."""
    tolerance_db: float
    verdict: Verdict
    findings: tuple[Finding, ...]
    simulated: bool = False

    @property
    def worst(self) -> Margin | None:
        margins = (segment.worst for segment in self.segments if segment.worst)
        return min(margins, key=lambda margin: margin.margin_db, default=None)


@dataclass(frozen=True)
class ReportedEmissions:
    """The result of a test by other means, which stands on its attached report."""

    carrier: Carrier
    domain: Domain
    verdict: Verdict
    report: Attachment
    on: date
    """The day of the test."""
    note: str = ""
