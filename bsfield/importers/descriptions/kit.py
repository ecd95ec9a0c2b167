"""The kit file, and the calibration tables that it names."""

import os
from collections.abc import Mapping
from contextlib import suppress
from itertools import count
from pathlib import Path

from pydantic import BaseModel

from bsfield.errors import InputError
from bsfield.importers.descriptions.fields import file_values
from bsfield.importers.descriptions.toml_file import read_description, write_description
from bsfield.importers.descriptions.values import Typed
from bsfield.importers.writing import write_whole
from bsfield.model.kit import Cable, Kit, KitAntenna
from bsfield.rf.curve import Curve, CurveKind

TABLE_KEYS = {CurveKind.ANTENNA_FACTOR: "factors", CurveKind.GAIN: "gain", CurveKind.LOSS: "loss"}
_HEADINGS = {
    CurveKind.ANTENNA_FACTOR: "AF (dB/m)",
    CurveKind.GAIN: "Gain (dBi)",
    CurveKind.LOSS: "Loss (dB)",
}


def read_kit(path: Path) -> Kit:
    return read_description(Kit, path)


def read_table_paths(path: Path) -> dict[Curve, Path]:
    """Where a kit file finds each of its tables, as far as it can be read."""
    table_paths: dict[Curve, Path] = {}
    with suppress(InputError):
        read_description(Kit, path, table_paths)
    return table_paths


def write_kit(kit: Kit, path: Path, table_paths: Mapping[Curve, Path] | None = None) -> None:
    """Whole or not at all, and with the comments of the file that is there.

    A table that neither `table_paths` nor that file places is saved beside it, as CSV.
    """
    paths = read_table_paths(path) | dict(table_paths or {})
    items: list[KitAntenna | Cable] = [*kit.antennas, *kit.cables]
    for curve in [item.table for item in items if item.table]:
        if curve not in paths:
            paths[curve] = _saved_beside(curve, path)

    def entries(part: BaseModel) -> dict[str, Typed]:
        values = file_values(part)
        if isinstance(part, KitAntenna | Cable) and part.table:
            table = part.table
            file = paths.get(table) or path.with_name(table.source)
            values[TABLE_KEYS[table.kind]] = _relative(file, path.parent)
        return values

    write_description(kit, path, entries)


def _relative(file: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(file.resolve(), folder.resolve())).as_posix()
    except ValueError:  # On Windows, no relative path leads to another drive.
        return file.resolve().as_posix()


def _saved_beside(curve: Curve, kit_path: Path) -> Path:
    names = (f"{kit_path.stem}-{TABLE_KEYS[curve.kind]}-{number}.csv" for number in count(1))
    path = next(free for name in names if not (free := kit_path.with_name(name)).exists())
    rows = zip(curve.frequencies_hz, curve.values_db, strict=True)
    lines = [f"Frequency (Hz),{_HEADINGS[curve.kind]}", *(f"{f:.15g},{v}" for f, v in rows)]
    write_whole(path, "\n".join(lines) + "\n")
    return path
