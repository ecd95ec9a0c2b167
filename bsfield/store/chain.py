"""Is a job as it was written?"""

from collections.abc import Iterator
from itertools import islice

from bsfield.errors import InputError
from bsfield.i18n import Message, msg
from bsfield.store.job import Job
from bsfield.store.journal import EMPTY_HEAD, Row, chained

SHORTEST_HEAD = 16


_PROBLEMS_SHOWN = 5


def record_name(job: Job, row: Row) -> Message:
    record = row.record
    owner = job.journal.row(record.subject)
    about = " / ".join(filter(None, (record.site, (owner.record if owner else record).subject)))
    return msg(
        "record {number} ({kind}, {about})", number=row.seq, kind=record.kind, about=about or "—"
    )


def chain_problems(job: Job) -> Iterator[Message]:
    count, head = job.journal.head()
    seq, link = 0, EMPTY_HEAD
    for row in job.journal.rows():
        if row.seq > count and job.journal.head()[0] >= row.seq:
            break  # Another program is measuring into the job.
        if row.record.digest().hex() != row.id:
            yield msg("Changed: {record}.", record=record_name(job, row))
        if row.seq != seq + 1:
            yield msg(
                "Removed: records {first} to {last}, before {record}.",
                first=seq + 1,
                last=row.seq - 1,
                record=record_name(job, row),
            )
        elif chained(bytes.fromhex(link), bytes.fromhex(row.id)).hex() != row.chain:
            yield msg("Replaced or moved: {record}.", record=record_name(job, row))
        seq, link = row.seq, row.chain
    if seq < count:
        yield msg("Removed: records {first} to {last}, the last ones.", first=seq + 1, last=count)
    elif (seq, link) != (count, head):
        yield msg("The chain does not end at the job's head: its last records are not the job's.")


def require_intact(job: Job) -> None:
    """A job with a broken chain can be neither printed nor merged, so nothing may rest on it."""
    if problems := list(islice(chain_problems(job), _PROBLEMS_SHOWN)):
        advice = msg(
            "{path} is not as it was written. Run `bsfield verify` on it, "
            "and go back to a copy of it, or start a new job.",
            path=job.path,
        )
        raise InputError(advice, *problems)


def head_problems(job: Job, printed: str) -> Iterator[Message]:
    wanted = "".join(printed.lower().split())
    if len(wanted) < SHORTEST_HEAD or set(wanted) - set("0123456789abcdef"):
        raise InputError(
            msg("Give at least the first 16 digits of the head, as the report prints it.")
        )
    count, head = job.journal.head()
    if head.startswith(wanted):
        return
    if row := next((row for row in job.journal.rows() if row.chain.startswith(wanted)), None):
        yield msg(
            "The report was printed when the job had {then} records. It now has {now}: "
            "print it again to see what was added.",
            then=row.seq,
            now=count,
        )
    else:
        yield msg("That head is not in this job's chain, so the report was not printed from it.")
