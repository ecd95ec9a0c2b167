"""The ways to reach a simulated instrument."""

from collections.abc import Callable
from dataclasses import dataclass

from bsfield_sim.links import stream, vxi11
from bsfield_sim.links.listener import Connection


@dataclass(frozen=True)
class Link:
    resource: str
    serve: Callable[[Connection], None]


LINKS = {
    "socket": Link("TCPIP::{host}::{port}::SOCKET", stream.serve),
    "vxi11": Link("TCPIP::{host},{port}::inst0::INSTR", vxi11.serve),
    "serial": Link("ASRLsocket://{host}:{port}::INSTR", stream.serve),
}
