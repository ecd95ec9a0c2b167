"""Join the jobs of several laptops. A record's id is its content, so none is held twice."""

import json
import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

from bsfield.errors import InputError
from bsfield.i18n import msg
from bsfield.model.role import Role
from bsfield.store.chain import require_intact
from bsfield.store.job import KIT, ORIGIN, Job, role_of
from bsfield.store.journal import Journal

_ID = re.compile("[0-9a-f]{64}")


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


def require_same_rules(jobs: Sequence[Job]) -> None:
    for job in jobs:
        if job.rules != jobs[0].rules:
            raise InputError(
                msg(
                    "{path} and {other} are judged by different rules ({rules}; {other_rules}). "
                    "Keep them apart.",
                    path=jobs[0].path,
                    other=job.path,
                    rules=jobs[0].rules.name,
                    other_rules=job.rules.name,
                )
            )


def join(sources: Sequence[Path], out: Path, check: Callable[[Sequence[Job]], object]) -> Merged:
    """Adds to `out` if it is there, all or nothing. The sources are only read.

    `check` is shown all the jobs first, and may refuse them.
    """
    with ExitStack() as stack:
        jobs = [stack.enter_context(Job(path)) for path in sources]
        # The merged job gets a new chain, which would hide damage done to the old ones.
        every = [*jobs, *([stack.enter_context(Job(out))] if out.exists() else [])]
        for job in every:
            require_intact(job)
        require_same_rules(every)
        check(every)
        journal = Journal(out, create=True)
        stack.callback(journal.close)
        others = [job for job in jobs if not job.path.samefile(out)]
        added = journal.append(row.record for job in others for row in job.journal.rows())
        return Merged(added, tuple(conflicts(journal)))


def conflicts(journal: Journal) -> Iterator[Conflict]:
    current: dict[tuple[str, str, str, Role], dict[str, tuple[str, int]]] = defaultdict(dict)
    for row in journal.rows(set(journal.kinds()) - {ORIGIN.name, KIT.name} or [""]):
        record = row.record
        if _ID.fullmatch(record.subject):  # The parts of a record add up.
            continue
        body = json.loads(record.body)
        on_subject = current[record.kind, record.site, record.subject, role_of(record)]
        for earlier in body.get("supersedes", ()):
            on_subject.pop(earlier, None)
        on_subject[row.id] = record.at, hash((json.dumps(body["value"]), record.data))
    for key, entries in current.items():
        if len({content for _at, content in entries.values()}) > 1:
            yield Conflict(*key[:3], tuple(at for at, _content in entries.values()))
