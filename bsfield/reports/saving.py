"""Saving a report: never over a job, nor over a file that is open elsewhere."""

import errno
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from bsfield.errors import InputError
from bsfield.file_names import require_usable_name
from bsfield.i18n import Message, msg
from bsfield.importers.writing import ReadOnlyFolder, drafted, real_path

_JOB_MAGIC = b"SQLite format 3\0"


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """The file to write into. It takes the place of `path` once the block ends well."""
    require_usable_name(path)
    try:
        target = real_path(path)
        _require_replaceable(target)
        with drafted(target) as file:
            yield file
    except OSError as error:
        raise InputError(_trouble(path, error)) from error


def _require_replaceable(path: Path) -> None:
    if not path.parent.is_dir():
        raise InputError(msg("There is no folder {path}. Check the name.", path=path.parent))
    if not os.access(path.parent, os.W_OK | os.X_OK):
        raise ReadOnlyFolder
    if not path.exists():
        return
    if not path.is_file():
        raise InputError(msg("{path} is not a file. Choose another name.", path=path))
    # Windows refuses this for a file that is open elsewhere, so the user hears of it at once.
    with path.open("r+b") as file:
        if file.read(len(_JOB_MAGIC)) == _JOB_MAGIC:
            raise InputError(msg("{path} is a job. Give the report another name.", path=path))
    # Elsewhere, the only sign is the owner file that Excel or LibreOffice keeps beside it.
    for owner in () if sys.platform == "win32" else (f"~${path.name}", f".~lock.{path.name}#"):
        if os.path.lexists(path.with_name(owner)):
            raise InputError(
                msg(
                    "{path} is open in another program. Close it there, or choose another name. "
                    "If it is not open, delete {owner} beside it.",
                    path=path,
                    owner=owner,
                )
            )


def _trouble(path: Path, error: OSError) -> Message:
    if isinstance(error, ReadOnlyFolder) or error.errno == errno.EROFS:
        return msg(
            "Cannot write {path}: the folder {folder} is read-only. Choose another folder.",
            path=path,
            folder=real_path(path).parent,
        )
    if isinstance(error, PermissionError) and path.is_file() and not os.access(path, os.W_OK):
        return msg("Cannot write {path}: the file is read-only. Choose another name.", path=path)
    if isinstance(error, PermissionError):
        return msg(
            "Cannot write {path}: it is open in another program, such as Excel or a PDF reader. "
            "Close it there, or choose another name.",
            path=path,
        )
    return msg(
        "Cannot write {path}: {reason}. Nothing was changed.",
        path=path,
        reason=error.strerror or error,
    )
