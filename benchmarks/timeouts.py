"""Time-outs that hold in a simulator's time, however fast that runs."""

from collections.abc import Iterator
from contextlib import contextmanager
from unittest.mock import patch

from bsfield_drivers.link import Framing
from bsfield_drivers.visa import VisaLink
from bsfield_sim import Simulator


@contextmanager
def simulated_timeouts(simulator: Simulator) -> Iterator[list[str]]:
    """A reply that took longer than its time-out is lost. Lists the messages that fared so."""
    ask, lost = VisaLink.ask, []

    def timed(link: VisaLink, message: str, framing: Framing, timeout_s: float) -> bytes:
        if message.startswith("SIM:"):
            return ask(link, message, framing, timeout_s)
        began_s = since_s[0] if since_s else float(simulator.command("SIM:TIME?") or "")
        since_s.clear()
        reply = ask(link, message, framing, timeout_s)
        if float(simulator.command("SIM:TIME?") or "") - began_s > timeout_s:
            lost.append(message)
            with link._exchange(message, timeout_s):
                raise TimeoutError
        return reply

    def write(link: VisaLink, message: str, timeout_s: float) -> None:
        # The wait that a *WAI causes falls to the next query, which may be sent after it is over.
        if "*WAI" in message:
            since_s[:] = [float(simulator.command("SIM:TIME?") or "")]
        plain_write(link, message, timeout_s)

    since_s: list[float] = []
    plain_write = VisaLink.write
    with patch.object(VisaLink, "ask", timed), patch.object(VisaLink, "write", write):
        yield lost
