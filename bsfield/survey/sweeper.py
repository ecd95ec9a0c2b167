"""Readings that can be trusted, from an instrument and a link that cannot."""

import threading
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from bsfield.errors import InputError, InstrumentTrouble
from bsfield.i18n import Message, msg
from bsfield.survey.capture import Capture, setup_of
from bsfield_drivers import (
    Analyser,
    BadReplyError,
    BroadbandMeter,
    Capabilities,
    InstrumentError,
    LinkError,
    Notice,
    ProfileError,
    SettingsError,
    SilenceError,
    Sweep,
    SweepRequest,
)

T = TypeVar("T")

_FAILURES_IN_A_ROW = 5
_SILENCES_IN_A_ROW = 3
_PAUSE_S = 1.0
_LONGEST_VISIT_S = 3.0
_REMEMBERED = 32


class Cancelled(Exception):
    """The user stopped the work."""


class _Untrusted(Exception):
    def __init__(self, cause: Message) -> None:
        self.cause = cause


def message_of(notice: Notice) -> Message:
    return Message(notice.template, tuple(notice.values.items()))


@contextmanager
def instrument_errors() -> Iterator[None]:
    """The drivers' errors as the application's."""
    try:
        yield
    except ProfileError as error:
        raise InputError(message_of(error)) from error
    except InstrumentError as error:
        raise InstrumentTrouble(message_of(error)) from error


class Sweeper:
    """Reconnects, sets up again and retries. `patience_s` of None waits until it is stopped."""

    def __init__(self, instrument: Analyser | BroadbandMeter, patience_s: float | None) -> None:
        self.instrument = instrument
        self.clock = instrument.clock
        self.stop = threading.Event()
        self.on_link: Callable[[Message | None], None] = lambda _trouble: None
        """Told why the instrument is out of reach, and None when it is back."""
        self._patience_s = patience_s
        self._troubles: list[Message] = []
        self._recent: deque[int] = deque(maxlen=_REMEMBERED)
        self._setups: dict[tuple[float, ...], tuple[float, ...]] = {}

    @property
    def analyser(self) -> Analyser:
        if not isinstance(self.instrument, Analyser):
            raise InstrumentTrouble(
                msg("A broadband meter shows no spectrum. Connect a spectrum analyser for this.")
            )
        return self.instrument

    @property
    def capabilities(self) -> Capabilities:
        return self.analyser.capabilities

    def take_troubles(self) -> list[Message]:
        """What has been overcome since the last call."""
        troubles, self._troubles = self._troubles, []
        return troubles

    def quick(self, request: SweepRequest) -> Capture:
        return Capture.of([self._persist(lambda: self._sweep(request))])

    def slow(self, request: SweepRequest) -> Capture:
        """Where the analyser sweeps faster than it was asked to, average sweeps in power."""
        return Capture.of(self._persist(lambda: self._sweeps(request)))

    def field_v_m(self, meter: BroadbandMeter) -> float:
        return self._persist(meter.read_field_v_m)

    def _sweeps(self, request: SweepRequest) -> list[Sweep]:
        sweeps = [self._sweep(request)]
        each_s = sweeps[0].settings.sweep_time_s
        if each_s < 0.7 * request.sweep_time_s:
            until_s = self.clock.now_s() + _LONGEST_VISIT_S
            while len(sweeps) * each_s < request.sweep_time_s and self.clock.now_s() < until_s:
                sweeps.append(self._sweep(request))
        return sweeps

    def _sweep(self, request: SweepRequest) -> Sweep:
        sweep = self.analyser.sweep(request)
        # Noise never repeats, so a trace that was seen before is not a new one.
        fingerprint = hash(sweep.levels.tobytes())
        if fingerprint in self._recent:
            raise _Untrusted(msg("The analyser sent the same trace again."))
        self._recent.append(fingerprint)
        # A change may have come part-way through the sweep, so it counts only when seen twice.
        asked = (request.start_hz, request.stop_hz, request.rbw_hz, request.attenuation_db)
        asked_all = (*asked, request.points, request.preamplifier)
        setup = setup_of(sweep.settings)
        before, self._setups[asked_all] = self._setups.get(asked_all, setup), setup
        if before != setup:
            raise _Untrusted(msg("A setting was changed on the analyser."))
        return sweep

    def _persist(self, attempt: Callable[[], T]) -> T:
        with instrument_errors():
            for _try in range(_FAILURES_IN_A_ROW):
                if self.stop.is_set():
                    raise Cancelled
                try:
                    return attempt()
                except _Untrusted as error:
                    cause, link_lost = error.cause, False
                except (LinkError, BadReplyError, SettingsError) as error:
                    cause, link_lost = message_of(error), not isinstance(error, SettingsError)
                self._troubles.append(cause)
                self._recover(cause, link_lost=link_lost)
        raise InstrumentTrouble(
            cause, msg("That happened again and again. Restart the instrument, then measure again.")
        )

    def _recover(self, cause: Message, *, link_lost: bool) -> None:
        since_s, silences = self.clock.now_s(), 0
        self.on_link(cause)
        try:
            while not self.stop.is_set():
                try:
                    if link_lost:
                        self.instrument.reconnect()
                    self._troubles += map(message_of, self.instrument.prepare())
                except (LinkError, BadReplyError) as error:
                    link_lost = True
                    silences += isinstance(error, SilenceError)
                    if self._patience_s is not None and (
                        silences >= _SILENCES_IN_A_ROW
                        or self.clock.now_s() - since_s >= self._patience_s
                    ):
                        raise
                    self.clock.sleep(_PAUSE_S)
                else:
                    return
            raise Cancelled
        finally:
            self.on_link(None)
