"""What the makers call detectors, trace modes and level units."""

import re

from bsfield.importers.headings import ascii_micro
from bsfield.rf.trace import Detector, TraceMode

# The first that fits counts: "MinPeak" is no peak, and CISPR's "RMS average" no RMS.
_DETECTORS = {
    Detector.MINIMUM: r"^min|neg|^-|負",
    Detector.AVERAGE: r"^c(ispr)?(av|rms)|^emiav|log|volt|video",
    Detector.RMS: r"rms|均方根",
    Detector.SAMPLE: r"samp|smp|取樣",
    Detector.PEAK: r"peak|pk|^pos|^norm|^qp|^max|rosenfell|峰值",
}
_AVERAGE = r"av(er|g)|平均"
_MODES = {
    TraceMode.MAX_HOLD: r"maxh|maximumh|peakhold|^max$|最大值?保持",
    TraceMode.MIN_HOLD: r"minh|minimumh|^min$|最小值?保持",
    TraceMode.AVERAGE: _AVERAGE,
    TraceMode.CLEAR_WRITE: r"clear|clr|writ|^normal$|^live$|^actual$|清除",
}
_UNITS = (
    "dB dBm dBW dBV dBmV dBuV dBuA dBmA dBV/m dBmV/m dBuV/m dBuA/m dBm/Hz "
    "W mW uW V mV uV V/m mV/m uV/m"
)
_SPELLINGS = {unit.lower(): unit for unit in _UNITS.split()} | {"watts": "W", "volts": "V"}

# A Gaussian filter's noise bandwidth is 1.0645 times its 3 dB bandwidth, its 6 dB bandwidth
# √2 times, and its impulse bandwidth 1.5054 times.
_NOISE_BANDWIDTH_RATIOS = {r"6db|cispr|emi|mil": 0.753, r"impulse": 0.707, r"noise": 1.0}


def _squeezed(label: str) -> str:
    return re.sub(r"[\s_()/]+", "", label[:200].lower())


def detector_of(label: str, averaging: str = "") -> Detector | None:
    """Keysight's average detector is RMS where it averages power."""
    label = _squeezed(label)
    named = next((d for d, pattern in _DETECTORS.items() if re.search(pattern, label)), None)
    if named or not re.search(_AVERAGE, label):
        return named
    in_power = re.match("power|pwr|rms", _squeezed(averaging))
    return Detector.RMS if in_power else Detector.AVERAGE


def mode_of(label: str) -> TraceMode | None:
    """None also for "View", which freezes a trace of any mode."""
    return next((m for m, pattern in _MODES.items() if re.search(pattern, _squeezed(label))), None)


def unit_of(label: str) -> str | None:
    """In ASCII. A unit that is not known keeps its spelling, and gives no verdict."""
    spelt = re.sub(r"[\s()\[\]]", "", ascii_micro(label)).replace("PerMeter", "/m")
    return _SPELLINGS.get(spelt.lower(), "".join(filter(str.isprintable, spelt[:20]))) or None


def is_firmware(text: str) -> bool:
    """2.1.1.1, A.08.18 or V3.20, which some makers put where others put the serial number."""
    return bool(re.match(r"(?i)(?:v|[a-z]\.|fw|ver\w*|firmware)?\W{0,2}\d{1,3}\.\d", text.strip()))


def noise_bandwidth_ratio_of(filter_label: str) -> float | None:
    label = _squeezed(filter_label)
    return next((k for p, k in _NOISE_BANDWIDTH_RATIOS.items() if re.search(p, label)), None)
