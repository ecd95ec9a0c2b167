"""Naming a file with one hand: a field that completes the path, and a picker."""

import os
import string
import sys
from contextlib import suppress
from pathlib import Path
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.content import Content
from textual.suggester import Suggester
from textual.widgets import Input, OptionList

from bsfield.i18n import N_, _, msg
from bsfield.tui.dialogs.base import Dialog
from bsfield.tui.page import plain


def path_of(text: str) -> Path:
    """Windows puts quotes round a path that is copied or dragged."""
    name = text.strip().strip("\"'")
    return Path.home() / name[2:] if name[:2] in ("~/", "~\\") else Path(name)


def names_in_folder(folder: Path) -> list[str]:
    """Folders first, each with its slash. One that cannot be read is empty."""
    with suppress(OSError, ValueError), os.scandir(folder) as entries:
        names = [entry.name + os.sep * entry.is_dir() for entry in entries]
        return sorted(names, key=lambda name: (not name.endswith(os.sep), name.casefold()))
    return []


def completed(typed: str) -> str | None:
    """The first name that begins so. Of several paths between semicolons, the last is completed."""
    last = typed.rpartition(";")[2].lstrip(" \"'")
    begun = last.replace(os.sep, "/").rpartition("/")[2]
    names = names_in_folder(path_of(last.removesuffix(begun))) if begun else []
    if begun in names:
        return None
    name = min((name for name in names if name.startswith(begun)), default=None)
    return name and typed + name.removeprefix(begun)


class _PathSuggester(Suggester):
    async def get_suggestion(self, value: str) -> str | None:
        return completed(value)


class PathInput(Input):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("tab", "complete", show=False)]

    def on_mount(self) -> None:
        self.suggester = _PathSuggester(use_cache=False, case_sensitive=True)

    def action_complete(self) -> None:
        if self.cursor_at_end and self.selection.is_empty and (whole := completed(self.value)):
            self.value, self.cursor_position = whole, len(whole)
        else:
            self.screen.focus_next()


def _drives() -> list[str]:
    letters = string.ascii_uppercase if sys.platform == "win32" else ""
    return [drive for letter in letters if os.path.isdir(drive := f"{letter}:\\")]  # noqa: PTH112


class FilePicker(Dialog[Path]):
    HELP = N_("Enter opens a folder or takes a file. The left arrow goes up a folder.")
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "choose", N_("Choose"), priority=True),
        Binding("left,backspace", "up", N_("Folder above"), priority=True),
        Binding("f5", "here", N_("This folder")),
    ]

    def __init__(self, typed: str) -> None:
        super().__init__(msg("Choose a file"), tall=True)
        start = path_of(typed.replace("\0", "")).absolute()
        folders = (one for one in (start, *start.parents) if os.path.isdir(one))  # noqa: PTH112
        self._folder = next(folders, Path.cwd()).resolve()
        self._names: list[str] = []

    def body(self) -> ComposeResult:
        yield plain(id="folder", classes="heading")
        yield OptionList(id="content")

    def show(self) -> None:
        above = _drives() if self._folder == self._folder.parent else [f"..{os.sep}"]
        names = [name for name in names_in_folder(self._folder) if not name.startswith(".")]
        self._names = [*above, *names]
        self.put("#folder", self._folder if names else _("{path} is empty.", path=self._folder))
        options = self.query_one(OptionList)
        options.set_options(map(Content, self._names))
        options.highlighted = len(above) if names else 0

    def _open(self, folder: Path) -> None:
        self._folder = folder.resolve()
        self.show()

    def action_up(self) -> None:
        self._open(self._folder.parent)

    def action_here(self) -> None:
        self.dismiss(self._folder)

    def action_choose(self) -> None:
        self.query_one(OptionList).action_select()

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        name = self._names[event.option_index]
        if name.endswith(os.sep):
            self._open(self._folder / name)
        elif self.is_active:
            self.dismiss(self._folder / name)
