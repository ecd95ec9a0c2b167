"""The results of EIRP and of unwanted emissions, from a live test's sweeps alone."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from bsfield.i18n import msg
from bsfield.model.eirp import AtPort, EirpResult, OverAir
from bsfield.model.emissions import EmissionsResult
from bsfield.model.findings import Code, Finding
from bsfield.model.hookup import CarrierLevel
from bsfield.model.kit import Kit
from bsfield.model.site import Carrier, Site
from bsfield.rf.conversion import to_db
from bsfield.rf.windows import integrals
from bsfield.rules.exposure.carriers import CLEAR_OF_NOISE, over_floor
from bsfield.rules.rule_set import RuleSet
from bsfield.rules.transmitter.emission_views import Setup, View
from bsfield.rules.transmitter.emissions import judge_emissions
from bsfield.rules.transmitter.over_air import judge_air
from bsfield.rules.transmitter.port import judge_port
from bsfield.survey.capture import Capture
from bsfield.survey.glance import NoiseFloor
from bsfield.survey.noise import noise_findings
from bsfield.survey.transmitter.carrier_power import Sweeps


def _densest_share(rules: RuleSet, captures: Sequence[Capture], carrier: Carrier) -> float | None:
    spare_hz = (carrier.bandwidth_hz - rules.eirp_bandwidth_hz) / 2
    if spare_hz <= 0:
        return None
    centres_hz = carrier.centre_hz + np.linspace(-spare_hz, spare_hz, 401)
    windows = [integrals(c.spectrum, centres_hz, rules.eirp_bandwidth_hz) for c in captures]
    whole = sum(c.spectrum.integral(carrier.interval) for c in captures)
    return float(np.max(np.sum(windows, axis=0))) / whole


def _carrier_level(
    rules: RuleSet, sweeps: Sweeps, carrier: Carrier, on_air: Sequence[Carrier]
) -> CarrierLevel:
    powers = [capture.spectrum.channel_power(carrier.interval) for capture in sweeps.carrier]
    strongest = sweeps.carrier[int(np.argmax(powers))]
    floor = NoiseFloor(sweeps.scouts, on_air).per_hz(carrier, strongest.settings.attenuation_db)
    in_noise = over_floor(strongest.spectrum, carrier, floor) < CLEAR_OF_NOISE
    return CarrierLevel(
        strongest_db=to_db(max(powers)),
        weakest_db=to_db(min(powers)),
        in_noise=in_noise,
        densest_share=None if in_noise else _densest_share(rules, sweeps.carrier, carrier),
        reads_field=strongest.reads_field,
    )


def _findings(sweeps: Sweeps, carrier: Carrier) -> Iterator[Finding]:
    if sweeps.overloaded:
        text = msg(
            "The analyser was overloaded, which reads low. Add attenuation, and measure again."
        )
        yield Code.OVERLOAD.found(text)
    if not all(capture.covers(carrier) for capture in sweeps.carrier):
        text = msg("The analyser did not sweep the whole carrier. Measure again.")
        yield Code.NOT_COVERED.found(text)
    if not sweeps.finished:
        yield Code.CUT_SHORT.found(msg("The test was cut short. Measure again."))
    yield from noise_findings(sweeps.noise)
    yield from (Code.TROUBLE.found(message) for message in sweeps.trouble)
    yield from (Code.KIT.found(warning) for warning in sweeps.warnings)


def eirp_of(
    rules: RuleSet, sweeps: Sweeps, stated: AtPort | OverAir, site: Site, carrier: Carrier, kit: Kit
) -> EirpResult:
    findings = _findings(sweeps, carrier)
    if isinstance(stated, AtPort):
        level = _carrier_level(rules, sweeps, carrier, [carrier])
        result = judge_port(rules, stated, level, site, carrier, kit, findings)
    else:
        level = _carrier_level(rules, sweeps, carrier, site.carriers)
        result = judge_air(rules, stated, level, site, carrier, kit, findings)
    return replace(result, simulated=sweeps.instrument.simulated)


def emissions_of(sweeps: Sweeps, setup: Setup) -> EmissionsResult:
    def span(capture: Capture) -> tuple[float, float]:
        return capture.settings.start_hz, capture.settings.stop_hz

    repeats, views = {span(capture): capture for capture in sweeps.repeats}, []
    for capture in sweeps.emissions:
        view = View(capture.spectrum, overloaded=sweeps.overloaded or bool(capture.overloaded))
        if again := repeats.get(span(capture)):
            more_db = again.settings.attenuation_db - capture.settings.attenuation_db
            view = replace(view, repeat=again.spectrum, more_attenuation_db=more_db)
        views.append(view)
    level = _carrier_level(setup.rules, sweeps, setup.carrier, setup.carriers)
    findings = _findings(sweeps, setup.carrier)
    result = judge_emissions(setup, views, level, findings, sweeps.reach_hz)
    return replace(result, simulated=sweeps.instrument.simulated)
