"""Spectrum analysers and field meters behind one interface."""

from .addresses import serial_ports, visa_addresses
from .clocks import SystemClock
from .connect import DRIVERS, TIMEOUT_S, open_instrument
from .interface import (
    Analyser,
    BadReplyError,
    BroadbandMeter,
    Capabilities,
    Clock,
    GpsFix,
    Identity,
    Instrument,
    InstrumentError,
    IqCapture,
    IqRequest,
    LevelUnit,
    LinkError,
    Notice,
    NotOfferedError,
    ProfileError,
    Settings,
    SettingsError,
    Sweep,
    SweepRequest,
    WrongInstrumentError,
)
from .link import SilenceError
from .memory import Memory
from .visa import find_resources

__all__ = [
    "DRIVERS",
    "TIMEOUT_S",
    "Analyser",
    "BadReplyError",
    "BroadbandMeter",
    "Capabilities",
    "Clock",
    "GpsFix",
    "Identity",
    "Instrument",
    "InstrumentError",
    "IqCapture",
    "IqRequest",
    "LevelUnit",
    "LinkError",
    "Memory",
    "NotOfferedError",
    "Notice",
    "ProfileError",
    "Settings",
    "SettingsError",
    "SilenceError",
    "Sweep",
    "SweepRequest",
    "SystemClock",
    "WrongInstrumentError",
    "find_resources",
    "open_instrument",
    "serial_ports",
    "visa_addresses",
]
