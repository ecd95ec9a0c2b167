"""A line of decibels against frequency, drawn in characters."""

import sys

import numpy as np
from numpy.typing import ArrayLike

from bsfield.cli.output import console
from bsfield.cli.streams import drawable
from bsfield.display.signs import PLAIN_SIGNS

_WIDEST = 100
_ROWS = 16
_MOST_POINTS = 2000


def print_chart(frequencies_hz: ArrayLike, values_db: ArrayLike, unit: str) -> None:
    import plotext  # type: ignore[import-untyped]

    mhz, values = np.asarray(frequencies_hz) / 1e6, np.asarray(values_db)
    if len(values) > _MOST_POINTS:
        # Each stretch's lowest and highest, so that no narrow carrier or spike is lost.
        stretches = np.array_split(np.arange(len(values)), _MOST_POINTS // 2)
        ends = [s[pick(values[s])] for s in stretches for pick in (np.argmin, np.argmax)]
        kept = np.unique([0, *ends, len(values) - 1])
        mhz, values = mhz[kept], values[kept]
    has_dots = sys.stdout.encoding.lower().startswith("utf") and drawable("⠁", sys.stdout) == "⠁"
    plotext.clear_figure()
    plotext.limit_size(False, False)
    plotext.plot_size(min(console().width, _WIDEST), _ROWS)
    plotext.plot(mhz.tolist(), values.tolist(), marker="braille" if has_dots else "*")
    low_db, high_db = float(values.min()), float(values.max())
    if high_db - low_db < 0.1:
        plotext.ylim(low_db - 1, high_db + 1)
    plotext.xlabel("MHz")
    plotext.ylabel(unit)
    drawn = plotext.uncolorize(plotext.build())
    for line in (drawn if has_dots else drawn.translate(PLAIN_SIGNS)).splitlines():
        print(line.rstrip())
