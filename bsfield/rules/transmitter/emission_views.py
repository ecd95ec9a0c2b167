"""What one trace can prove about one row of the emission limits."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from bsfield.model.emissions import EmissionsTest, Obstacle
from bsfield.model.kit import Kit
from bsfield.model.site import Carrier, Site
from bsfield.rf.conversion import from_db, to_db
from bsfield.rf.spectrum import Interval, Spectrum
from bsfield.rf.trace import Floats
from bsfield.rf.windows import floors_per_hz, spacing_hz, tone_loss_db, window_powers
from bsfield.rules.rule_set import RuleSet
from bsfield.rules.transmitter.masks import Segment, segments_of
from bsfield.rules.transmitter.port import sending_db

# What is known at a frequency. Where traces overlap, the later of these counts.
OBSTACLES = tuple(Obstacle)
WITHIN, OVER = len(OBSTACLES), len(OBSTACLES) + 1
States = NDArray[np.int64]

_ROUNDING_DB = 1e-6
_NEGLIGIBLE_DB = 0.1
# The crests of a noise floor stay below this.
_CLEAR_OF_FLOOR_DB = 6.0
_SAME_AGAIN_DB = 3.0
_RISE_OF_NOISE = 0.7
# A channel of 5 MHz or more leaves at least so much unused at each edge.
_GUARD_HZ = 240e3


def state_of(obstacle: Obstacle) -> int:
    return OBSTACLES.index(obstacle)


@dataclass(frozen=True)
class Setup:
    """A test with all that it rests on."""

    rules: RuleSet
    test: EmissionsTest
    site: Site
    carrier: Carrier
    kit: Kit

    @cached_property
    def carriers(self) -> list[Carrier]:
        """Those at the port, the one under test first."""
        return list(dict.fromkeys([self.carrier, *map(self.site.carrier, self.test.beside)]))

    @cached_property
    def segments(self) -> list[Segment]:
        return segments_of(self.rules, self.test.domain, self.carriers, self.test.category)

    @property
    def channels(self) -> list[Interval]:
        return [carrier.interval for carrier in self.carriers]

    @property
    def sending_db(self) -> float:
        return sending_db(self.carrier, self.test.hookup.downlink_fraction)

    def path_db(self, frequencies_hz: Floats) -> Floats:
        """From the analyser back to the port, while it sends. NaN where that is not known."""
        hookup = self.test.hookup
        cables_db = hookup.cable_losses_db(self.kit, frequencies_hz)
        return cables_db + hookup.attenuator_db + self.sending_db

    def require_testable(self) -> None:
        """To be told before anything is connected."""
        sending_db(self.carrier, self.test.hookup.downlink_fraction)
        segments_of(self.rules, self.test.domain, self.carriers, self.test.category)


@dataclass(frozen=True)
class View:
    """An unbroken trace, with how far its settings may put it from the RMS power."""

    spectrum: Spectrum
    reads_high_db: float = 0.0
    reads_low_db: float = 0.0
    peaks: bool = False
    """Each bin holds its highest level, and not its mean."""
    overloaded: bool = False
    repeat: Spectrum | None = None
    more_attenuation_db: float = 0.0
    """That of the repeat."""


@dataclass(frozen=True)
class Look:
    part: slice
    """Of the segment's centres."""
    levels_dbm: Floats
    limits_dbm: Floats
    states: States


