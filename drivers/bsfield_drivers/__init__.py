"""Spectrum analysers and field meters behind one interface."""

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
    LevelUnit,
    LinkError,
    Notice,
    ProfileError,
    Settings,
    SettingsError,
    Sweep,
    SweepRequest,
    WrongInstrumentError,
)
from .link import SilenceError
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
    "LevelUnit",
    "LinkError",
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
]
