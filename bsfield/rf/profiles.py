"""The tables that ship as data in `bsfield_profiles`."""

import tomllib
from functools import cache
from pathlib import Path
from typing import Any

import bsfield_profiles

PROFILES = Path(bsfield_profiles.__file__).parent


@cache
def read_profile(name: str) -> dict[str, Any]:
    """A TOML file by its path inside the package, without the suffix."""
    return tomllib.loads((PROFILES / f"{name}.toml").read_text(encoding="utf-8"))
