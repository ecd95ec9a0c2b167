"""Verdicts on readings that were written down at one site."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice

from bsfield.i18n import msg
from bsfield.model.findings import Code, Finding
from bsfield.model.kit import Chain
from bsfield.model.point import CarrierResult, PointResult, Reading, Source, Spot
from bsfield.rf.units import format_mhz
from bsfield.rules.exposure.carriers import converted
from bsfield.rules.exposure.density_limits import carrier_limit, site_limit
from bsfield.rules.exposure.point import judge_carriers, with_findings
from bsfield.rules.rule_set import RuleSet

_MOST_NAMED = 12


def assess_readings(
    rules: RuleSet, readings: Sequence[Reading], equipment_error_db: float = 0.0
) -> tuple[PointResult, ...]:
    """One result for each point. The lowest band in any row sets every limit (§5.2.2(3))."""
    limit_mw_cm2 = site_limit(rules, (reading.frequency_hz for reading in readings)).mw_cm2
    points: dict[str, list[CarrierResult]] = {}
    for reading in readings:
        points.setdefault(reading.point, []).append(reading_result(rules, reading))
    on_site_hz = {reading.frequency_hz for reading in readings}
    return tuple(
        with_findings(
            judge_carriers(
                rules, Spot(name=name), Source.READINGS, carriers, limit_mw_cm2, equipment_error_db
            ),
            _notes(carriers, limit_mw_cm2, on_site_hz),
        )
        for name, carriers in points.items()
    )


def reading_result(rules: RuleSet, reading: Reading) -> CarrierResult:
    blank = CarrierResult(
        name=f"{reading.station}-{format_mhz(reading.frequency_hz)}",
        station=reading.station,
        centre_hz=reading.frequency_hz,
        bandwidth_hz=None,
        limit_mw_cm2=carrier_limit(rules, reading.frequency_hz).mw_cm2,
    )
    chain = Chain(reading.antenna_factor_db, reading.cable_loss_db)
    return converted(blank, reading.power_dbm, chain)


def _notes(
    carriers: Sequence[CarrierResult], limit_mw_cm2: float, on_site_hz: set[float]
) -> Iterator[Finding]:
    here_hz = {carrier.centre_hz for carrier in carriers}
    if lacking := len(on_site_hz) - len(here_hz):
        named = islice((hz for hz in on_site_hz if hz not in here_hz), _MOST_NAMED)
        text = msg(
            "Read at other points but not here, so missing from this total: {frequencies} MHz.",
            frequencies=", ".join(map(format_mhz, sorted(named))) + ", …" * (lacking > _MOST_NAMED),
        )
        yield Code.READ_ELSEWHERE.found(text)
    if all(carrier.limit_mw_cm2 > limit_mw_cm2 for carrier in carriers):
        text = msg(
            "The limit is that of a lower band, which was read at another point of this site "
            "(§5.2.2(3)). Keep each site in a file of its own."
        )
        yield Code.LIMIT_FROM_OTHER_POINT.found(text)
    for frequency_hz, rows in Counter(carrier.centre_hz for carrier in carriers).items():
        if rows > 1:
            text = msg(
                "{rows} readings at {frequency} MHz were added. If they are one signal, keep one.",
                rows=rows,
                frequency=format_mhz(frequency_hz),
            )
            yield Code.REPEATED_FREQUENCY.found(text)
