"""What a scan's spectrum cannot tell: a carrier's technology and cells, and the idle ones."""

from collections.abc import Iterator, Sequence

from bsfield.cells.found import Cell
from bsfield.errors import InstrumentTrouble
from bsfield.model.site import Carrier
from bsfield.rf.bands import Technology, band_plan
from bsfield.rf.spectrum import Interval, without
from bsfield.rules.exposure.idle_carriers import bursts
from bsfield.survey.full_load import by_iq
from bsfield.survey.full_load.receiver import NoSignal, NotOffered, Receiver
from bsfield.survey.full_load.signals import ANALYSER_ERROR_HZ
from bsfield.survey.slow_scouts import slow_spans
from bsfield.survey.sweeper import Sweeper

_LTE_WIDTH_HZ = 2e6
_LTE_RASTER_HZ = (0, -100e3, 100e3, -200e3, 200e3, -300e3, 300e3)
"""A spectrum gives a centre no better than this."""
_NARROWEST_LTE_HZ, _WIDEST_LTE_HZ, NARROWEST_NR_HZ = 1.4e6, 20e6, 5e6
_UNDER_THE_STRONGEST = 1e-4


def idle_bursts_hz(
    sweeper: Sweeper, attenuation_db: float, found: Sequence[Carrier]
) -> list[float]:
    """Where bursts show beside the carriers found, the strongest first."""
    listed = [carrier.interval for carrier in found]
    heard = [
        burst
        for span in slow_spans(found, sweeper.capabilities)
        for burst in bursts(sweeper.slow(span.request(attenuation_db)).spectrum, listed)
    ]
    heard.sort(key=lambda burst: -burst[1])
    return [at_hz for at_hz, power in heard if power > _UNDER_THE_STRONGEST * heard[0][1]]


def free_blocks(listed: Sequence[Interval]) -> Iterator[Interval]:
    for band in band_plan():
        blocks = [(block.low_hz, block.high_hz) for block in band.blocks]
        for block in (*blocks, *without((band.low_hz, band.high_hz), blocks)):
            yield from without(block, listed)


def with_cells(
    sweeper: Sweeper, attenuation_db: float, carriers: Sequence[Carrier], bursts_hz: Sequence[float]
) -> list[Carrier]:
    """As they are where the analyser has no I/Q, or where no cell is heard."""
    receiver, named = Receiver(sweeper, attenuation_db), list(carriers)
    for index, carrier in enumerate(carriers):
        low_hz, high_hz = carrier.interval
        likely_hz = next((hz for hz in bursts_hz if low_hz <= hz <= high_hz), carrier.centre_hz)
        try:
            named[index] = _as_lte(receiver, carrier) or _as_nr(receiver, carrier, likely_hz)
        except (NotOffered, InstrumentTrouble):  # The scan stands without its names.
            break
        except NoSignal:
            continue
    return named


def _as_lte(receiver: Receiver, carrier: Carrier) -> Carrier | None:
    from bsfield.cells.decode import find_cells

    if not _NARROWEST_LTE_HZ <= carrier.bandwidth_hz <= _WIDEST_LTE_HZ:
        return None
    samples = receiver.samples(carrier.centre_hz, _LTE_WIDTH_HZ, by_iq.LTE_S)
    for offset_hz in _LTE_RASTER_HZ:
        if cells := find_cells(samples, Technology.LTE, [offset_hz], None, ANALYSER_ERROR_HZ):
            return _named(carrier, Technology.LTE, cells, centre_hz=carrier.centre_hz + offset_hz)
    return None


def _as_nr(receiver: Receiver, carrier: Carrier, likely_hz: float) -> Carrier:
    if carrier.bandwidth_hz < NARROWEST_NR_HZ:
        return carrier
    _samples, cells = by_iq.find_block(receiver, carrier, likely_hz)
    return _named(carrier, Technology.NR, cells, ssb_hz=round(cells[0].ssb_hz or 0) or None)


def _named(
    carrier: Carrier, technology: Technology, cells: Sequence[Cell], **more: float | None
) -> Carrier:
    pcis = tuple(dict.fromkeys(cell.pci for cell in cells if not cell.faint))
    return carrier.model_copy(update={"technology": technology, "cells": pcis, **more})
