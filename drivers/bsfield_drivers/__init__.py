"""Spectrum analysers and field meters behind one interface."""

from .clocks import SystemClock
from .connect import DRIVERS, open_instrument
from .interface import (
    N_,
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
from .visa import find_resources

__all__ = [
    "DRIVERS",
    "N_",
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
    "Sweep",
    "SweepRequest",
    "SystemClock",
    "WrongInstrumentError",
    "find_resources",
    "open_instrument",
]
