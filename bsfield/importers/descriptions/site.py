"""The site file."""

from dataclasses import replace
from pathlib import Path

from pydantic import BaseModel

from bsfield.importers.descriptions.fields import file_values
from bsfield.importers.descriptions.named_files import found_paths, relative, save_beside
from bsfield.importers.descriptions.toml_file import read_description, write_description
from bsfield.importers.descriptions.values import Typed
from bsfield.importers.patterns import pattern_text
from bsfield.model.site import Sector, Site


def read_site(path: Path) -> Site:
    return read_description(Site, path)


def write_site(site: Site, path: Path) -> None:
    """Whole or not at all, and with the comments of the file that is there.

    A pattern that this file does not place yet is saved beside it.
    """
    patterns = dict.fromkeys(antenna.pattern for antenna in site.antennas if antenna.pattern)
    paths = found_paths(Site, path) if patterns else {}
    # A copy that was saved earlier has another file's name, and is the same pattern.
    placed = {replace(one, source=""): file for one, file in paths.items()}
    for pattern in patterns:
        if (bare := replace(pattern, source="")) not in placed:
            placed[bare] = save_beside(path, "pattern", ".msi", pattern_text(pattern))

    def entries(part: BaseModel) -> dict[str, Typed]:
        values = file_values(part)
        if isinstance(part, Sector) and part.pattern:
            file = placed.get(replace(part.pattern, source=""), path.with_name(part.pattern.source))
            values["pattern"] = relative(file, path.parent)
        return values

    write_description(site, path, entries)
