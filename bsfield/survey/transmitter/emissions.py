"""Sweeping a radio's port along the mask, or through the spurious domain."""

import math
from collections.abc import Iterator

import numpy as np

from bsfield.model.emissions import Domain
from bsfield.rules.transmitter.emission_views import WITHIN, Setup, View, look_at
from bsfield.rules.transmitter.masks import Segment, is_tdd
from bsfield.survey.plan import Span
from bsfield.survey.ranging import STEP_DB
from bsfield.survey.session import Session
from bsfield.survey.transmitter.carrier_power import (
    Progress,
    Sweeps,
    Watch,
    range_at_port,
    ready_for_port,
)
from bsfield_drivers import Capabilities

_POINTS = 601
# With the RBW a third of the measurement bandwidth, integrating loses nothing of a tone.
_RBWS_IN_A_BANDWIDTH = 3
_TDD_PERIOD_S = 0.005
_FEWEST_LOOKS = 10
_SHORTEST_BIN_S = 0.0005
# A transmitter that stops half-way would pass the rest, so the carrier is looked at again.
_SWEEPS_BETWEEN_CARRIERS = 15


def emission_spans(segment: Segment, setup: Setup, can: Capabilities) -> Iterator[Span]:
    """Overlapping sweeps over what the analyser reaches and the cable's table covers."""
    bandwidth_hz, centres_hz = segment.bandwidth_hz, segment.centres_hz
    known_hz = centres_hz[np.isfinite(setup.path_db(centres_hz))]
    if not len(known_hz):
        return
    low_hz = max(known_hz[0] - bandwidth_hz, can.min_hz)
    high_hz = min(known_hz[-1] + bandwidth_hz, can.max_hz)
    if high_hz - low_hz < 2 * bandwidth_hz:
        return
    narrow = [hz for hz in can.rbws_hz if hz <= bandwidth_hz / _RBWS_IN_A_BANDWIDTH]
    rbw_hz = max(narrow, default=can.rbws_hz[0])
    points = min(max(_POINTS, can.min_points), can.max_points)
    widest_hz, overlap_hz = (points - 1) * rbw_hz / (1 if narrow else 4), 2 * bandwidth_hz
    count = max(math.ceil((high_hz - low_hz - overlap_hz) / (widest_hz - overlap_hz)), 1)
    stride_hz = (high_hz - low_hz - overlap_hz) / count
    slowly = setup.sending_db > 0 or is_tdd(setup.carrier) or setup.test.domain is Domain.MASK
    bin_s = _TDD_PERIOD_S if slowly else _SHORTEST_BIN_S
    bin_s *= math.ceil(_FEWEST_LOOKS / rbw_hz / bin_s)
    for number in range(count):
        start_hz = low_hz + number * stride_hz
        stop_hz = start_hz + stride_hz + overlap_hz
        yield Span(round(start_hz), round(stop_hz), points, rbw_hz, round(points * bin_s, 3))


def sweep_emissions(
    session: Session, setup: Setup, progress: Progress = lambda _share: None
) -> Sweeps:
    """Call `ready_for_port` first, and have the port connected only after that."""
    setup.require_testable()
    ready_for_port(session, setup.site, setup.carriers, setup.test.hookup)
    sweeper, can = session.sweeper, session.sweeper.capabilities
    plan = [(s, span) for s in setup.segments for span in emission_spans(s, setup, can)]
    total_s, done_s = sum(span.sweep_time_s for _segment, span in plan), 0.0
    watch = Watch(session, setup.site, setup.carrier)
    with watch.measuring(range_at_port(session, setup.carriers), setup.carriers):
        more_db = can.attenuation_from(watch.attenuation_db + STEP_DB)
        for number, (segment, span) in enumerate(plan):
            if number % _SWEEPS_BETWEEN_CARRIERS == 0:
                watch.sweep_carrier()
            capture = sweeper.slow(span.request(watch.attenuation_db))
            look = look_at(View(capture.spectrum), segment, setup)
            # The analyser's own products fall with more attenuation, and its noise rises.
            doubtful = look and np.any(
                (look.states != WITHIN) & (look.levels_dbm > look.limits_dbm)
            )
            again = doubtful and more_db > watch.attenuation_db
            watch.add_emissions(capture, [sweeper.slow(span.request(more_db))] if again else [])
            done_s += span.sweep_time_s
            progress(done_s / total_s)
        watch.sweep_carrier()
    return watch.sweeps
