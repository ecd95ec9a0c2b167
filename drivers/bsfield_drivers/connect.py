"""From an address to the right driver."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from . import narda
from .clocks import SystemClock, choose_clock
from .families.anritsu import FieldMaster, SpectrumMaster
from .families.keysight import FieldFox, XSeries
from .families.narda_nbm import Nbm550
from .families.narda_srm import Srm3006
from .families.rigol import Rigol
from .families.rohde_schwarz import Fph, Fsh, Fsv
from .families.siglent import Siglent
from .interface import (
    N_,
    Analyser,
    BadReplyError,
    BroadbandMeter,
    Clock,
    InstrumentError,
    ProfileError,
)
from .link import Framing, Link, Medium, SilenceError
from .profiles import Catalogue, Profile, check_driver, load_catalogue
from .scpi import ScpiSession, parse_identity
from .session import Session
from .visa import VisaLink

TIMEOUT_S = 5.0
FIRST_TRY_S = 1.0
# Narda's optical link, Narda's USB link, and VISA's default.
BAUD_RATES = (115200, 460800, 9600)
# A SCPI instrument answers the first line. A Narda meter takes it all for one unknown command.
GREETING = "*IDN?\n;\n"

SCPI = (Fsv, Fsh, Fph, FieldFox, XSeries, SpectrumMaster, FieldMaster, Rigol, Siglent)
_DRIVERS: dict[str, Callable[[Any, Profile, Clock], Analyser | BroadbandMeter]] = {
    **{family.driver: family for family in SCPI},
    Srm3006.driver: Srm3006,
    Nbm550.driver: Nbm550,
}
_LANGUAGES = {Srm3006.driver: narda.SrmSession, Nbm550.driver: narda.NbmSession}
DRIVERS = tuple(_DRIVERS)
"""The names of the families."""


def open_instrument(
    resource: str,
    *,
    driver: str | None = None,
    backend: str = "@py",
    profiles: Sequence[Path] = (),
    clock: Clock | None = None,
    timeout_s: float = TIMEOUT_S,
) -> Analyser | BroadbandMeter:
    """Connect and identify. No setting is changed and no sweep is taken."""
    catalogue = load_catalogue(profiles)
    return attach(VisaLink(resource, backend), catalogue, driver, clock, timeout_s)


def attach(
    link: Link, catalogue: Catalogue, driver: str | None, clock: Clock | None, timeout_s: float
) -> Analyser | BroadbandMeter:
    if driver is not None:
        check_driver(driver)
    session = None
    try:
        session = _greet(link, driver, timeout_s)
        profile = catalogue.choose(session.identity, driver)
        if not isinstance(session, _LANGUAGES.get(profile.driver, ScpiSession)):
            raise ProfileError(
                N_("{model} does not speak the language of the driver {driver}."),
                model=session.identity.model,
                driver=profile.driver,
            )
        clock = choose_clock(session, clock or SystemClock())
        return _DRIVERS[profile.driver](session, profile, clock)
    except BaseException:
        if isinstance(session, narda.NardaSession):
            with suppress(InstrumentError):
                session.command("REMOTE OFF")
        link.close()
        raise


def _greet(link: Link, driver: str | None, timeout_s: float) -> Session:
    """Try each way of asking who is there, and report the last failure if none works."""
    first_s = min(timeout_s, FIRST_TRY_S)
    tries: list[tuple[str, float, int | None]]
    if link.medium is Medium.SERIAL:
        tries = [(GREETING, first_s, baud) for baud in BAUD_RATES]
        tries.append((GREETING, timeout_s, BAUD_RATES[0]))
    elif driver in _LANGUAGES:
        tries = [(GREETING, timeout_s, None)]
    elif driver or link.medium is Medium.MESSAGES:
        tries = [("*IDN?\n", timeout_s, None)]
    else:
        # A Narda meter behind a serial-to-network adapter keeps silent at the first.
        tries = [("*IDN?\n", first_s, None), (GREETING, timeout_s, None)]
    *earlier, last = tries
    for attempt in earlier:
        with suppress(SilenceError, BadReplyError):
            return _session(link, *attempt, timeout_s)
    return _session(link, *last, timeout_s)


def _session(
    link: Link, greeting: str, wait_s: float, baud: int | None, timeout_s: float
) -> Session:
    link.open(timeout_s, baud)
    framing = Framing.EITHER if greeting == GREETING else Framing.LINE
    reply = link.ask(greeting, framing, wait_s).decode("latin-1").strip()
    if reply.removesuffix(";").isdecimal():
        return narda.open_session(link, timeout_s)
    return ScpiSession(link, parse_identity(reply), timeout_s)
