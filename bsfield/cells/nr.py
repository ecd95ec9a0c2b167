"""Every NR cell whose SS blocks lie at one of some frequencies, with its beams."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import fmean

import numpy as np

from bsfield.cells import nr_blocks
from bsfield.cells.baseband import Band, Spectrum
from bsfield.cells.channels import (
    BLOCK_SUBCARRIERS,
    NR_SPACINGS_HZ,
    SYNC_SUBCARRIERS,
    UPPER_RASTER_HZ,
    block_spacings_hz,
    most_beams,
)
from bsfield.cells.found import Beam, Cell, Heard
from bsfield.cells.nr_blocks import SIZE, SYNC_BINS, Block
from bsfield.cells.samples import Samples, decibels
from bsfield.cells.sequences import nr_pss, nr_sss

SEARCH_SIZE = 192
PERIOD_S = 0.0204
"""The usual time from one burst to the next, and one block more."""
HALF_FRAME_S = 5e-3
GOOD_RECEIVER_HZ = 7.5e3
FIRST_SCORE = 14.0
"""The least PSS that is worth a closer look."""
FLAT = 0.8
"""The share of the sample rate that SSS may fill, and a little more that it may lie in."""
REACH = 0.47


@dataclass(frozen=True)
class Place:
    """Where a block may be."""

    offset_hz: float
    """From the centre of the samples."""
    spacing_hz: float


def places_in(rate_hz: float, offsets_hz: Sequence[float]) -> list[Place]:
    """Those whose SSS the samples hold."""
    return [
        Place(offset_hz, spacing_hz)
        for spacing_hz in NR_SPACINGS_HZ
        for offset_hz in offsets_hz
        if (width_hz := SYNC_SUBCARRIERS * spacing_hz) <= FLAT * rate_hz
        and abs(offset_hz) + width_hz / 2 <= REACH * rate_hz
    ]


def find_nr(samples: Samples, places: Sequence[Place], most_error_hz: float) -> list[Heard]:
    whole = Spectrum(samples)
    start = samples.values[: round(PERIOD_S * samples.rate_hz)]
    early = Spectrum(replace(samples, values=start)) if len(start) < len(samples.values) else whole
    centre_hz = samples.centre_hz
    places = sorted(places, key=lambda place: _unlikeliness(place, centre_hz))
    usual = [place for place in places if _usual(place, centre_hz)] or places
    # The likeliest first: a good receiver, the band's own spacing, and a burst every 20 ms.
    rounds = [
        (usual, early, 0.0, GOOD_RECEIVER_HZ),
        (usual, early, GOOD_RECEIVER_HZ, most_error_hz),
    ]
    rounds += [([place for place in places if place not in usual], early, 0, most_error_hz)]
    if early is not whole:
        rounds += [(usual, whole, 0, most_error_hz if len(places) <= 2 else GOOD_RECEIVER_HZ)]
    for chosen, spectrum, least_hz, most_hz in rounds:
        for place in chosen:
            error_hz = _error_hz(spectrum, place, _steps_hz(place, least_hz, most_hz))
            if error_hz is not None:
                hits = _all_hits(spectrum, [*usual, *chosen], *_nearest(places, place, error_hz))
                return [one for hit in hits.items() for one in _cells(whole, *hit, centre_hz)]
    return []


def _usual(place: Place, centre_hz: float | None) -> bool:
    return centre_hz is None or place.spacing_hz in block_spacings_hz(centre_hz + place.offset_hz)


def _unlikeliness(place: Place, centre_hz: float | None) -> tuple[bool, bool, float]:
    """Below 3 GHz a channel on the 100 kHz raster has its block where M is 3."""
    ssb_hz = (centre_hz or 0) + place.offset_hz
    odd = ssb_hz < UPPER_RASTER_HZ and abs(ssb_hz % 1.2e6 - 150e3) > 1e3
    rarer = place.spacing_hz != block_spacings_hz(ssb_hz)[0]
    return odd and place.offset_hz != 0, rarer, abs(place.offset_hz)


def _steps_hz(place: Place, least_hz: float, most_hz: float) -> list[float]:
    """Errors to try, half a subcarrier apart: up to `most_hz`, less those up to `least_hz`."""
    step_hz = place.spacing_hz / 2
    first, last = (int(hz / step_hz + 0.49) for hz in (least_hz, most_hz))
    return [n * step_hz for n in range(-last, last + 1) if abs(n) > first or not least_hz]


def _all_hits(
    spectrum: Spectrum, places: Sequence[Place], first: Place, error_hz: float
) -> dict[Place, float]:
    """The first block tells the receiver's error, so each other place needs only one try."""
    hits = {first: error_hz}
    for place in dict.fromkeys(places):
        taken = any(
            place.spacing_hz == other.spacing_hz
            and abs(place.offset_hz - other.offset_hz) < SYNC_SUBCARRIERS * place.spacing_hz
            for other in hits
        )
        if not taken and (found_hz := _error_hz(spectrum, place, [error_hz])) is not None:
            hits[place] = found_hz
    return hits


