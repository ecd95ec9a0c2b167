"""What Narda's two meters do alike: remember, set, check and put back named settings."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress

from ..connected import Connected
from ..interface import N_, Clock, InstrumentError, SettingsError
from ..narda import NardaSession, RefusedError
from ..profiles import Profile
from ..replies import can_be_sent_back, changed, printable


class NardaMeter(Connected[NardaSession]):
    def __init__(self, session: NardaSession, profile: Profile, clock: Clock) -> None:
        super().__init__(session, profile, clock)
        self._found: dict[str, str | None] = {}

    def remember(self, name: str) -> None:
        if name not in self._found:
            self._found[name] = self.session.optional(f"{name}?")

    def establish(self, settings: Mapping[str, str]) -> None:
        self.session.command("REMOTE ON")
        for name, value in settings.items():
            self.remember(name)
            self.session.command(f"{name} {value}")
        try:
            self.verify(settings)
        except SettingsError as error:
            raise InstrumentError(
                N_(
                    "The meter keeps {setting} at {found}, and measuring needs {wanted}. "
                    "Check that an electric field probe or antenna is connected."
                ),
                **error.values,
            ) from None

    def verify(self, settings: Mapping[str, str]) -> None:
        for name, value in settings.items():
            if self._found.get(name) is None:
                self.session.command(f"{name} {value}")  # it cannot be asked, so it is told
                continue
            found = printable(self.session.query(f"{name}?"))
            if found.upper() != value.upper():
                raise changed(name, found[:40], value)

    def restore(self) -> None:
        # Backwards, since each was found under the mode and the unit that were set before it.
        for name, value in reversed(self._found.items()):
            if value and can_be_sent_back(value):
                with suppress(RefusedError, SettingsError):
                    self.session.command(f"{name} {value}")
        with suppress(RefusedError, SettingsError):
            self.session.command("REMOTE OFF")
