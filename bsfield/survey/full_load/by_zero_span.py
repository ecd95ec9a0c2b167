"""A carrier's power through time: at LTE's centre, or on NR's SS block, once that is found."""

import math
from collections import defaultdict
from collections.abc import Iterator
from statistics import median

import numpy as np

from bsfield.cells.channels import BLOCK_SUBCARRIERS, sync_raster_hz
from bsfield.cells.zero_span import SYMBOL, Steady, resolves
from bsfield.i18n import msg
from bsfield.model.site import Carrier
from bsfield.rf.bands import Technology
from bsfield.rules.exposure.full_load import spacing_hz_of
from bsfield.survey.capture import Capture
from bsfield.survey.full_load.receiver import NoSignal, Receiver
from bsfield.survey.full_load.signals import OVER_NOISE, Signal, period_s, steady_in

FRAMES = 10
PROBE_FRAMES = 3
LTE_RBW_HZ, NR_RBW_HZ = 510e3, 1e6
"""All of a Gaussian filter must lie in LTE's central 1.08 MHz, or in the width of NR's SSS."""
FINE_SYMBOLS, COARSE_SYMBOLS = 0.7, 1.1
"""The time to a point: where points are plenty, and where they are few."""
VOTES = 3
MOST_TRIES = 4


def take_zero_span(receiver: Receiver, carrier: Carrier, room: float, noise_mw_hz: float) -> Signal:
    """`room` is in bytes."""
    ssb_hz = carrier.ssb_hz if carrier.technology is Technology.NR else None
    if carrier.technology is Technology.NR and not ssb_hz:
        for likely_hz in _BlockSearch(receiver, carrier, noise_mw_hz).places_hz():
            sweeps = _sweeps(receiver, carrier, likely_hz, FRAMES, room)
            if median(steady_in(one, carrier).peak for one in sweeps) > OVER_NOISE * noise_mw_hz:
                return Signal(carrier=carrier.name, sweeps=sweeps, ssb_hz=likely_hz)
    # Traffic that never stops can hide NR's block, and then itself shows the full load.
    sweeps = _sweeps(receiver, carrier, ssb_hz or carrier.centre_hz, FRAMES, room)
    return Signal(carrier=carrier.name, sweeps=sweeps, ssb_hz=ssb_hz)


def _sweeps(
    receiver: Receiver, carrier: Carrier, centre_hz: float, frames: int, room: float = math.inf
) -> tuple[Capture, ...]:
    """One sweep over the frames. An analyser with few points needs several, of two or more each."""
    can, spacing_hz, frame_s = receiver.can, spacing_hz_of(carrier), period_s(carrier)
    frame_symbols = frame_s * spacing_hz / SYMBOL
    most = max(min(can.max_points, int(min(room, 1e6) / 2)), can.min_points, 551)
    each = min(max(int(most * COARSE_SYMBOLS / frame_symbols), 2), frames)
    points = min(most, round(each * frame_symbols / FINE_SYMBOLS) + 1)
    count = 1 if frames == PROBE_FRAMES else math.ceil(frames / each) | 1
    widest_hz = LTE_RBW_HZ if carrier.technology is Technology.LTE else NR_RBW_HZ
    rbw_hz = max((hz for hz in can.rbws_hz if hz <= widest_hz), default=can.rbws_hz[0])
    sweeps = tuple(
        receiver.zero_span(centre_hz, rbw_hz, points, each * frame_s) for _ in range(count)
    )
    for used in (sweep.settings for sweep in sweeps):
        fine = resolves(used.sweep_time_s / used.points, spacing_hz)
        if not fine or used.sweep_time_s < frame_s or used.rbw_hz > 1.01 * widest_hz:
            raise NoSignal(
                msg(
                    "In zero span the analyser takes {time} ms for {points} points at an RBW of "
                    "{rbw} kHz, which cannot show a reference signal.",
                    time=f"{used.sweep_time_s * 1e3:g}",
                    points=used.points,
                    rbw=f"{used.rbw_hz / 1e3:g}",
                )
            )
    if len({sweep.levels for sweep in sweeps}) < count:
        raise NoSignal(msg("The analyser sent the same trace again."))
    return sweeps


class _BlockSearch:
    """Short sweeps across a channel, in steps of a fifth of a block.

    Three of a block's four symbols fill its whole width. By chance, traffic can look like a block
    in a few frames or hide one, so a place is believed when two sweeps in three agree.
    """

    def __init__(self, receiver: Receiver, carrier: Carrier, noise_mw_hz: float) -> None:
        self._receiver, self._carrier, self._least = receiver, carrier, OVER_NOISE * noise_mw_hz
        self._step_hz = BLOCK_SUBCARRIERS * spacing_hz_of(carrier) / 5
        self._low_hz = carrier.interval[0]
        self._steps = math.floor(carrier.bandwidth_hz / self._step_hz)
        self._seen: dict[int, list[Steady]] = defaultdict(list)

    def places_hz(self) -> Iterator[float]:
        """The likeliest first."""
        tries = 0
        for _pass in range(2):
            self._seen.clear()
            steps = [*range(3, self._steps - 3, 4), self._steps - 3]
            for step in steps:
                self._sweep(step)
            busy = {self._seen[step][0].traffic > self._least for step in steps}
            always_or_never = len(busy) == 1 and len(steps) > VOTES
            while (
                steps
                and tries < MOST_TRIES
                and self._promise(best := max(steps, key=self._promise))
            ):
                if len(self._seen[best]) == VOTES:
                    steps.remove(best)
                    tries += 1
                    yield self._centred_hz(best)
                self._sweep(best)
            if always_or_never or tries == MOST_TRIES:  # Otherwise chance may have hidden it.
                return

    def _promise(self, step: int) -> float:
        """The median of its peaks; or until it has had its sweeps, the best of them."""
        peaks = sorted(one.peak for one in self._seen[step])
        peak = peaks[VOTES // 2] if len(peaks) == VOTES else peaks[-1]
        return peak if peak > self._least else 0.0

    def _centred_hz(self, start: int) -> float:
        """The point of the raster in the middle of the five steps in which most of it shows."""
        level = self._promise(start)
        shares = dict.fromkeys(range(start - 4, start + 5), 0.0)
        for step in shares:
            if 0 < step < self._steps:
                self._sweep(step)
                shares[step] = min(self._promise(step) / level, 1) ** 2
        sums = np.convolve(list(shares.values()), [0.9, 1, 1, 1, 0.9], mode="valid")
        middle_hz = self._low_hz + (start - 2 + int(sums.argmax())) * self._step_hz
        raster_hz = sync_raster_hz((middle_hz - 1e6, middle_hz + 1e6))
        return min(raster_hz, key=lambda hz: abs(hz - middle_hz), default=middle_hz)

    def _sweep(self, step: int) -> None:
        if len(self._seen[step]) < VOTES:
            centre_hz = self._low_hz + step * self._step_hz
            (sweep,) = _sweeps(self._receiver, self._carrier, centre_hz, PROBE_FRAMES)
            self._seen[step].append(steady_in(sweep, self._carrier))
