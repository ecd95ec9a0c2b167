"""The verdict on a point from traces that an analyser saved, a band or more in each."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from bsfield.errors import InputError
from bsfield.i18n import Message, msg
from bsfield.model.calibration import KitCheck, check_kit
from bsfield.model.kit import Kit
from bsfield.model.point import CarrierResult, PointResult, Source, Spot
from bsfield.model.site import Carrier, Site
from bsfield.model.verdict import Finding
from bsfield.rf.conversion import DBM_TO_DBUV, from_db, to_db
from bsfield.rf.spectrum import DEFAULT_NOISE_BANDWIDTH_RATIO, Interval, Spectrum
from bsfield.rf.trace import Trace
from bsfield.rules import carriers as arithmetic
from bsfield.rules.budget import uncertainty_budget
from bsfield.rules.exposure import exceeds, judge_carriers, with_findings
from bsfield.rules.limits import site_limit
from bsfield.rules.trace_quality import quality_findings
from bsfield.rules.unlisted import find_unlisted, unlisted_findings

FIELD_UNITS_DB = {"dBuV/m": 0.0, "dBmV/m": 60.0, "dBV/m": 120.0}
VOLTAGE_UNITS_DB = {"dBuV": 0.0, "dBmV": 60.0, "dBV": 120.0}
POWER_UNITS_DB = {"dBm": 0.0, "dBW": 30.0}
USABLE_UNITS = (*POWER_UNITS_DB, *VOLTAGE_UNITS_DB, *FIELD_UNITS_DB)
_PLAUSIBLE_DB = 300


@dataclass(frozen=True)
class _Saved:
    trace: Trace
    spectrum: Spectrum

    @property
    def reads_field(self) -> bool:
        return self.trace.unit in FIELD_UNITS_DB


def spectrum_of(trace: Trace) -> Spectrum:
    """In mW, or in (µV/m)² for field strength, with the analyser's level offset taken out."""
    missing = []
    if trace.unit not in USABLE_UNITS:
        missing.append(
            msg(
                "{file}: the levels' unit ({unit}) is neither power, voltage nor field strength. "
                "If you know the true unit, give it with --unit, such as --unit dBm.",
                file=trace.source,
                unit=trace.unit or msg("not stated"),
            )
        )
    if not trace.rbw_hz:
        missing.append(
            msg(
                "{file} does not state its resolution bandwidth. "
                'Give it with --rbw, such as --rbw "300 kHz".',
                file=trace.source,
            )
        )
    if missing or not trace.rbw_hz or not trace.unit:
        raise InputError(*missing)
    shift_db = (FIELD_UNITS_DB | VOLTAGE_UNITS_DB | POWER_UNITS_DB)[trace.unit] - trace.offset_db
    if trace.unit in VOLTAGE_UNITS_DB:
        shift_db -= DBM_TO_DBUV[trace.impedance_ohm]
    levels_db = trace.levels + shift_db
    if np.max(np.abs(levels_db)) > _PLAUSIBLE_DB:
        raise InputError(
            msg("{file} holds levels that no analyser reads. Save it again.", file=trace.source)
        )
    ratio = trace.noise_bandwidth_ratio or DEFAULT_NOISE_BANDWIDTH_RATIO
    return Spectrum(trace.frequencies_hz, 10 ** (levels_db / 10), trace.rbw_hz, ratio)


def check_kit_for_traces(
    traces: Sequence[Trace], site: Site, kit: Kit, on: date | None, today: date
) -> KitCheck:
    """For the day given, else for each trace's own, else for today. The worst check is returned."""
    checks = [
        check_kit(
            kit,
            on or trace.taken_on or today,
            site.carriers,
            serials=[t.serial for t in traces if t.serial],
            reads_field=all(t.unit in FIELD_UNITS_DB for t in traces),
        )
        for trace in traces
    ]
    return max(checks, key=lambda check: (len(check.problems), check.on))


