"""Is the kit fit to measure with? (§8.6)"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from bsfield.errors import InvalidKitError
from bsfield.i18n import Message, msg
from bsfield.model.kit import Cable, CalibratedItem, Kit, KitAntenna
from bsfield.model.site import Carrier
from bsfield.rf.units import format_mhz

WARNING_DAYS = 30


@dataclass(frozen=True)
class CalibrationStatus:
    role: Message
    item: CalibratedItem
    days_left: int
    valid: bool


@dataclass(frozen=True)
class KitCheck:
    on: date
    items: tuple[CalibrationStatus, ...]
    problems: tuple[Message, ...]
    warnings: tuple[Message, ...]

    @property
    def valid(self) -> bool:
        return not self.problems

    def require_valid(self) -> None:
        if self.problems:
            raise InvalidKitError(*self.problems)


def kit_items(kit: Kit) -> list[tuple[Message, CalibratedItem]]:
    """Each item with what it is."""
    return [
        (msg("Analyser"), kit.analyser),
        *((msg("Antenna"), antenna) for antenna in kit.antennas),
        *((msg("Cable"), cable) for cable in kit.cables),
    ]


def serial_matches(certified: str, reported: str) -> bool:
    """R&S joins the serial number to a model code with a slash, in either order."""
    certified, reported = certified.strip().casefold(), reported.strip().casefold()
    parts = [part.strip() for part in reported.split("/")]
    if sorted(part.strip() for part in certified.split("/")) == sorted(parts):
        return True
    # Every unit of a model has the same code ("008", "1307.9002K07"), so that identifies none.
    serials = [part for part in parts if len(part) > 3 and "." not in part]
    return certified in (serials or parts)


def check_kit(
    kit: Kit,
    on: date,
    carriers: Sequence[Carrier] = (),
    *,
    serials: Sequence[str] = (),
    reads_field: bool | None = None,
) -> KitCheck:
    """Check the dates, the tables against the carriers, and the serial numbers that were reported.

    `reads_field` tells whether the levels will be field strength already; None where not known.
    """
    items = tuple(
        CalibrationStatus(role, item, (item.due - on).days, item.calibrated <= on <= item.due)
        for role, item in kit_items(kit)
    )
    problems = [_date_problem(status, on) for status in items if not status.valid]
    problems += [
        msg(
            "The analyser's serial number is {reported}, but the kit's certificate is for "
            "{certified}. Use that analyser, or the kit file of this one.",
            reported=serial,
            certified=kit.analyser.serial,
        )
        for serial in dict.fromkeys(serials)
        if not serial_matches(kit.analyser.serial, serial)
    ]
    problems += _chain_problems(kit, reads_field)
    for carrier in carriers:
        problems += _coverage_problems(kit, carrier)
    return KitCheck(on, items, tuple(problems), tuple(_warnings(kit, items, carriers)))


def _date_problem(status: CalibrationStatus, on: date) -> Message:
    item = status.item
    if on > item.due:
        return msg(
            "{role} {model} ({serial}): its calibration ran out on {due} (§8.6). "
            "Have it calibrated, or use another.",
            role=status.role,
            model=item.model,
            serial=item.serial,
            due=item.due,
        )
    return msg(
        "{role} {model} ({serial}): its calibration of {calibrated} does not cover {on}. "
        "Check the kit's dates and the laptop's clock.",
        role=status.role,
        model=item.model,
        serial=item.serial,
        calibrated=item.calibrated,
        on=on,
    )


def _chain_problems(kit: Kit, reads_field: bool | None) -> Iterator[Message]:
    tabled = [antenna.table is not None for antenna in kit.antennas]
    if reads_field is False and not all(tabled):
        yield msg(
            "These levels are not field strength, so each antenna needs a table. "
            "Give it `factors` or `gain` in the kit."
        )
    if not reads_field and any(tabled) and not kit.cables:
        yield msg("The kit has no cable. Add it, with its calibration and its loss.")


def _coverage_problems(kit: Kit, carrier: Carrier) -> Iterator[Message]:
    short: list[KitAntenna | Cable] = [c for c in kit.cables if not c.covers(carrier.centre_hz)]
    if kit.antenna_for(carrier.centre_hz) is None:
        short[:0] = kit.antennas
    for item in short:
        table_hz = item.table.frequencies_hz if item.table else (0.0, 300e9)
        low_hz, high_hz = table_hz[0], table_hz[-1]
        if isinstance(item, KitAntenna):
            low_hz, high_hz = max(low_hz, item.low_hz or 0), min(high_hz, item.high_hz or high_hz)
        yield msg(
            "{table} covers {low}–{high} MHz, but carrier {carrier} is at {centre} MHz. "
            "Check the carrier's frequency, or take equipment whose table reaches it.",
            table=item.table.source if item.table and item.table.source else item.model,
            low=format_mhz(low_hz),
            high=format_mhz(high_hz),
            carrier=carrier.name,
            centre=format_mhz(carrier.centre_hz),
        )


def _warnings(
    kit: Kit, items: Sequence[CalibrationStatus], carriers: Sequence[Carrier]
) -> Iterator[Message]:
    for status in items:
        item = status.item
        if status.valid and status.days_left <= WARNING_DAYS:
            yield msg(
                "{role} {model} ({serial}): its calibration is due on {due}, in {days} days.",
                role=status.role,
                model=item.model,
                serial=item.serial,
                due=item.due,
                days=status.days_left,
            )
        if isinstance(item, KitAntenna | Cable) and item.table:
            yield from item.table.notes
    for carrier in carriers:
        if kit.chain(carrier.centre_hz) and not all(map(kit.chain, carrier.interval)):
            yield msg(
                "The kit's tables cover the centre of carrier {carrier}, but not its edges.",
                carrier=carrier.name,
            )
