"""The files that a description names: a kit's tables, and a site's antenna patterns."""

import os
from contextlib import suppress
from itertools import count
from pathlib import Path

from pydantic import BaseModel

from bsfield.errors import InputError
from bsfield.importers.descriptions.shorthand import TablePaths
from bsfield.importers.descriptions.toml_file import read_description
from bsfield.importers.writing import write_whole


def found_paths(model: type[BaseModel], path: Path) -> TablePaths:
    """Where a description's file finds each of them, as far as it can be read."""
    paths: TablePaths = {}
    with suppress(InputError):
        read_description(model, path, paths)
    return paths


def relative(file: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(file.resolve(), folder.resolve())).as_posix()
    except ValueError:  # On Windows, no relative path leads to another drive.
        return file.resolve().as_posix()


def save_beside(description: Path, key: str, suffix: str, text: str) -> Path:
    names = (f"{description.stem}-{key}-{number}{suffix}" for number in count(1))
    path = next(free for name in names if not (free := description.with_name(name)).exists())
    write_whole(path, text)
    return path
