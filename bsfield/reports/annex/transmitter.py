"""The working of each carrier's EIRP, and its emissions under their mask."""

from collections.abc import Iterator, Sequence

import numpy as np

from bsfield.i18n import _
from bsfield.model.eirp import OverAir
from bsfield.model.emissions import Domain, EmissionsResult, SegmentResult
from bsfield.reports.blocks import Block, Facts, Heading, Notes, Paragraph, Table, notes
from bsfield.reports.drawing import BLUE, RED, Drawing
from bsfield.reports.figures import NOT_KNOWN, decibels
from bsfield.reports.levels import eirp_text, judged_text, level_text, margin_text, result_text
from bsfield.reports.plots import Panel, Series, Shade, chart
from bsfield.rf.units import format_mhz
from bsfield.store.eirp import CarrierEirp, StationEirp
from bsfield.store.emissions import CarrierEmissions, StationEmissions


def eirp_blocks(eirp: StationEirp) -> Iterator[Block]:
    for one in eirp.carriers:
        result = one.result
        yield Heading(f"EIRP · {one.carrier.name}: {result_text(result)}")
        rows = [(str(term.label), decibels(term.value_db), term.unit) for term in result.terms]
        rows.append((_("EIRP of the whole carrier"), eirp_text(result), "dBm"))
        judged = _("Judged against {limit} dBm", limit=f"{result.allowed_dbm:g}")
        if result.judged_dbm != result.eirp_dbm:
            judged = _("In 5 MHz, judged against {limit} dBm", limit=f"{result.allowed_dbm:g}")
        rows.append((judged, judged_text(result), "dBm"))
        yield Table([" · ".join(_eirp_facts(one)), _("Value"), _("Unit")], rows, "lrc")
        yield from notes(result.findings)
        if one.note:
            yield Paragraph(one.note)


def _eirp_facts(one: CarrierEirp) -> Iterator[str]:
    yield f"{one.result.method.label} {one.result.method.clause}"
    yield f"{one.at:%Y-%m-%d %H:%M}"
    if isinstance(one.stated, OverAir):
        yield _("{distance} m away", distance=f"{one.stated.distance_m:g}")
    if one.result.occupied_hz:
        yield _("{width} MHz occupied", width=format_mhz(one.result.occupied_hz))


def emission_blocks(emissions: StationEmissions) -> Iterator[Block]:
    for test in emissions.carriers:
        result = test.result
        yield Heading(f"{result.domain.label} · {test.carrier.name}: {result_text(result)}")
        yield Facts(list(_emission_facts(test)))
        if segments := [s for s in result.segments if s.frequencies_hz.size]:
            yield _mask_chart(test, segments)
        yield _segments(result)
        untested = [
            _(
                "{span} MHz was not tested: {reason}.",
                span=_span(part.low_hz, part.high_hz),
                reason=part.obstacle.label,
            )
            for part in result.untested
        ]
        if untested:
            yield Notes([(text, True) for text in untested])
        yield from notes(result.findings)


def _emission_facts(test: CarrierEmissions) -> Iterator[tuple[str, str]]:
    result = test.result
    yield _("Limits"), f"{result.standard} · {result.band} · {result.clause}"
    source = _("live analyser") if test.live else _("saved traces")
    attenuator = _("attenuator {loss} dB", loss=f"{test.test.hookup.attenuator_db:g}")
    yield _("Measurement"), f"{test.at:%Y-%m-%d %H:%M} · {source} · {attenuator}"
    if result.carrier_dbm is not None:
        yield _("Carrier"), f"{decibels(result.carrier_dbm)} dBm"
    if test.note:
        yield _("Note"), test.note


def _span(low_hz: float, high_hz: float) -> str:
    return f"{format_mhz(round(low_hz, -3))}–{format_mhz(round(high_hz, -3))}"


def _segments(result: EmissionsResult) -> Table:
    headings = ["MHz", _("Bandwidth (kHz)"), _("Worst at (MHz)"), _("Level (dBm)")]
    headings += [_("Limit (dBm)"), _("Margin (dB)"), _("Result")]
    rows = []
    for segment in result.segments:
        found = [NOT_KNOWN] * 4
        if worst := segment.worst:
            limit = decibels(worst.limit_dbm)
            found = [
                format_mhz(round(worst.frequency_hz, -3)),
                level_text(worst.level_dbm, worst.limit_dbm),
                *(limit, margin_text(worst, result.tolerance_db)),
            ]
        span, width = _span(segment.low_hz, segment.high_hz), f"{segment.bandwidth_hz / 1e3:g}"
        rows.append((span, width, *found, str(segment.verdict.label)))
    return Table(headings, rows, "lrrrrrc")


def _mask_chart(test: CarrierEmissions, segments: Sequence[SegmentResult]) -> Drawing:
    """A mask has a panel for each side of the carrier; the spurious domain, one for each decade."""
    panels: dict[int, list[Series]] = {}
    for segment in segments:
        side = int(segment.low_hz >= test.carrier.centre_hz)
        key = side if test.result.domain is Domain.MASK else int(np.log10(segment.bandwidth_hz))
        panels.setdefault(key, []).extend(_curves(segment))
    gaps = [Shade(part.low_hz / 1e6, part.high_hz / 1e6, "") for part in test.result.untested]
    caption = _("dBm in the measurement bandwidth against MHz; shaded ranges were not tested")
    return chart([Panel(series, gaps) for series in panels.values()], caption, y_step=10)


def _curves(segment: SegmentResult) -> Iterator[Series]:
    """The trace is broken wherever there is no reading."""
    mhz = segment.frequencies_hz / 1e6
    read = np.flatnonzero(np.isfinite(segment.levels_dbm))
    for stretch in np.split(read, np.flatnonzero(np.diff(read) > 1) + 1):
        if stretch.size:
            yield Series(mhz[stretch], segment.levels_dbm[stretch], _("Measured"), BLUE)
    yield Series(mhz, segment.limits_dbm, _("Limit"), RED, 0.9)
