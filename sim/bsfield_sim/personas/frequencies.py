"""Start, stop, centre and span, which every SCPI dialect spells alike."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from bsfield_sim.analyser import Analyser
from bsfield_sim.errors import Code, CommandError
from bsfield_sim.faults import Kind
from bsfield_sim.scpi import HERTZ, Table

FREQUENCY = "[SENSe#:]FREQuency"
LEAST_SPAN_HZ = 10.0
Range = tuple[float, float]


def add_frequencies(
    table: Table,
    analyser: Analyser,
    limited: Callable[[str, Mapping[str, float], Range], float],
    show: Callable[[float], str],
) -> None:
    def add(node: str, field: str, edges: Callable[[float], Range]) -> None:
        def write(text: str) -> None:
            start_hz, stop_hz = edges(limited(text, HERTZ, (0, analyser.max_hz)))
            analyser.request(start_hz=max(start_hz, 0), stop_hz=min(stop_hz, analyser.max_hz))

        table.add(f"{FREQUENCY}:{node}", write)
        table.add(f"{FREQUENCY}:{node}?", lambda: show(getattr(analyser.settings, field)))

    def pushed(start_hz: float, stop_hz: float) -> bool:
        """One edge pushes the other along; but where order counts, crossing it is refused."""
        crossed = stop_hz - start_hz < LEAST_SPAN_HZ
        if crossed and Kind.ANY_ORDER in analyser.bench.faults:
            raise CommandError(Code.SETTINGS_CONFLICT)
        return crossed

    def starting(start_hz: float) -> Range:
        stop_hz = analyser.settings.stop_hz
        return start_hz, start_hz + LEAST_SPAN_HZ if pushed(start_hz, stop_hz) else stop_hz

    def stopping(stop_hz: float) -> Range:
        start_hz = analyser.settings.start_hz
        return stop_hz - LEAST_SPAN_HZ if pushed(start_hz, stop_hz) else start_hz, stop_hz

    def about(centre_hz: float) -> Range:
        half_hz = min(analyser.settings.span_hz / 2, centre_hz, analyser.max_hz - centre_hz)
        return centre_hz - half_hz, centre_hz + half_hz

    def spanning(span_hz: float) -> Range:
        start_hz = min(max(analyser.settings.centre_hz - span_hz / 2, 0), analyser.max_hz - span_hz)
        return start_hz, start_hz + span_hz

    add("STARt", "start_hz", starting)
    add("STOP", "stop_hz", stopping)
    add("CENTer", "centre_hz", about)
    add("SPAN", "span_hz", spanning)
    full = f"{FREQUENCY}:SPAN:FULL"
    table.add(full, lambda: analyser.request(start_hz=0.0, stop_hz=analyser.max_hz))
