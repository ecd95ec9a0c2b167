"""Zero-span sweeps and I/Q captures that can be trusted."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from bsfield.cells.samples import Samples
from bsfield.i18n import Message, msg
from bsfield.survey.capture import Capture
from bsfield.survey.ranging import STEP_DB
from bsfield.survey.sweeper import Sweeper, message_of
from bsfield_drivers import IqCapture, IqRequest, NotOfferedError, Sweep, SweepRequest

T = TypeVar("T", Sweep, IqCapture)


class NoSignal(Exception):
    """This carrier gives no figure. The next one may."""

    def __init__(self, problem: Message) -> None:
        self.problem = problem


class NotOffered(NoSignal):
    """No carrier will, by this method."""


class Receiver:
    def __init__(self, sweeper: Sweeper, attenuation_db: float) -> None:
        self._sweeper, self.attenuation_db = sweeper, attenuation_db
        self.can = sweeper.capabilities
        self._last: SweepRequest | None = None

    def samples(self, centre_hz: float, width_hz: float, duration_s: float) -> Samples:
        analyser = self._sweeper.analyser
        request = IqRequest(centre_hz, width_hz, duration_s, 0)
        got = self._take(lambda db: analyser.capture_iq(replace(request, attenuation_db=db)))
        return Samples(got.samples, got.rate_hz, got.centre_hz, got.bandwidth_hz)

    def zero_span(self, centre_hz: float, rbw_hz: float, points: int, time_s: float) -> Capture:
        analyser = self._sweeper.analyser

        def sweep(attenuation_db: float) -> Sweep:
            request = SweepRequest(centre_hz, centre_hz, points, rbw_hz, time_s, attenuation_db)
            if self._sweeper.span_check.lags and request != self._last:
                analyser.zero_span(request)
            self._last = request
            return analyser.zero_span(request)

        return Capture.of([self._take(sweep)])

    def _take(self, attempt: Callable[[float], T]) -> T:
        """An idle cell's bursts can overload an input that its mean power did not."""

        def offered() -> T:
            try:
                return attempt(self.attenuation_db)
            except NotOfferedError as error:
                raise NotOffered(message_of(error)) from error

        while (got := self._sweeper.persist(offered)).overloaded:
            more_db = self.can.attenuation_from(self.attenuation_db + STEP_DB)
            if more_db <= self.attenuation_db:
                raise NoSignal(msg("The analyser was overloaded. Fit an attenuator."))
            self.attenuation_db = more_db
        return got
