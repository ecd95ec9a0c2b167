"""Tests of unwanted emissions in the job, and a station's verdict on §5.2.3 and §5.2.4."""

from dataclasses import dataclass
from datetime import datetime

from bsfield.model.emissions import Domain, EmissionsResult, EmissionsTest
from bsfield.model.site import Carrier
from bsfield.model.verdict import Verdict, worst
from bsfield.store.job import Job, Kind
from bsfield.store.transmitter import as_it_stands


@dataclass(frozen=True, kw_only=True)
class EmissionsRecord:
    """Its subject is the carrier and the domain, so one domain never supersedes the other."""

    carrier: Carrier
    test: EmissionsTest
    result: EmissionsResult
    note: str = ""
    site_id: str
    kit_id: str
    sweeps_id: str | None = None
    traces_id: str | None = None
    """The ids of the copies that it was made with, and of its live sweeps or its saved traces."""


EMISSIONS = Kind("emissions", EmissionsRecord)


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
