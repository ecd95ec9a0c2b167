"""Printing the job: which stations, which file, for whom, and in which language."""

import asyncio
from dataclasses import dataclass
from pathlib import Path

from bsfield.errors import BsfieldError
from bsfield.i18n import N_, Language, language, msg
from bsfield.importers.descriptions.fields import FieldErrors
from bsfield.inspection.blanks import printable_stations
from bsfield.inspection.jobs import open_job
from bsfield.reports.report import SUFFIXES, Role, write_report
from bsfield.tui.dialogs.files import typed_path
from bsfield.tui.dialogs.form import Field, FormDialog
from bsfield.tui.dialogs.notice import NoticeDialog, WaitDialog
from bsfield.tui.dialogs.report_stations import ReportStationsDialog
from bsfield.tui.shell import Shell

_ALL = "all"
_FIELDS = (
    Field("path", N_("File"), file=True),
    Field(
        "kind",
        N_("Write"),
        choices=(
            (_ALL, N_("PDF, workbook and CSV")),
            (".pdf", "PDF"),
            (".xlsx", N_("Workbook")),
            (".csv", "CSV"),
        ),
    ),
    Field(
        "role",
        N_("As"),
        choices=(
            (Role.INSPECTOR, N_("The inspector's record")),
            (Role.APPLICANT, N_("The applicant's self-assessment")),
        ),
    ),
    Field(
        "language",
        N_("Language of the annex"),
        choices=((Language.ZH_TW, N_("Chinese")), (Language.EN, N_("English"))),
    ),
)


@dataclass(frozen=True)
class _Wish:
    paths: tuple[Path, ...]
    role: Role
    language: Language


def _parse(typed: dict[str, str]) -> _Wish:
    path = typed_path(typed["path"])
    if path.is_dir():
        raise FieldErrors({"path": msg("That is a folder. Add a file's name.")})
    suffixes = SUFFIXES if typed["kind"] == _ALL else (typed["kind"],)
    if path.suffix.lower() in SUFFIXES:
        path, suffixes = path.with_suffix(""), (path.suffix,)
    paths = tuple(Path(f"{path}{suffix}") for suffix in suffixes)
    return _Wish(paths, Role(typed["role"]), Language(typed["language"]))


def _write(job_path: Path, wish: _Wish, stations: set[tuple[str, str]]) -> None:
    with open_job(job_path) as job:
        for path in wish.paths:
            write_report(job, path, role=wish.role, language=wish.language, stations=stations)


async def _ask_for_stations(app: Shell) -> set[tuple[str, str]] | None:
    bench = app.bench
    try:
        stations, of_lot = printable_stations(bench.job)
    except BsfieldError as error:
        app.complain(error)
        return None
    if not stations:  # A lot that is not begun still has its own pages.
        return set()
    dialog = ReportStationsDialog(stations, of_lot, bench.site.id if bench.has_site else None)
    chosen = await app.push_screen_wait(dialog)
    return {(one.site_id, one.station.id) for one in chosen} if chosen else None


async def ask_for_report(app: Shell) -> None:
    """In a worker."""
    job_path, heading = app.bench.job.path, msg("Report")
    if (stations := await _ask_for_stations(app)) is None:
        return
    values = {
        "path": str(job_path.resolve().with_suffix("")),
        "language": language(),
        "role": app.bench.job.role,
    }
    form = FormDialog(heading, _FIELDS, values, _parse, enter_saves=True)
    if (wish := await app.push_screen_wait(form)) is None:
        return
    if there := [msg("{path} exists.", path=path) for path in wish.paths if path.exists()]:
        question = [*there, msg("Press Enter to write over it, or Esc to keep it.")]
        if not await app.push_screen_wait(NoticeDialog(question, heading)):
            return
    waiting = WaitDialog(msg("Writing the report…"), heading, stoppable=False)
    await app.push_screen(waiting)
    try:
        await asyncio.to_thread(_write, job_path, wish, stations)
    except BsfieldError as error:
        outcome = NoticeDialog(error.messages)
    else:
        outcome = NoticeDialog([msg("Written: {path}", path=p) for p in wish.paths], heading)
    waiting.end()
    app.push_screen(outcome)
