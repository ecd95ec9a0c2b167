"""From an address to the right driver."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from .analyser import ScpiAnalyser
from .clocks import SystemClock, choose_clock
from .families.rohde_schwarz import Fph, Fsh, Fsv
from .interface import Analyser, BroadbandMeter, Clock
from .link import Framing, Link
from .profiles import check_driver, load_catalogue
from .scpi import ScpiSession, parse_identity
from .visa import VisaLink

TIMEOUT_S = 5.0
SCPI_DRIVERS: dict[str, type[ScpiAnalyser]] = {k.driver: k for k in (Fsv, Fsh, Fph)}
DRIVERS = tuple(SCPI_DRIVERS)


def open_instrument(
    resource: str,
    *,
    driver: str | None = None,
    backend: str = "@py",
    profiles: Sequence[Path] = (),
    clock: Clock | None = None,
    timeout_s: float = TIMEOUT_S,
) -> Analyser | BroadbandMeter:
    link: Link = VisaLink(resource, backend)
    catalogue = load_catalogue(profiles)
    if driver is not None:
        check_driver(driver)
    try:
        link.open(timeout_s)
        identity = parse_identity(link.ask("*IDN?\n", Framing.LINE, timeout_s).decode("latin-1"))
        session = ScpiSession(link, identity, timeout_s)
        profile = catalogue.choose(identity, driver)
        return SCPI_DRIVERS[profile.driver](
            session, profile, choose_clock(session, clock or SystemClock())
        )
    except BaseException:
        link.close()
        raise
