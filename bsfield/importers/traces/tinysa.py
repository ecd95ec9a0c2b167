"""A QtTinySA recording: one line of settings, then the sweeps side by side, one a column.

The tinySA's own CSV is a plain table.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from bsfield.i18n import msg
from bsfield.importers.document import Document
from bsfield.importers.traces.blocks import read_block
from bsfield.importers.traces.many_sweeps import first_and_maximum
from bsfield.importers.traces.settings import Settings
from bsfield.rf.trace import Trace

_HEADER = r"[^,;\t]*\W+start\W+\d[\d.e+]*\W+stop\W+\d.*\Wpoints\W"


def recognises(document: Document) -> bool:
    return document.find(_HEADER) is not None


def read(document: Document) -> Iterator[Trace]:
    header = document.find(_HEADER) or 0
    stamp, *cells = document.cells(header)
    settings = Settings(document)
    settings.add(header, ["Date", stamp[:10]])
    for place in range(0, len(cells), 2):
        settings.add(header, cells[place : place + 2])
    sweeps = read_block(document, header + 1, gaps=True)
    start_hz, stop_hz = settings.hertz("start") or 0, settings.hertz("stop") or 0
    frequencies_hz = np.linspace(start_hz, stop_hz, sweeps.shape[1])
    settings.require_whole(frequencies_hz)
    # Columns that the recording did not reach are zeros or NaN.
    sweeps = sweeps[np.nan_to_num(sweeps).any(axis=1)]
    if not len(sweeps):
        return
    first = settings.trace("", frequencies_hz, sweeps[0], unit="dBm", bare_hz=1e3)
    note = msg(
        "{file} states no units. As on a tinySA, levels were taken as dBm and the RBW as kHz.",
        file=document.source,
    )
    first = replace(first, instrument="tinySA", notes=(*first.notes, note))
    yield from first_and_maximum(first, frequencies_hz, np.fmax.reduce(sweeps), len(sweeps))
