"""Options that several commands share, and how their text becomes values."""

from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from bsfield.errors import InputError
from bsfield.i18n import N_, msg
from bsfield.rf.units import Dimension, parse_quantity

Json = Annotated[bool, typer.Option("--json", help=N_("Print one JSON object, and nothing else."))]
JobArgument = Annotated[Path, typer.Argument(metavar="JOB", help=N_("A job file."))]
KitFile = Annotated[Path, typer.Option("--kit", metavar="FILE", help=N_("The kit file."))]
On = Annotated[
    str | None, typer.Option(metavar="DATE", help=N_("The day to check the calibration for."))
]
OnAir = Annotated[
    list[str] | None,
    typer.Option(
        metavar="CARRIER", help=N_("Confirm that this carrier is on the air. Repeatable.")
    ),
]
Antenna = Annotated[
    str | None, typer.Option(metavar="NAME", help=N_("The site's antenna that the point is for."))
]
Distance = Annotated[
    str | None, typer.Option(metavar="M", help=N_("Horizontal distance from that antenna."))
]
Bearing = Annotated[
    str | None,
    typer.Option(metavar="DEGREES", help=N_("Bearing from that antenna, clockwise from north.")),
]
Note = Annotated[str, typer.Option(metavar="TEXT", help=N_("A note to keep with the record."))]

_RESOURCE = typer.Option(metavar="VISA", help=N_("The instrument's VISA address."))
Resource = Annotated[str, _RESOURCE]
OptionalResource = Annotated[str | None, _RESOURCE]
Driver = Annotated[
    str | None, typer.Option(metavar="FAMILY", help=N_("Drive an unknown model as this family."))
]
Backend = Annotated[
    str, typer.Option(metavar="LIBRARY", help=N_("The VISA library; @ivi for the vendor's."))
]
Profiles = Annotated[
    list[Path] | None,
    typer.Option("--profile", metavar="FILE", help=N_("An instrument profile of your own.")),
]


def quantity(
    option: str, typed: str, dimension: Dimension, within: tuple[float, float] | None = None
) -> float:
    try:
        value = parse_quantity(typed, dimension)
    except InputError as error:
        raise InputError(
            msg("{option}: {problem}", option=option, problem=error.messages[0])
        ) from None
    if within and not within[0] <= value <= within[1]:
        raise InputError(
            msg(
                "{option}: “{text}” is outside {low} to {high} {unit}. Check it and its sign.",
                option=option,
                text=typed,
                low=f"{within[0]:g}",
                high=f"{within[1]:g}",
                unit=dimension.unit.replace("_per_", "/"),
            )
        )
    return value


def day(typed: str | None) -> date | None:
    from bsfield.importers.dates import parse_date

    return None if typed is None else parse_date(typed)
