"""Asking for a file's name."""

from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from bsfield.errors import InputError
from bsfield.i18n import Message, msg
from bsfield.importers.descriptions.fields import FieldErrors
from bsfield.tui.dialogs.form import FormDialog, file_field
from bsfield.tui.dialogs.paths import path_of

T = TypeVar("T")


def typed_path(text: str, key: str = "path") -> Path:
    if not text.strip().strip("\"'") or "\0" in text:
        raise FieldErrors({key: msg("This is missing. Fill it in.")})
    return path_of(text)


def file_form(heading: Message, use: Callable[[Path], T], start: str = "") -> FormDialog[T]:
    """The dialog stays open, with the reason, while `use` refuses the file."""

    def parse(typed: dict[str, str]) -> T:
        path = typed_path(typed["path"])
        try:
            return use(path)
        except OSError as error:
            text = msg("Cannot use {path}: {reason}.", path=path, reason=error.strerror)
            raise InputError(text) from error

    return FormDialog(heading, [file_field()], {"path": start}, parse)
