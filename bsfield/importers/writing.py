"""A file is written whole or not at all."""

import os
import secrets
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from bsfield import laptop
from bsfield.errors import InputError
from bsfield.file_names import require_usable_name
from bsfield.i18n import msg

_PAUSES_S = (0.05, 0.15, 0.3, 0.5, 1.0)


class ReadOnlyFolder(PermissionError):
    """No new file can be made there, which no program that has a file open can be blamed for."""


def real_path(path: Path) -> Path:
    """Not `resolve`, which raises an error of another kind on a loop of links."""
    return Path(os.path.realpath(path))


@contextmanager
def drafted(target: Path) -> Iterator[BinaryIO]:
    """A draft beside `target`, which takes its place only once it is whole and on the disk."""
    draft = target.with_name(f".bsfield-{secrets.token_hex(4)}.tmp")
    try:
        opened = draft.open("x+b")
    except PermissionError as error:
        raise ReadOnlyFolder(*error.args) from None
    try:
        with opened as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        _replace(draft, target)
    finally:
        with suppress(OSError):
            draft.unlink()


def _replace(draft: Path, target: Path) -> None:
    """Windows refuses while either is open, and a virus scanner opens each new file briefly."""
    for pause_s in _PAUSES_S if laptop.windows() else ():
        with suppress(PermissionError):
            draft.replace(target)
            return
        time.sleep(pause_s)
    draft.replace(target)


def write_whole(path: Path, text: str, *, keep_old: bool = False) -> None:
    """With `keep_old`, a file that is there is kept as NAME.bak."""
    require_usable_name(path)
    target = real_path(path)
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with drafted(target) as file:
            file.write(text.replace("\n", os.linesep).encode("utf-8"))
            if keep_old and target.is_file() and target.stat().st_size:
                shutil.copyfile(target, target.with_name(f"{target.name}.bak"))
    except (OSError, UnicodeError) as error:
        raise InputError(
            msg(
                "Cannot write {file} ({reason}). Choose another folder, or make room.",
                file=path,
                reason=getattr(error, "strerror", None) or error,
            )
        ) from None
