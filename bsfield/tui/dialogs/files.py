"""Asking for a file's name."""

from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from bsfield.errors import InputError
from bsfield.i18n import N_, Message, msg
from bsfield.importers.descriptions.fields import FieldErrors
from bsfield.tui.dialogs.form import Field, FormDialog

T = TypeVar("T")


def typed_path(text: str, key: str = "path") -> Path:
    """Windows puts quotes round a path that is copied or dragged."""
    name = text.strip().strip("\"'")
    if not name or "\0" in name:
        raise FieldErrors({key: msg("This is missing. Fill it in.")})
    return Path.home() / name[2:] if name[:2] in ("~/", "~\\") else Path(name)


def file_form(heading: Message, use: Callable[[Path], T], start: str = "") -> FormDialog[T]:
    """The dialog stays open, with the reason, while `use` refuses the file."""

    def parse(typed: dict[str, str]) -> T:
        path = typed_path(typed["path"])
        try:
            return use(path)
        except OSError as error:
            text = msg("Cannot use {path}: {reason}.", path=path, reason=error.strerror)
            raise InputError(text) from error

    field = Field("path", N_("File"), N_("type its name, or drag it here"))
    return FormDialog(heading, [field], {"path": start}, parse)