def look_at(view: View, segment: Segment, setup: Setup) -> Look | None:
    """Within only where the most that it can be is; over only where the least is."""
    spectrum, bandwidth_hz = view.spectrum, segment.bandwidth_hz
    inset_hz = 0 if spectrum.rbw_hz >= bandwidth_hz else bandwidth_hz / 2
    ends_hz = spectrum.edges_hz[0] + inset_hz - 1, spectrum.edges_hz[-1] - inset_hz + 1
    part = slice(*np.searchsorted(segment.centres_hz, ends_hz))
    centres_hz = segment.centres_hz[part]
    if not len(centres_hz):
        return None
    path_db, limits_dbm = setup.path_db(centres_hz), segment.limit_at(centres_hz)
    allowed_dbm = limits_dbm + setup.kit.equipment_error_db + _ROUNDING_DB

    def at_port_dbm(powers_mw: Floats) -> Floats:
        return np.asarray(10 * np.log10(powers_mw) + path_db)

    levels_dbm = at_port_dbm(window_powers(spectrum, centres_hz, bandwidth_hz))
    floor_dbm = at_port_dbm(
        _floors_per_hz(view, centres_hz, setup) * max(bandwidth_hz, spectrum.noise_bandwidth_hz)
    )
    # A spur that stays on in a TDD carrier's gaps was raised by the downlink fraction in vain.
    least_dbm = levels_dbm - _reads_high_db(view, bandwidth_hz) - setup.sending_db
    over = (least_dbm > allowed_dbm) & ~_takes_in_a_carrier(spectrum, centres_hz, setup)
    without_floor_mw = 10 ** (levels_dbm / 10) - 10 ** (floor_dbm / 10)
    noise = (levels_dbm > allowed_dbm) | (np.isfinite(floor_dbm) & (floor_dbm > allowed_dbm))
    noise &= (levels_dbm < floor_dbm + _CLEAR_OF_FLOOR_DB) | (
        without_floor_mw <= 10 ** (allowed_dbm / 10)
    )
    within = levels_dbm + _reads_low_db(view, bandwidth_hz) <= allowed_dbm
    wide = spectrum.rbw_hz > 1.001 * bandwidth_hz
    gone: NDArray[np.bool_] | bool = False
    if view.repeat is not None:
        again_dbm = at_port_dbm(window_powers(view.repeat, centres_hz, bandwidth_hz))
        gone = over & (again_dbm < levels_dbm - _SAME_AGAIN_DB) & (again_dbm <= allowed_dbm)
        # The analyser's oscillator and its residual responses rise with attenuation, as noise does.
        rose = again_dbm > levels_dbm + _RISE_OF_NOISE * view.more_attenuation_db
        noise |= rose & (levels_dbm > allowed_dbm)
    cases: list[tuple[NDArray[np.bool_] | bool, int]] = [
        (np.isnan(path_db), state_of(Obstacle.NO_LOSS)),
        (view.overloaded, state_of(Obstacle.OVERLOAD)),
        (within & ~noise, WITHIN),
        (wide, state_of(Obstacle.WIDE_RBW)),
        (noise, state_of(Obstacle.NOISE)),
        (gone, state_of(Obstacle.NOT_REPEATED)),
        (over, OVER),
        (math.isinf(view.reads_low_db), state_of(Obstacle.UNSUITABLE)),
    ]
    states = np.select(
        [np.broadcast_to(case, centres_hz.shape) for case, _state in cases],
        [state for _case, state in cases],
        state_of(Obstacle.TOO_CLOSE),
    )
    return Look(part, levels_dbm, limits_dbm, states)


def _floors_per_hz(view: View, centres_hz: Floats, setup: Setup) -> Floats:
    """The analyser's noise rises with its attenuation, and a broad emission does not."""
    floors = floors_per_hz(view.spectrum, centres_hz, setup.channels)
    if view.repeat is None:
        return floors
    again = floors_per_hz(view.repeat, centres_hz, setup.channels)
    return np.minimum(floors, again / from_db(view.more_attenuation_db))


def _reads_low_db(view: View, bandwidth_hz: float) -> float:
    loss_db = 0.0 if view.peaks else tone_loss_db(view.spectrum, bandwidth_hz)
    return view.reads_low_db + (loss_db if loss_db > _NEGLIGIBLE_DB else 0.0)


def _reads_high_db(view: View, bandwidth_hz: float) -> float:
    """A tone's peak, taken for the whole of a wide bin, is counted several times over."""
    times = min(spacing_hz(view.spectrum), bandwidth_hz) / view.spectrum.noise_bandwidth_hz
    return view.reads_high_db + (to_db(max(times, 1.0)) if view.peaks else 0.0)


def _takes_in_a_carrier(spectrum: Spectrum, centres_hz: Floats, setup: Setup) -> NDArray[np.bool_]:
    reach_hz = spacing_hz(spectrum) + 2 * spectrum.rbw_hz - _GUARD_HZ
    near = [
        (centres_hz > low_hz - reach_hz) & (centres_hz < high_hz + reach_hz)
        for low_hz, high_hz in setup.channels
    ]
    return np.asarray(np.any(near, axis=0))
