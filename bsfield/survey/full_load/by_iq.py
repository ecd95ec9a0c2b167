"""A carrier's samples: all of LTE's channel that can be kept, or NR's SS block."""

from dataclasses import replace

from bsfield.cells.channels import SYNC_SUBCARRIERS, sync_raster_hz
from bsfield.cells.found import Cell
from bsfield.cells.packed import BYTES_PER_SAMPLE, Packed
from bsfield.cells.samples import Samples
from bsfield.model.site import Carrier
from bsfield.rf.bands import Technology
from bsfield.survey.full_load.receiver import NoSignal, Receiver
from bsfield.survey.full_load.signals import ANALYSER_ERROR_HZ, Signal, no_cell

LTE_S, NR_S = 0.02, 0.0204
"""Two frames; and from one burst to the end of the next one's first block."""
BLOCK_RATE_HZ = 7.68e6
WIDEST_HZ = 20e6
NARROWEST_HZ = 1.4e6
_KEPT = 0.96
"""The share of its sample rate that a kept band fills."""
_SYNC_HZ = SYNC_SUBCARRIERS * 30e3 + 100e3


def least_bytes(carrier: Carrier) -> float:
    samples = LTE_S * NARROWEST_HZ if carrier.technology is Technology.LTE else NR_S * BLOCK_RATE_HZ
    return BYTES_PER_SAMPLE * samples / _KEPT


def take_iq(receiver: Receiver, carrier: Carrier, room: float, likely_hz: float) -> Signal:
    """`room` is in bytes. The search for an SS block begins at `likely_hz`."""
    if carrier.technology is Technology.LTE:
        occupied_hz = 0.9 * carrier.bandwidth_hz + 0.2e6
        width_hz = min(occupied_hz, room / BYTES_PER_SAMPLE / LTE_S * _KEPT)
        samples = receiver.samples(carrier.centre_hz, width_hz, LTE_S)
        return Signal(
            carrier=carrier.name, samples=_cut(samples, carrier.centre_hz, width_hz, LTE_S)
        )
    if ssb_hz := carrier.ssb_hz:
        samples = receiver.samples(ssb_hz, _KEPT * BLOCK_RATE_HZ, NR_S)
    else:
        samples, (strongest, *_) = find_block(receiver, carrier, likely_hz)
        ssb_hz = strongest.ssb_hz or carrier.centre_hz
    packed = _cut(samples, ssb_hz, _KEPT * BLOCK_RATE_HZ, NR_S)
    return Signal(carrier=carrier.name, samples=packed, ssb_hz=ssb_hz)


def find_block(
    receiver: Receiver, carrier: Carrier, likely_hz: float
) -> tuple[Samples, tuple[Cell, ...]]:
    """Capture after capture across the channel, until one holds a cell."""
    from bsfield.cells.decode import find_cells

    low_hz, high_hz = carrier.interval
    left_hz = sorted({*sync_raster_hz((low_hz + 1e6, high_hz - 1e6)), carrier.centre_hz})
    width_hz = min(WIDEST_HZ, max(carrier.bandwidth_hz, 2 * _SYNC_HZ))
    centre_hz = min(max(likely_hz, low_hz + width_hz / 2), high_hz - width_hz / 2)
    centre_hz = carrier.centre_hz if width_hz >= carrier.bandwidth_hz else centre_hz
    while left_hz:
        samples = receiver.samples(round(centre_hz, -3), width_hz, NR_S)
        reach_hz = ((samples.flat_hz or 0) - _SYNC_HZ) / 2
        offsets_hz = [hz - (samples.centre_hz or 0) for hz in left_hz]
        inside_hz = [hz for hz in offsets_hz if abs(hz) <= reach_hz]
        if reach_hz < 1e6:
            break
        if cells := find_cells(samples, Technology.NR, inside_hz, None, ANALYSER_ERROR_HZ):
            return samples, cells
        left_hz = [hz for hz, by in zip(left_hz, offsets_hz, strict=True) if abs(by) > reach_hz]
        nearest_hz = min(left_hz, key=lambda hz: abs(hz - likely_hz), default=0)
        centre_hz = nearest_hz + (reach_hz - 1e4) * (1 if nearest_hz > centre_hz else -1)
    raise NoSignal(no_cell(carrier))


def _cut(samples: Samples, centre_hz: float, width_hz: float, length_s: float) -> Packed:
    from bsfield.cells.baseband import Spectrum

    offset_hz = centre_hz - (samples.centre_hz or 0)
    width_hz = min(width_hz, samples.flat_hz or width_hz)
    start = replace(samples, values=samples.values[: round(length_s * samples.rate_hz)])
    spectrum, size = Spectrum(start), int(width_hz / _KEPT / 1e3)
    band = spectrum.band(offset_hz, width_hz, 1e3, size)
    values = band.values * spectrum.scale
    return Packed.of(Samples(values, band.rate_hz, centre_hz, width_hz))
