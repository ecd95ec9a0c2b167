"""The kit file, and the calibration tables that it names."""

from pathlib import Path

from pydantic import BaseModel

from bsfield.importers.descriptions.fields import file_values
from bsfield.importers.descriptions.named_files import found_paths, relative, save_beside
from bsfield.importers.descriptions.shorthand import TablePaths
from bsfield.importers.descriptions.toml_file import read_description, write_description
from bsfield.importers.descriptions.values import Typed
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


def write_kit(kit: Kit, path: Path, table_paths: TablePaths | None = None) -> None:
    """Whole or not at all, and with the comments of the file that is there.

    A table that neither `table_paths` nor that file places is saved beside it, as CSV.
    """
    paths = found_paths(Kit, path) | dict(table_paths or {})
    items: list[KitAntenna | Cable] = [*kit.antennas, *kit.cables]
    for curve in [item.table for item in items if item.table]:
        if curve not in paths:
            paths[curve] = _saved_beside(curve, path)

    def entries(part: BaseModel) -> dict[str, Typed]:
        values = file_values(part)
        if isinstance(part, KitAntenna | Cable) and part.table:
            table = part.table
            file = paths.get(table) or path.with_name(table.source)
            values[TABLE_KEYS[table.kind]] = relative(file, path.parent)
            if file.name != table.source:
                values.pop("frequency_unit", None)  # Our own copy states its unit.
        return values

    write_description(kit, path, entries)


def _saved_beside(curve: Curve, kit_path: Path) -> Path:
    rows = zip(curve.frequencies_hz, curve.values_db, strict=True)
    lines = [f"Frequency (Hz),{_HEADINGS[curve.kind]}", *(f"{f:.15g},{v}" for f, v in rows)]
    return save_beside(kit_path, TABLE_KEYS[curve.kind], ".csv", "\n".join(lines) + "\n")
