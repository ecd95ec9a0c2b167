"""Upright bars, in eighths of a row."""

import numpy as np

from bsfield.rf.trace import Floats

_EIGHTHS = " ▁▂▃▄▅▆▇█"


def bar_row(heights: Floats, row: int) -> str:
    """Heights are in rows, and row 0 is the lowest."""
    return "".join(_EIGHTHS[e] for e in np.rint(np.clip((heights - row) * 8, 0, 8)).astype(int))
