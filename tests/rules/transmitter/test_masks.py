"""The limits against 3GPP TS 36.104 and 38.104, for a wide-area station."""

import numpy as np
import pytest

from bsfield.errors import InputError
from bsfield.model.emissions import Domain
from bsfield.rules.transmitter.masks import is_tdd, segments_of
from tests.rule_sets import RULES
from tests.transmitter import carrier_at


def rows(domain, *carriers, category="A"):
    """From MHz, to MHz, the bandwidth in kHz, and the limit at each end."""
    return [
        (
            round(segment.low_hz / 1e6, 3),
            round(segment.high_hz / 1e6, 3),
            segment.bandwidth_hz / 1e3,
            *np.round(segment.limit_at(segment.centres_hz[[0, -1]]), 2),
        )
        for segment in segments_of(RULES, Domain(domain), carriers, category)
    ]


@pytest.mark.parametrize(("category", "far_dbm"), [("A", -13), ("B", -15)])
def test_mask_above_1_ghz_runs_to_10_mhz_outside_the_band(category, far_dbm):
    assert rows("mask", carrier_at(1840), category=category) == [
        (1795, 1819.5, 1000, far_dbm, far_dbm),
        (1819.95, 1824.95, 100, -14, -14),
        (1824.95, 1829.95, 100, -14, -7),
        (1850.05, 1855.05, 100, -7, -14),
        (1855.05, 1860.05, 100, -14, -14),
        (1860.5, 1890, 1000, far_dbm, far_dbm),
    ]


@pytest.mark.parametrize(("category", "far_dbm"), [("A", -13), ("B", -16)])
def test_mask_below_1_ghz_keeps_100_khz_and_has_no_last_row_at_the_bands_edge(category, far_dbm):
    assert rows("mask", carrier_at(768), category=category) == [
        (748, 752.95, 100, -14, -14),
        (752.95, 757.95, 100, -14, -7),
        (778.05, 783.05, 100, -7, -14),
        (783.05, 788.05, 100, -14, -14),
        (788.05, 813, 100, far_dbm, far_dbm),
    ]


@pytest.mark.parametrize(
    ("carrier", "ends_mhz", "tdd"),
    [
        (carrier_at(950), (915, 970), False),
        (carrier_at(2140, 20, "NR"), (2100, 2180), False),
        (carrier_at(2595), (2560, 2630), True),
        (carrier_at(2630), (2610, 2700), False),
        (carrier_at(3380, 80, "NR"), (3260, 3840), True),
        (carrier_at(4850, 100, "NR"), (4360, 5040), True),
    ],
)
def test_mask_ends_outside_3gpps_band_and_not_the_operators_block(carrier, ends_mhz, tdd):
    found = rows("mask", carrier)
    assert ((found[0][0], found[-1][1]), is_tdd(carrier)) == (ends_mhz, tdd)


def test_contiguous_carriers_are_masked_from_their_outermost_edges():
    found = rows("mask", carrier_at(1840), carrier_at(1855, 10, name="D"))
    assert found[2:4] == [(1824.95, 1829.95, 100, -14, -7), (1860.05, 1865.05, 100, -7, -14)]


def test_in_a_gap_the_limits_of_both_sides_add():
    found = rows("mask", carrier_at(1825, 10), carrier_at(1860, name="D"))
    # −7 and −14 dBm in 100 kHz, each with the far side's −13 dBm in 1 MHz; half-way, −14 twice.
    assert [row for row in found if 1830 < row[0] < 1850] == [
        (1830.05, 1835.05, 100, -6.89, -13.49),
        (1835.05, 1840, 100, -13.49, -10.99),
        (1840, 1844.95, 100, -10.99, -13.49),
        (1844.95, 1849.95, 100, -13.49, -6.89),
    ]


@pytest.mark.parametrize(("category", "low", "high"), [("A", -13, -13), ("B", -36, -30)])
def test_spurious_domain_is_all_but_the_mask(category, low, high):
    assert rows("spurious", carrier_at(1840), category=category) == [
        (0.009, 0.15, 1, low, low),
        (0.15, 30, 10, low, low),
        (30, 1000, 100, low, low),
        (1000, 1795, 1000, high, high),
        (1890, 12750, 1000, high, high),
    ]


@pytest.mark.parametrize(
    ("carrier", "top_mhz"),
    [
        (carrier_at(2140, 20, "NR"), 12750),
        (carrier_at(2650, 20, "LTE"), 12750),
        (carrier_at(2650, 20, "NR"), 13450),
        (carrier_at(3380, 80, "NR"), 19000),
    ],
)
def test_nr_above_2550_mhz_goes_on_to_the_fifth_harmonic(carrier, top_mhz):
    assert rows("spurious", carrier)[-1][1] == top_mhz


@pytest.mark.parametrize(
    ("carriers", "words"),
    [
        ([carrier_at(2140, 5, "UMTS")], "as neither"),
        ([carrier_at(28000, 400, "NR")], "no emission limits here"),
        ([carrier_at(3380, 20, "LTE")], "no emission limits here"),
        ([carrier_at(1875)], "no emission limits here"),
        ([carrier_at(1840, 3)], "narrower than 5 MHz"),
        ([carrier_at(1840), carrier_at(768, name="D")], "D is not in the band of C"),
    ],
)
def test_carrier_with_no_mask_here_is_refused(carriers, words):
    with pytest.raises(InputError, match=words):
        rows("mask", *carriers)
