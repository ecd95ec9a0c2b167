"""How far a long piece of work has got, on standard error."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from rich import progress as rich

from bsfield.cli.output import console, tell
from bsfield.reports.options import Progress

_PLAIN_LINE_EVERY_S = 2.0


@contextmanager
def shown_progress(what: str) -> Iterator[Progress]:
    """A bar on a terminal. Elsewhere, a line now and then."""
    if sys.stderr.isatty():
        columns = rich.BarColumn(), rich.MofNCompleteColumn(), rich.TimeRemainingColumn()
        with rich.Progress(what, *columns, console=console(stderr=True), transient=True) as bar:
            task = bar.add_task(what, total=None)
            yield lambda done, total: bar.update(task, completed=done, total=total)
        return
    last_s = time.monotonic()

    def line(done: int, total: int) -> None:
        nonlocal last_s
        if time.monotonic() - last_s >= _PLAIN_LINE_EVERY_S:
            last_s = time.monotonic()
            tell(f"{what} {done}/{total}")

    yield line