def _error_hz(spectrum: Spectrum, place: Place, errors_hz: Sequence[float]) -> float | None:
    """The receiver's error, if a block is there with one near those given."""
    if not errors_hz:
        return None
    width_hz = (SYNC_SUBCARRIERS + 1) * place.spacing_hz + 2 * max(map(abs, errors_hz))
    band = spectrum.band(place.offset_hz, width_hz, place.spacing_hz, SEARCH_SIZE)
    carriers_hz = [place.offset_hz + error_hz for error_hz in errors_hz]
    tries = []
    likenesses = band.likeness(nr_pss(), SYNC_BINS, carriers_hz)
    for carrier_hz, likeness in zip(carriers_hz, likenesses, strict=True):
        for n_id2, at in enumerate(likeness.argmax(axis=1)):
            score = float(likeness[n_id2, at]) * SYNC_SUBCARRIERS
            tries.append((score, n_id2, at / band.rate_hz, carrier_hz))
    for score, n_id2, time_s, carrier_hz in sorted(tries, reverse=True)[:3]:
        if score < FIRST_SCORE:
            break
        tuned_hz = band.tuning_hz(nr_pss()[n_id2], np.array([time_s]), SYNC_BINS, carrier_hz)
        if block := nr_blocks.identify(band, band, tuned_hz, time_s, set(), set()):
            return _tuned_hz(band, [block], tuned_hz) - place.offset_hz
    return None


def _nearest(places: Sequence[Place], place: Place, error_hz: float) -> tuple[Place, float]:
    carrier_hz = place.offset_hz + error_hz
    alike = [other for other in places if other.spacing_hz == place.spacing_hz]
    place = min(alike, key=lambda other: abs(other.offset_hz - carrier_hz))
    return place, carrier_hz - place.offset_hz


def _tuned_hz(band: Band, blocks: Sequence[Block], near_hz: float) -> float:
    times_s = np.concatenate([nr_blocks.symbol_times_s(band, b.time_s, 0, 2) for b in blocks])
    known = np.stack([row for b in blocks for row in (nr_pss()[b.pci % 3], nr_sss()[b.pci])])
    return band.tuning_hz(known, times_s, SYNC_BINS, near_hz)


def _cells(
    spectrum: Spectrum, place: Place, error_hz: float, centre_hz: float | None
) -> list[Heard]:
    spacing_hz, carrier_hz = place.spacing_hz, place.offset_hz + error_hz
    whole = spectrum.band(carrier_hz, (BLOCK_SUBCARRIERS + 8) * spacing_hz, spacing_hz, SIZE)
    sync = spectrum.band(carrier_hz, (SYNC_SUBCARRIERS + 15) * spacing_hz, spacing_hz, SIZE)
    ssb_hz = None if centre_hz is None else centre_hz + place.offset_hz
    by_cell = defaultdict(list)
    for block in sorted(nr_blocks.find_blocks(sync, carrier_hz), key=lambda block: block.time_s):
        by_cell[block.pci].append(block)
    cells = []
    for pci, blocks in by_cell.items():
        beams = []
        for same in _by_beam(blocks, spacing_hz):
            index = nr_blocks.dmrs_index(whole, carrier_hz, max(same, key=lambda b: b.level))
            if index is not None and ssb_hz is not None:
                index %= most_beams(ssb_hz, spacing_hz)
            level = fmean(block.level for block in same) * spectrum.scale**2
            beams.append(Beam(index, same[0].time_s, decibels(level)))
        cell = Cell(
            pci=pci,
            reference_db=max(beam.reference_db for beam in beams if beam.reference_db is not None),
            spacing_hz=spacing_hz,
            offset_hz=error_hz,
            measured_hz=SYNC_SUBCARRIERS * spacing_hz,
            ssb_hz=ssb_hz,
            beams=tuple(beams),
        )
        strongest = max(blocks, key=lambda block: block.level)
        cells.append(Heard(cell, list(nr_blocks.symbol_times_s(sync, strongest.time_s, 2))))
    return cells


def _by_beam(blocks: Sequence[Block], spacing_hz: float) -> list[list[Block]]:
    """A beam keeps its place in the half-frame, whatever the period."""
    beams: list[list[Block]] = []
    for block in blocks:
        for same in beams:
            apart_s = (block.time_s - same[-1].time_s + HALF_FRAME_S / 2) % HALF_FRAME_S
            if abs(apart_s - HALF_FRAME_S / 2) < 1 / spacing_hz:
                same.append(block)
                break
        else:
            beams.append([block])
    return beams
