"""What bsfield remembers for one user, between jobs."""

import os
from pathlib import Path

from platformdirs import user_data_path


def home() -> Path:
    """It may not exist yet. `BSFIELD_HOME` moves it."""
    return Path(os.environ.get("BSFIELD_HOME") or user_data_path("bsfield", appauthor=False))
