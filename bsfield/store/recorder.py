"""Writes a measurement into the job while it runs."""

import tempfile
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

from bsfield.errors import InputError
from bsfield.i18n import msg
from bsfield.store.home import home
from bsfield.store.job import SUFFIX, Job
from bsfield.store.journal import JobWriteError, Record
from bsfield.store.measurements import EVENTS, ON_AIR, POINT, RESULT, Basis, OnAir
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
        self._basis = Basis(
            job.put_site(site), job.put_kit(measurement.tally.kit, site.id), started
        )
        opening = job.successor(POINT, site.id, started.spot.name, self._basis)
        self.point_id = opening.digest().hex()
        self._waiting: list[Record] = []
        first = [opening]
        if self.on_air:
            first.append(
                job.record(ON_AIR, site.id, self.point_id, OnAir(tuple(sorted(self.on_air))))
            )
        job.journal.append(first)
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
                self._waiting += records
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
        batch = self._waiting[:]
        try:
            self.job.journal.append(batch)
        except InputError as error:
            self.trouble = error
        else:
            del self._waiting[: len(batch)]
            self.trouble = None

    def require_saved(self) -> None:
        """Where the job still cannot be written, save the point elsewhere and say where."""
        if self._waiting:
            self.flush()
        if self.trouble is None:
            return
        advice = msg("The point could not be saved anywhere. Write its figures down.")
        name = f"rescued-{self.point_id[:12]}{SUFFIX}"
        for folder in (home(), Path(tempfile.gettempdir())):
            with suppress(InputError, OSError):
                folder.mkdir(parents=True, exist_ok=True)
                with Job(folder / name, create=True) as rescue:
                    rescue.journal.append([*self._written(), *self._waiting])
                advice = msg(
                    "The point is safe in {path}. Join it to the job with `bsfield merge`.",
                    path=folder / name,
                )
                break
        raise JobWriteError(*self.trouble.messages, advice)

    def _written(self) -> Iterator[Record]:
        journal = self.job.journal
        for entry_id in (self._basis.site_id, self._basis.kit_id, self.point_id):
            if row := journal.row(entry_id):
                yield row.record
        yield from (row.record for row in journal.rows(subject=self.point_id))
