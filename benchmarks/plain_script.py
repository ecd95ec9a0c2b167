"""What a laboratory would write with PyMeasure: a minute's max-hold on each band, and markers."""

import time
from itertools import groupby

from pymeasure.instruments.rohdeschwarz import FSL

from bsfield.model.site import Site

_BANDS_MHZ = ((758, 803), (930, 960), (1805, 1880), (2110, 2170), (2570, 2690), (3300, 3570))


def marker_levels_dbm(resource: str, site: Site) -> dict[str, float]:
    """With an RBW of 1 MHz, and the detector that the analyser chooses."""
    lines = {"read_termination": "\n", "write_termination": "\n", "timeout": 20_000}
    analyser, levels_dbm = FSL(resource, visa_library="@py", **lines), {}
    carriers = sorted(site.carriers, key=lambda carrier: carrier.centre_hz)
    with analyser.adapter.connection:
        analyser.attenuation, analyser.res_bandwidth = 30, 1e6
        marker = analyser.create_marker()
        for (low_mhz, high_mhz), within in groupby(
            carriers, lambda c: next(band for band in _BANDS_MHZ if c.centre_hz < band[1] * 1e6)
        ):
            analyser.trace_mode = "WRIT"
            analyser.freq_start, analyser.freq_stop = low_mhz * 1e6, high_mhz * 1e6
            analyser.trace_mode, analyser.continuous_sweep_enabled = "MAXH", True
            time.sleep(60)
            for carrier in within:
                marker.x = carrier.centre_hz
                levels_dbm[carrier.name] = marker.y
    return levels_dbm
