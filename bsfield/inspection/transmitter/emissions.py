"""Tests of unwanted emissions in the job, and a station's verdict on §5.2.3 and §5.2.4."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from pathlib import Path

from bsfield.inspection.jobs import Taken, keep_or_rescue
from bsfield.inspection.transmitter.live_test import LiveTest
from bsfield.inspection.transmitter.raw_data import as_it_stands, raw_record
from bsfield.model.emissions import Domain, EmissionsResult, EmissionsTest
from bsfield.model.site import Carrier
from bsfield.model.verdict import Verdict, worst
from bsfield.rf.trace import Trace
from bsfield.rules.transmitter.emission_views import Setup
from bsfield.rules.transmitter.saved_emissions import check_kit_at_port, judge_saved
from bsfield.store.job import Job
from bsfield.store.kinds.transmitter import (
    EMISSIONS,
    SAVED_TRACES,
    SWEEPS,
    EmissionsRecord,
    SavedTraces,
)
from bsfield.survey.carrier_power import Sweeps
from bsfield.survey.emissions import sweep_emissions
from bsfield.survey.transmitter_outcome import emissions_of


@dataclass(frozen=True)
class CarrierEmissions:
    carrier: Carrier
    result: EmissionsResult
    test: EmissionsTest
    live: bool
    """Otherwise from saved traces."""
    note: str
    at: datetime


@dataclass(frozen=True)
class StationEmissions:
    carriers: tuple[CarrierEmissions, ...]
    """One for each carrier and domain that was tested; after a merge, perhaps more."""

    @property
    def verdict(self) -> Verdict | None:
        """None where nothing was tested. The item is optional for each carrier."""
        return worst(one.result.verdict for one in self.carriers) if self.carriers else None

    @property
    def simulated(self) -> bool:
        return any(one.result.simulated for one in self.carriers)


def _subject(carrier: Carrier, domain: Domain) -> str:
    return f"{carrier.name} / {domain}"


def emissions_from(setup: Setup, source: Sweeps | SavedTraces) -> EmissionsResult:
    if isinstance(source, Sweeps):
        return emissions_of(source, setup)
    return judge_saved(setup, source.traces, source.warnings)


def add_emissions(
    job: Job, setup: Setup, source: Sweeps | SavedTraces, note: str = ""
) -> EmissionsResult:
    site, live = setup.site, isinstance(source, Sweeps)
    if isinstance(source, Sweeps):
        raw = raw_record(job, SWEEPS, site.id, source)
    else:
        raw = raw_record(job, SAVED_TRACES, site.id, source)
    record = EmissionsRecord(
        carrier=setup.carrier,
        test=setup.test,
        result=emissions_from(setup, source),
        note=note,
        site_id=job.put_site(site),
        kit_id=job.put_kit(setup.kit, site.id),
        sweeps_id=raw.digest().hex() if live else None,
        traces_id=None if live else raw.digest().hex(),
    )
    subject = _subject(setup.carrier, setup.test.domain)
    job.journal.append([raw, job.successor(EMISSIONS, site.id, subject, record)])
    return record.result


def station_emissions(job: Job, site_id: str, station_id: str) -> StationEmissions:
    entries = job.current(EMISSIONS, site_id)
    return StationEmissions(
        tuple(
            CarrierEmissions(
                carrier,
                as_it_stands(entry.value.result, entry.value.carrier, carrier),
                entry.value.test,
                entry.value.sweeps_id is not None,
                entry.value.note,
                entry.at,
            )
            for carrier in job.site(site_id).carriers
            if carrier.station == station_id
            for domain in Domain
            for entry in entries
            if entry.subject == _subject(carrier, domain)
        )
    )


def site_emissions(job: Job, site_id: str) -> list[CarrierEmissions]:
    stations = dict.fromkeys(carrier.station for carrier in job.site(site_id).carriers)
    return [test for one in stations for test in station_emissions(job, site_id, one).carriers]


def checked_traces(
    traces: Sequence[Trace], setup: Setup, on: date | None, today: date
) -> SavedTraces:
    """Raises `InvalidKitError` where the kit was not fit to take them."""
    check = check_kit_at_port(traces, setup, on, today)
    check.require_valid()
    return SavedTraces(check.on, tuple(traces), check.warnings)


def emissions_test(setup: Setup, note: str) -> LiveTest[EmissionsResult]:
    return LiveTest(
        setup.rules,
        setup.site,
        setup.kit,
        setup.carriers,
        setup.test.hookup,
        lambda session, progress: sweep_emissions(session, setup, progress),
        lambda sweeps: emissions_of(sweeps, setup),
        lambda job, sweeps: add_emissions(job, setup, sweeps, note),
    )


def emissions_from_files(
    job: Path | None, setup: Setup, saved: SavedTraces, note: str
) -> Taken[EmissionsResult]:
    result = emissions_from(setup, saved)
    return Taken(
        result, (), keep_or_rescue(job, setup.rules, lambda j: add_emissions(j, setup, saved, note))
    )
