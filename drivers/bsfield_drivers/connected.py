"""Reconnecting and hanging up, which every driver does alike."""

from __future__ import annotations

from abc import abstractmethod
from typing import Generic, TypeVar

from .interface import Clock, Instrument, InstrumentError
from .link import SilenceError
from .profiles import Profile
from .session import Session

CLOSING_TIMEOUT_S = 2.0
# Retrace and band changes make a sweep take longer than its sweep time.
SWEEP_MARGIN = 3.0

S = TypeVar("S", bound=Session)


class Connected(Instrument, Generic[S]):
    def __init__(self, session: S, profile: Profile, clock: Clock) -> None:
        self.session = session
        self.profile = profile
        self.identity = session.identity
        self.resource = session.link.resource
        self.clock = clock
        self._closed = False

    @abstractmethod
    def restore(self) -> None:
        """Put back what `prepare` found, if it ran, and free the front panel."""

    def reconnect(self) -> None:
        self.session.reconnect()

    def close(self) -> None:
        if self._closed:
            return
        self._closed = True
        self.session.timeout_s = min(self.session.timeout_s, CLOSING_TIMEOUT_S)
        try:
            # A link that looks sound may have dropped since it was last used.
            if not (self.session.link.usable and self._settled(reconnect=False)):
                self._settled(reconnect=True)
        finally:
            self.session.link.close()

    def _settled(self, *, reconnect: bool) -> bool:
        """Restore the instrument, and tell whether there is nothing more to try."""
        try:
            if reconnect:
                self.session.reconnect()
            self.restore()
        except InstrumentError as error:
            return isinstance(error, SilenceError)
        return True
