from itertools import pairwise

import pytest

from bsfield.errors import InputError
from bsfield.rf.bands import Technology, band_plan, bands_in, channel_centre_hz


@pytest.mark.parametrize(
    ("technology", "channel", "mhz"),
    [
        *(("LTE", n, f) for n, f in ((0, 2110), (300, 2140), (599, 2169.9), (1750, 1860))),
        *(("LTE", n, f) for n, f in ((3050, 2650), (3449, 2689.9), (3450, 925), (3650, 945))),
        *(("LTE", n, f) for n, f in ((9435, 780.5), (37900, 2585), (40620, 2593))),
        *(("NR", n, f) for n, f in ((152600, 763), (189000, 945), (368000, 1840), (428000, 2140))),
        *(("NR", n, f) for n, f in ((519000, 2595), (631000, 3465), (723334, 4850.01))),
        ("NR", 2079167, 28000.08),
        *(("UMTS", n, f) for n, f in ((10700, 2140), (2937, 927.4), (3088, 957.6))),
        *(("GSM", n, f) for n, f in ((1, 935.2), (124, 959.8), (512, 1805.2), (1023, 934.8))),
    ],
)
def test_channel_number_gives_the_frequency_of_the_3gpp_tables(technology, channel, mhz):
    assert channel_centre_hz(Technology(technology), channel) == pytest.approx(mhz * 1e6, abs=1)


@pytest.mark.parametrize(
    ("technology", "channel"),
    [
        *(("LTE", n) for n in (-1, 600, 9209, 9660)),
        *(("GSM", n) for n in (125, 511, 1024)),
        pytest.param("LTE", 19750, id="uplink EARFCN"),
        pytest.param("UMTS", 9750, id="uplink UARFCN"),
        pytest.param("NR", 143600, id="uplink NR-ARFCN"),
        pytest.param("NR", 9310, id="EARFCN called NR"),
    ],
)
def test_number_of_no_downlink_is_refused(technology, channel):
    with pytest.raises(InputError, match=f"{channel} is not a downlink channel number"):
        channel_centre_hz(Technology(technology), channel)


@pytest.mark.parametrize(
    ("name", "low_mhz", "high_mhz"),
    [
        *(("700", 758, 803), ("900", 930, 960), ("1800", 1805, 1880), ("2100", 2110, 2170)),
        *(("3500", 3300, 3570), ("4800", 4800, 4900), ("28000", 27000, 29500)),
    ],
)
def test_band_runs_between_the_edges_of_the_licensing_rules(name, low_mhz, high_mhz):
    (band,) = (band for band in band_plan() if band.name == name)
    assert (band.low_hz, band.high_hz) == (low_mhz * 1e6, high_mhz * 1e6)
    assert bands_in((band.low_hz - 1, band.high_hz + 1)) == [band]


def test_interval_is_in_the_bands_that_it_enters_and_not_those_that_it_touches():
    assert [band.name for band in bands_in((700e6, 931e6))] == ["700", "900"]
    assert [band.name for band in bands_in((2570e6, 2620e6))] == ["2600-TDD"]
    assert bands_in((803e6, 930e6)) == []


@pytest.mark.parametrize("band", band_plan(), ids=lambda band: band.name)
def test_blocks_lie_side_by_side_inside_their_band(band):
    edges_hz = [edge for block in band.blocks for edge in (block.low_hz, block.high_hz)]
    assert all(a <= b for a, b in pairwise([band.low_hz, *edges_hz, band.high_hz]))
