"""A file is written whole or not at all."""

import os
import secrets
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from bsfield.errors import InputError
from bsfield.i18n import Message, msg

_JOB_MAGIC = b"SQLite format 3\0"


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A draft beside `path`, which takes its place only once it is whole and on the disk."""
    draft = None
    try:
        # Not `resolve`, which raises an error of another kind on a loop of links.
        target = Path(os.path.realpath(path))
        _require_replaceable(target)
        draft = target.with_name(f".bsfield-{secrets.token_hex(4)}.tmp")
        with draft.open("x+b") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    except OSError as error:
        raise InputError(_trouble(path, error)) from error
    finally:
        if draft:
            with suppress(OSError):
                draft.unlink()


def _require_replaceable(path: Path) -> None:
    if not path.parent.is_dir():
        raise InputError(msg("There is no folder {path}. Check the name.", path=path.parent))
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
    if isinstance(error, PermissionError):
        return msg(
            "Cannot write {path}: it is open in another program, such as Excel or a PDF reader, "
            "or it is read-only. Close it there, or choose another name.",
            path=path,
        )
    return msg(
        "Cannot write {path}: {reason}. Nothing was changed.",
        path=path,
        reason=error.strerror or error,
    )
