"""Writes a measurement into the job while it runs."""

from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress

from bsfield.errors import InputError
from bsfield.i18n import msg
from bsfield.store.job import Job
from bsfield.store.journal import JobWriteError, Record
from bsfield.store.kinds.points import EVENTS, ON_AIR, POINT, RESULT, Basis, OnAir
from bsfield.store.rescue import rescue
from bsfield.survey import events
from bsfield.survey.hold import Measurement
from bsfield.survey.outcome import judge_hold

_KINDS = {kind.type: kind for kind in EVENTS}


class Recorder:
    """A full disk or a locked job does not stop the hold: records wait until there is room."""

    def __init__(self, job: Job, measurement: Measurement, on_air: Iterable[str] = ()) -> None:
        self.job, self.measurement = job, measurement
        self.trouble: InputError | None = None
        """Why records are waiting, if any are."""
        site, started = measurement.tally.site, measurement.started
        self._site_id, self.on_air = site.id, set(on_air)
        copies = job.put_site(site), job.put_kit(measurement.tally.kit, site.id)
        opening = job.successor(POINT, site.id, started.spot.name, Basis(*copies, started))
        self.point_id = opening.digest().hex()
        first = [opening]
        if self.on_air:
            first.append(
                job.record(ON_AIR, site.id, self.point_id, OnAir(tuple(sorted(self.on_air))))
            )
        self._kept = [*(row.record for row in map(job.journal.row, copies) if row), *first]
        """All of the point's records: a job that is locked or gone cannot give them back."""
        job.journal.append(first)
        self._written = len(self._kept)
        self.result = judge_hold(measurement.tally, self.on_air)

    def run(self) -> Iterator[events.Event]:
        """The measurement's events. By `Finished`, `result` is up to date and has been written."""
        # The disk works while the analyser sweeps, so a slow one takes nothing from the hold.
        with ThreadPoolExecutor(1) as writer:
            writing: Future[None] | None = None
            for event in self.measurement.run():
                records = self._records(event)
                if writing is not None and not writing.done() and self.trouble is None:
                    with suppress(TimeoutError):
                        writing.result(timeout=1.0)
                self._kept += records
                if writing is None or writing.done() or isinstance(event, events.Finished):
                    writing = writer.submit(self.flush)
                if isinstance(event, events.Finished):
                    writing.result()
                yield event

    def _records(self, event: events.Event) -> list[Record]:
        kind = _KINDS.get(type(event))
        records = [self.job.record(kind, self._site_id, self.point_id, event)] if kind else []
        if isinstance(event, events.Finished):
            self.result = judge_hold(self.measurement.tally, self.on_air)
            records.append(self.job.record(RESULT, self._site_id, self.point_id, self.result))
        return records

    def flush(self) -> None:
        batch = self._kept[self._written :]
        try:
            self.job.journal.append(batch)
        except InputError as error:
            self.trouble = error
        else:
            self._written += len(batch)
            self.trouble = None

    def require_saved(self) -> None:
        """Where the job still cannot be written, save the point elsewhere and say where."""
        if self._written < len(self._kept):
            self.flush()
        if self.trouble is None:
            return
        advice = msg("The point could not be saved anywhere. Write its figures down.")
        if path := rescue(self.point_id[:12], lambda job: job.journal.append(self._kept)):
            advice = msg(
                "The point is safe in {path}. Join it to the job with `bsfield merge`.", path=path
            )
        raise JobWriteError(*self.trouble.messages, advice)
