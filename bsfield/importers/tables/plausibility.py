"""Values that no antenna or cable would have."""

from collections.abc import Iterator

import numpy as np

from bsfield.i18n import Message, msg
from bsfield.rf.conversion import antenna_factor_db
from bsfield.rf.curve import Curve, CurveKind
from bsfield.rf.units import format_mhz

_USUAL_DB = {
    CurveKind.ANTENNA_FACTOR: (0.0, 80.0),
    CurveKind.GAIN: (-70.0, 30.0),
    CurveKind.LOSS: (-0.2, 60.0),
}
_HIGHEST_GAIN_DBI = 25.0
_SPIKE_DB = 10.0
_LOWEST_TOP_HZ = 1e6


def doubts(curve: Curve) -> Iterator[Message]:
    frequencies_hz, values_db = np.array(curve.frequencies_hz), np.array(curve.values_db)
    low_db, high_db = _USUAL_DB[curve.kind]
    odd = (values_db < low_db) | (values_db > high_db)
    if curve.kind is CurveKind.ANTENNA_FACTOR:
        # Too low a factor is the error that makes a false pass, and shows as too high a gain.
        odd |= values_db < [antenna_factor_db(max(f, 1), _HIGHEST_GAIN_DBI) for f in frequencies_hz]
    steps_db = np.diff(values_db)
    spikes = (steps_db[:-1] * steps_db[1:] < 0) & (
        np.minimum(abs(steps_db[:-1]), abs(steps_db[1:])) > _SPIKE_DB
    )
    for places, text in ((odd, _implausible), (np.pad(spikes, 1), _spike)):
        if places.any():
            first = int(places.argmax())
            yield text(curve.source, f"{values_db[first]:g}", format_mhz(frequencies_hz[first]))
    if frequencies_hz[-1] < _LOWEST_TOP_HZ:
        yield msg("{file} ends below 1 MHz. Check its frequencies' unit.", file=curve.source)


def _implausible(source: str, value: str, frequency: str) -> Message:
    return msg(
        "{file}: no usual antenna or cable has {value} dB at {frequency} MHz. "
        "Check the table's kind and units against the certificate.",
        file=source,
        value=value,
        frequency=frequency,
    )


def _spike(source: str, value: str, frequency: str) -> Message:
    return msg(
        "{file}: {value} dB at {frequency} MHz is far from both its neighbours. "
        "Check it against the certificate.",
        file=source,
        value=value,
        frequency=frequency,
    )
