"""Addresses as people know them, turned into VISA's."""

from __future__ import annotations

import ipaddress
import re

from .interface import N_, ProfileError

HOST_LINKS = (
    "TCPIP::{host}::INSTR",
    "TCPIP::{host}::5025::SOCKET",
    "TCPIP::{host}::5555::SOCKET",
    "TCPIP::{host}::9001::SOCKET",
    "TCPIP::{host}::hislip0::INSTR",
)
"""VXI-11 comes first: it marks the end of each reply, and no silence hangs it."""

_LABEL = r"[A-Za-z0-9_](?:[\w-]{0,61}[A-Za-z0-9])?"
_HOST = re.compile(rf"(?P<host>{_LABEL}(?:\.{_LABEL})*)(?::(?P<port>\d{{1,5}}))?", re.ASCII)
# PyVISA-py puts COM before whatever follows ASRL, and pyserial adds the \\.\ that COM10 needs.
_COM_PORT = re.compile(
    r"(?:ASRL(?:COM)?|(?:ASRL)?\\\\\.\\COM|COM) ?(\d{1,3})(?::|::INSTR)?", re.ASCII | re.IGNORECASE
)
# What a Chinese input method makes of an address.
_HALF_WIDTH = {0x3002: ".", **{code: chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)}}


def visa_addresses(address: str, backend: str = "@py") -> tuple[str, ...]:
    """The VISA addresses to try in turn. Only a bare host has more than one."""
    from pyvisa import rname

    text = address.translate(_HALF_WIDTH).strip()
    if port := _COM_PORT.fullmatch(text):
        return (f"ASRL{int(port[1])}::INSTR",)
    if text.startswith("/dev/") and "::" not in text:
        return (f"ASRL{text}::INSTR",)
    named = _HOST.fullmatch(text)
    if named is None:
        try:
            rname.parse_resource_name(text)
        except (ValueError, IndexError):
            if backend == "@py" or not text:
                raise _not_an_address(address) from None
        return (text,)
    host, number = _checked(named["host"], address), named["port"]
    if number is None:
        # A maker's VISA also takes aliases, which look like host names.
        alias = (text,) if backend != "@py" and "." not in host else ()
        return (*alias, *(link.format(host=host) for link in HOST_LINKS))
    if not 0 < int(number) < 65536:
        raise _not_an_address(address)
    return (f"TCPIP::{host}::{int(number)}::SOCKET",)


def serial_ports() -> list[tuple[str, str]]:
    """This computer's, each with what the system says of it. Nothing is sent to any."""
    from serial.tools.list_ports import comports

    return [
        (port.device, port.description.removesuffix(f" ({port.device})").removeprefix("n/a"))
        for port in sorted(comports())
    ]


def _checked(host: str, address: str) -> str:
    """Instruments show 192.168.001.020, which a resolver would read as octal: another host."""
    parts = host.split(".")
    if not parts[-1].isdecimal():
        return host
    try:
        return str(ipaddress.IPv4Address(".".join(str(int(part)) for part in parts)))
    except ValueError:
        raise _not_an_address(address) from None


def _not_an_address(address: str) -> ProfileError:
    return ProfileError(
        N_(
            "“{resource}” is not an instrument's address. Write 192.168.1.20, HOST:PORT or COM3, "
            "or a VISA address such as TCPIP::HOST::INSTR."
        ),
        resource=address,
    )
