"""Join the jobs of several laptops. A record's id is its content, so none is held twice."""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

from bsfield.store.chain import require_intact
from bsfield.store.job import KIT, ORIGIN, Job
from bsfield.store.journal import Journal
from bsfield.store.kinds.points import EVENTS, ON_AIR, RESULT, TRACE

# These add up, or are only looked up by id, so one never contradicts another.
_NEVER_IN_CONFLICT = {kind.name for kind in (*EVENTS, TRACE, ON_AIR, RESULT, ORIGIN, KIT)}


@dataclass(frozen=True)
class Conflict:
    """Entries on one subject that differ, and of which none supersedes the others."""

    kind: str
    site: str
    subject: str
    times: tuple[str, ...]


@dataclass(frozen=True)
class Merged:
    added: int
    conflicts: tuple[Conflict, ...]


def merge(sources: Sequence[Path], out: Path) -> Merged:
    """Adds to `out` if it is there, all or nothing. The sources are only read."""
    with ExitStack() as stack:
        jobs = [stack.enter_context(Job(path)) for path in sources]
        # The merged job gets a new chain, which would hide damage done to the old ones.
        for job in [*jobs, *([stack.enter_context(Job(out))] if out.exists() else [])]:
            require_intact(job)
        journal = Journal(out, create=True)
        stack.callback(journal.close)
        others = [job for job in jobs if not job.path.samefile(out)]
        added = journal.append(row.record for job in others for row in job.journal.rows())
        return Merged(added, tuple(conflicts(journal)))


def conflicts(journal: Journal) -> Iterator[Conflict]:
    current: dict[tuple[str, str, str], dict[str, tuple[str, int]]] = defaultdict(dict)
    for row in journal.rows(set(journal.kinds()) - _NEVER_IN_CONFLICT or [""]):
        record = row.record
        body = json.loads(record.body)
        on_subject = current[record.kind, record.site, record.subject]
        for earlier in body.get("supersedes", ()):
            on_subject.pop(earlier, None)
        on_subject[row.id] = record.at, hash((json.dumps(body["value"]), record.data))
    for key, entries in current.items():
        if len({content for _at, content in entries.values()}) > 1:
            yield Conflict(*key, tuple(at for at, _content in entries.values()))