def judge_traces(
    traces: Sequence[Trace],
    site: Site,
    kit: Kit,
    spot: Spot,
    *,
    warnings: Sequence[Message] = (),
    on_air: Collection[str] = (),
) -> PointResult:
    """The kit must have passed `check_kit_for_traces`."""
    site.require_carriers()
    saved = [_Saved(trace, spectrum_of(trace)) for trace in traces]
    used = {c.name: best for c in site.carriers if (best := _strongest(saved, c, kit))}
    own = arithmetic.own_spectrum(site.carriers, lambda carrier: carrier.name in used)
    carriers = [
        _carrier_result(c, used[c.name], own[c.name], site, kit)
        if c.name in used
        else arithmetic.unmeasured(c)
        for c in site.carriers
    ]
    limit = site_limit(carrier.centre_hz for carrier in site.carriers)
    result = replace(
        judge_carriers(
            spot, Source.TRACE_FILES, carriers, limit.mw_cm2, kit.equipment_error_db, on_air
        ),
        simulated=any(p.startswith("SIM") for t in traces for p in (t.serial or "").split("/")),
        uncertainty=uncertainty_budget(kit, carriers),
    )
    findings = [Finding("kit", warning) for warning in warnings]
    unlisted = []
    for one in saved:
        mine = [c for c in site.carriers if used.get(c.name) is one]
        findings += [Finding("file", note) for note in one.trace.notes]
        if mine:
            findings += quality_findings(one.trace, mine, reads_field=one.reads_field)
        unlisted += find_unlisted([one.spectrum], site.carriers, kit, reads_field=one.reads_field)
    findings += _doubts(result, used, kit)
    findings += unlisted_findings(unlisted, result)
    return with_findings(result, findings)


def _strongest(saved: Sequence[_Saved], carrier: Carrier, kit: Kit) -> _Saved | None:
    """Of the traces that cover a carrier, the one that shows the most (§5.2.2(4.3))."""
    return max(
        (one for one in saved if one.spectrum.covers(carrier.interval)),
        key=lambda one: arithmetic.density_of(
            one.spectrum.channel_power(carrier.interval),
            arithmetic.chain_for(kit, carrier, reads_field=one.reads_field),
        ),
        default=None,
    )


def _carrier_result(
    carrier: Carrier, saved: _Saved, own: Sequence[Interval], site: Site, kit: Kit
) -> CarrierResult:
    spectrum = saved.spectrum
    power = spectrum.channel_power(carrier.interval)
    chain = arithmetic.chain_for(kit, carrier, reads_field=saved.reads_field)
    floor_per_hz = spectrum.floor_per_hz(
        arithmetic.surroundings(carrier.interval), [c.interval for c in site.carriers]
    )
    over_floor = arithmetic.over_floor(spectrum, carrier, floor_per_hz)
    share = arithmetic.counted_power(spectrum, carrier, own) / power
    return replace(
        arithmetic.converted(arithmetic.unmeasured(carrier), to_db(power), chain, share),
        below_noise=over_floor < arithmetic.CLEAR_OF_NOISE,
        marker_peak_dbm=to_db(spectrum.peak(carrier.interval)) if chain else None,
    )


def _doubts(result: PointResult, used: dict[str, _Saved], kit: Kit) -> Iterator[Finding]:
    """A file cannot tell whether its offset stood for an attenuator that the kit does not list,
    or whether its field strength includes the cable. No pass may rest on the kinder reading."""
    at_most_mw_cm2 = 0.0
    for carrier in result.carriers:
        if one := used.get(carrier.name):
            doubt_db = max(one.trace.offset_db, 0.0)
            if one.reads_field:
                doubt_db += sum(cable.loss_at_db(carrier.centre_hz) for cable in kit.cables)
            at_most_mw_cm2 += (carrier.counted_mw_cm2 or 0.0) * from_db(doubt_db)
    allowed = result.allowed_mw_cm2
    if exceeds(at_most_mw_cm2, allowed) and not exceeds(result.total_mw_cm2, allowed):
        text = msg(
            "The total would be over the limit if the trace's level offset stands for a loss that "
            "the kit lacks, or if its field strength leaves out the cable. Measure again in dBm, "
            "with no offset."
        )
        yield Finding("correction_in_doubt", text, blocks_pass=True)
