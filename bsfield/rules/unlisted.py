"""Signals on the air that the site does not list.

A forgotten co-sited operator is the easiest way to a false pass: its power is missing from the
total, and its band may be the one that sets the limit (§5.2.2(3)).
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from bsfield.i18n import msg
from bsfield.model.kit import Kit
from bsfield.model.point import PointResult
from bsfield.model.site import Carrier
from bsfield.model.verdict import Finding
from bsfield.rf.bands import band_at
from bsfield.rf.conversion import from_db
from bsfield.rf.spectrum import Interval, Spectrum, without
from bsfield.rules.carriers import density_of, surroundings
from bsfield.rules.exposure import exceeds
from bsfield.rules.limits import carrier_limit

_ABOVE_FLOOR = from_db(10)
_SHARE_WORTH_TELLING = 0.01
# One quick sweep may have caught the signal at a quiet moment.
_TRAFFIC_ALLOWANCE = from_db(6)
_LOWEST_HZ = 10e6
_MOST_NAMED = 8


@dataclass(frozen=True)
class Signal:
    interval: Interval
    density_mw_cm2: float | None
    """None where the kit's tables do not reach."""
    power_mw: float | None

    @property
    def centre_hz(self) -> float:
        return (self.interval[0] + self.interval[1]) / 2


def find_unlisted(
    spectra: Sequence[Spectrum], carriers: Sequence[Carrier], kit: Kit, *, reads_field: bool
) -> list[Signal]:
    """Each stretch of frequencies is judged in the finest spectrum that shows it."""
    signals = []
    seen: list[Interval] = [(0.0, _LOWEST_HZ)]
    for spectrum in sorted(spectra, key=_step_hz):
        extent = (float(spectrum.edges_hz[0]), float(spectrum.edges_hz[-1]))
        # A listed carrier spills into the bins beside it.
        spill_hz = max(spectrum.rbw_hz, _step_hz(spectrum))
        listed = [(c.interval[0] - spill_hz, c.interval[1] + spill_hz) for c in carriers]
        for part in without(extent, [*seen, *listed]):
            floors = [s.floor_per_hz(surroundings(part)) for s in spectra]
            floor_per_hz = min(filter(None, floors), default=None)
            if floor_per_hz is not None:
                found = spectrum.stretches_above(_ABOVE_FLOOR * floor_per_hz, part)
                signals += [_signal(spectrum, s, kit, reads_field) for s in found if s[1] > s[0]]
        seen.append(extent)
    return signals


def _step_hz(spectrum: Spectrum) -> float:
    return float(spectrum.frequencies_hz[1] - spectrum.frequencies_hz[0])


def _signal(spectrum: Spectrum, interval: Interval, kit: Kit, reads_field: bool) -> Signal:
    power = spectrum.integral(interval)
    if reads_field:
        return Signal(interval, density_of(power, None), None)
    chain = kit.chain((interval[0] + interval[1]) / 2)
    return Signal(interval, density_of(power, chain) if chain else None, power)


def unlisted_findings(signals: Sequence[Signal], result: PointResult) -> Iterator[Finding]:
    """Name the strong ones, and block a pass that they could overturn."""
    listed_mw = sum(from_db(c.power_dbm) for c in result.carriers if c.power_dbm is not None)
    if not result.total_mw_cm2:
        return

    def share(signal: Signal) -> float:
        if signal.density_mw_cm2 is not None:
            return signal.density_mw_cm2 / result.total_mw_cm2
        return (signal.power_mw or 0.0) / listed_mw if listed_mw else 0.0

    strong = [s for s in signals if share(s) >= _SHARE_WORTH_TELLING]
    # Only base stations count in the total: broadcasts and Wi-Fi are named, and no more.
    cellular = [s for s in signals if any(map(band_at, (s.centre_hz, *s.interval)))]
    at_most_mw_cm2 = result.total_mw_cm2 * (1 + _TRAFFIC_ALLOWANCE * sum(map(share, cellular)))
    tolerance = result.allowed_mw_cm2 / result.limit_mw_cm2
    # A band sets the limit however weak it is; but one 30 dB down is some other site's.
    setting = [s for s in cellular if share(s) >= _SHARE_WORTH_TELLING / 10]
    limits = {carrier_limit(s.centre_hz).mw_cm2: s for s in setting}
    lowest_mw_cm2 = min([result.limit_mw_cm2, *limits])
    could_fail = exceeds(at_most_mw_cm2, lowest_mw_cm2 * tolerance) and bool(setting)
    if could_fail and not exceeds(result.total_mw_cm2, result.allowed_mw_cm2):
        text = msg(
            "Base station signals that the site does not list could put this point over the "
            "limit: {frequencies} MHz. Add them to the site, and measure again.",
            frequencies=_ranges(sorted(setting, key=share, reverse=True)),
        )
        yield Finding("unlisted_could_fail", text, blocks_pass=True)
    elif strong:
        text = msg(
            "Strong signals that the site does not list, and the total leaves out: "
            "{frequencies} MHz. Is a co-sited operator missing?",
            frequencies=_ranges(sorted(strong, key=share, reverse=True)),
        )
        yield Finding("unlisted", text)


def _ranges(strongest_first: Sequence[Signal]) -> str:
    named = sorted(strongest_first[:_MOST_NAMED], key=lambda signal: signal.interval)
    text = ", ".join(
        f"{s.centre_hz / 1e6:.1f} (±{(s.interval[1] - s.interval[0]) / 2e6:.1f})" for s in named
    )
    return text + (", …" if len(strongest_first) > _MOST_NAMED else "")
