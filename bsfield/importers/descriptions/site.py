"""The site file."""

from pathlib import Path

from bsfield.importers.descriptions.toml_file import read_description, write_description
from bsfield.model.site import Site


def read_site(path: Path) -> Site:
    return read_description(Site, path)


def write_site(site: Site, path: Path) -> None:
    """Whole or not at all, and with the comments of the file that is there."""
    write_description(site, path)
