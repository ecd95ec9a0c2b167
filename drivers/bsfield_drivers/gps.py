"""Positions as analysers write them. What does not fit is no fix."""

from __future__ import annotations

import math
import re

from .interface import GpsFix

NUMBER = re.compile(r"\d+(?:\.\d*)?(?:E[+-]?\d+)?")


def fix_from_sexagesimal(latitude: str, longitude: str) -> GpsFix | None:
    """From decimal degrees, or degrees, minutes and seconds, with a sign or a compass point."""
    return _fix(_degrees(latitude), _degrees(longitude))


def fix_from_anritsu(reply: str, *, radians: bool) -> GpsFix | None:
    """From `GOOD FIX,time,latitude,longitude`, which may go on."""
    status, *fields = (field.strip() for field in reply.split(","))
    try:
        latitude, longitude = map(float, fields[1:3])
    except ValueError:
        return None
    scale = math.degrees(1) if radians else 1
    return _fix(latitude * scale, longitude * scale) if status == "GOOD FIX" else None


def _degrees(text: str) -> float:
    text = text.upper().strip("\"' ")
    parts = [float(part) for part in NUMBER.findall(text)]
    if not 1 <= len(parts) <= 3 or any(part >= 60 for part in parts[1:]):
        return math.nan
    negative = text.startswith("-") or re.search(r"\b(S|W|SOUTH?|WEST)\b|\d[SW]$", text)
    degrees = sum(part / 60.0**place for place, part in enumerate(parts))
    return -degrees if negative else degrees


def _fix(latitude_deg: float, longitude_deg: float) -> GpsFix | None:
    # A receiver without a fix reports zeros.
    if abs(latitude_deg) <= 90 and abs(longitude_deg) <= 180 and (latitude_deg or longitude_deg):
        return GpsFix(latitude_deg, longitude_deg)
    return None
