"""A file is written whole or not at all, and only from a job that is as it was written."""

import errno
import json
import os
import sqlite3
import sys
from contextlib import closing
from pathlib import Path

import pytest

from bsfield.cli import main
from bsfield.errors import InputError
from bsfield.reports import csv_table as table
from bsfield.reports.report import SUFFIXES, write_report
from tests.reports import jobs


@pytest.fixture
def earlier(tmp_path):
    """A report that is there already, and must be all that is left in its folder."""
    path = tmp_path / "out" / "report.csv"
    path.parent.mkdir()
    path.write_bytes(b"earlier")
    yield path
    assert [found.read_bytes() for found in path.parent.iterdir()] == [b"earlier"]


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_command_writes_a_report_whose_head_verify_accepts(measured, tmp_path, capsys, suffix):
    out = tmp_path / f"報告{suffix.upper()}"
    assert main(["report", str(measured.path), "--out", str(out), "--no-annex", "--json"]) == 0
    head = json.loads(capsys.readouterr().out)["head"]
    assert out.stat().st_size > 500
    assert main(["verify", str(measured.path), "--head", head]) == 0


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        (["--out", "report.docx"], "end the report's name with"),
        (["--out", "nowhere/report.pdf"], "There is no folder"),
        (["--out", "r.pdf", "--site", "S-2"], "Its sites are: S-1"),
        (["--out", "r.pdf", "--station", "Z"], "Its stations are: A"),
        (["--out", "r.pdf", "--with", "job.bsjob"], "holds no lot"),
    ],
)
def test_bad_request_is_explained(measured, tmp_path, monkeypatch, capsys, arguments, advice):
    monkeypatch.chdir(tmp_path)
    assert main(["report", "job.bsjob", *arguments]) == 2
    assert advice in capsys.readouterr().err
    assert [path.name for path in tmp_path.iterdir()] == ["job.bsjob"]


def test_job_with_no_station_is_not_printed(job, earlier):
    job.put_site(jobs.small_site(carriers=[], stations=[]))
    with pytest.raises(InputError, match="nothing to print"):
        write_report(job, earlier)


def test_job_is_never_written_over(tmp_path):
    with jobs.new_job(tmp_path / "misnamed.pdf") as job:
        job.put_site(jobs.small_site())
        with pytest.raises(InputError, match="is a job"):
            write_report(job, job.path)


@pytest.mark.parametrize(
    ("owner", "name", "error", "advice"),
    [
        (os, "fsync", OSError(errno.ENOSPC, "No space left on device"), "No space left"),
        (Path, "replace", PermissionError(errno.EACCES, "in use"), "Excel or a PDF reader"),
    ],
)
def test_failed_write_leaves_the_earlier_file(
    measured, earlier, monkeypatch, owner, name, error, advice
):
    def refuse(*_arguments):
        raise error

    monkeypatch.setattr(owner, name, refuse)
    with pytest.raises(InputError, match=advice):
        write_report(measured, earlier)


def test_read_only_folder_is_not_blamed_on_excel(measured, earlier, monkeypatch):
    """Permissions do not bind root, so the refusal is put where the system would give it."""
    opened = Path.open

    def refuse_new_files(path, mode="r", *arguments, **options):
        if "x" in mode:
            raise PermissionError(errno.EACCES, "Permission denied")
        return opened(path, mode, *arguments, **options)

    monkeypatch.setattr(Path, "open", refuse_new_files)
    with pytest.raises(InputError, match=r"the folder .* is read-only"):
        write_report(measured, earlier)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows itself refuses the write")
@pytest.mark.parametrize("owner_file", ["~$report.csv", ".~lock.report.csv#"])
def test_file_that_is_open_in_a_spreadsheet_is_left_alone(measured, earlier, owner_file):
    earlier.with_name(owner_file).touch()
    with pytest.raises(InputError, match="open in another program"):
        write_report(measured, earlier)
    earlier.with_name(owner_file).unlink()


def test_job_that_was_edited_is_not_printed(measured, earlier):
    with closing(sqlite3.connect(measured.path)) as database, database:
        database.execute("DROP TRIGGER no_update")
        database.execute("UPDATE records SET body = replace(body, '0.35', '0.95')")
    with pytest.raises(InputError, match="not as it was written"):
        write_report(measured, earlier)


def test_job_that_grows_meanwhile_is_not_printed_under_its_old_head(measured, earlier, monkeypatch):
    def measure_meanwhile(contents, file, write=table.write_csv):
        jobs.add_point(measured, jobs.small_site(), jobs.spot("P2"))
        write(contents, file)

    monkeypatch.setattr(table, "write_csv", measure_meanwhile)
    with pytest.raises(InputError, match="added to while it was printed"):
        write_report(measured, earlier)
