"""How many subcarriers a channel has, and where an SS block may lie (TS 36.104, TS 38.104)."""

import math

from bsfield.rf.bands import Technology
from bsfield.rf.spectrum import Interval

LTE_SPACING_HZ = 15e3
NR_SPACINGS_HZ = (30e3, 15e3)
BLOCK_SUBCARRIERS = 240
SYNC_SUBCARRIERS = 127
UPPER_RASTER_HZ = 3e9

# Resource blocks for each bandwidth in MHz. TS 36.104 table 5.6-1, TS 38.104 table 5.3.2-1.
LTE_BLOCKS = {1.4: 6, 3: 15, 5: 25, 10: 50, 15: 75, 20: 100}
NR_BLOCKS: dict[float, dict[float, int]] = {
    15e3: {3: 15, 5: 25, 10: 52, 15: 79, 20: 106, 25: 133, 30: 160, 35: 188, 40: 216}
    | {45: 242, 50: 270},
    30e3: {5: 11, 10: 24, 15: 38, 20: 51, 25: 65, 30: 78, 35: 92, 40: 106, 45: 119, 50: 133}
    | {60: 162, 70: 189, 80: 217, 90: 245, 100: 273},
}


def bandwidths_mhz(technology: Technology) -> list[float]:
    tables = [LTE_BLOCKS] if technology is Technology.LTE else NR_BLOCKS.values()
    return sorted({width_mhz for table in tables for width_mhz in table})


def subcarriers(technology: Technology, bandwidth_hz: float, spacing_hz: float) -> float | None:
    """The channel's width in subcarriers of this spacing. None for no channel of 3GPP's."""
    width_mhz = round(bandwidth_hz / 1e6, 3)
    if technology is Technology.LTE:
        return 12 * LTE_BLOCKS[width_mhz] if width_mhz in LTE_BLOCKS else None
    # Traffic need not have the SS block's spacing: above 50 MHz it cannot have 15 kHz.
    for traffic_hz in (spacing_hz, *NR_SPACINGS_HZ):
        if blocks := NR_BLOCKS[traffic_hz].get(width_mhz):
            return 12 * blocks * traffic_hz / spacing_hz
    return None


def sync_raster_hz(within: Interval) -> list[float]:
    """The centres that an SS block may have (TS 38.104 table 5.4.3.1-1)."""
    low_hz, high_hz = within
    lower = range(max(math.floor(low_hz / 1.2e6), 1), min(math.ceil(high_hz / 1.2e6), 2500))
    first = max(math.floor((low_hz - UPPER_RASTER_HZ) / 1.44e6), 0)
    upper = range(first, min(math.ceil((high_hz - UPPER_RASTER_HZ) / 1.44e6) + 1, 14757))
    points_hz = [n * 1.2e6 + m * 50e3 for n in lower for m in (1, 3, 5)]
    points_hz += [UPPER_RASTER_HZ + n * 1.44e6 for n in upper]
    return [point_hz for point_hz in points_hz if low_hz <= point_hz <= high_hz]


def block_spacings_hz(ssb_hz: float) -> tuple[float, ...]:
    """What the bands there allow, the commoner first (TS 38.104 table 5.4.3.3-1)."""
    if ssb_hz > UPPER_RASTER_HZ:
        return (30e3,)
    if ssb_hz >= 2.3e9 and not 2.62e9 <= ssb_hz <= 2.69e9:
        return 30e3, 15e3
    both_mhz = ((869, 894), (1432, 1559), (1880, 1920), (2010, 2025), (2110, 2200), (2620, 2690))
    return (15e3, 30e3) if any(low <= ssb_hz / 1e6 <= high for low, high in both_mhz) else (15e3,)


def most_beams(ssb_hz: float, spacing_hz: float) -> int:
    """L_max of TS 38.213 §4.1. At 30 kHz the unpaired bands have eight from 1.88 GHz."""
    unpaired = ssb_hz >= 2.3e9 or 1.88e9 <= ssb_hz <= 2.025e9
    return 8 if ssb_hz > UPPER_RASTER_HZ or (spacing_hz > 15e3 and unpaired) else 4
