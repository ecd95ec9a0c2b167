"""`bsfield pattern`"""

from pathlib import Path
from typing import Annotated

import typer

from bsfield.cli.options import Json
from bsfield.cli.output import print_json, print_table, say
from bsfield.i18n import N_, _
from bsfield.importers.patterns import read_pattern
from bsfield.rf.units import DIPOLE_GAIN_DBI, format_mhz


def pattern(
    file: Annotated[Path, typer.Argument(metavar="FILE", help=N_("An MSI or PLN file."))],
    as_json: Json = False,
) -> None:
    read = read_pattern(file)
    across, down, gain_dbi = read.horizontal, read.vertical, read.gain_dbi
    if as_json:
        print_json(
            {
                "name": read.name,
                "frequency_hz": read.frequency_hz,
                "gain_dbi": gain_dbi,
                "gain_dbd": None if gain_dbi is None else round(gain_dbi - DIPOLE_GAIN_DBI, 6),
                "horizontal_beamwidth_deg": round(across.beamwidth_deg, 2),
                "vertical_beamwidth_deg": round(down.beamwidth_deg, 2),
                "tilt_deg": read.tilt_deg,
                "main_lobe_deg": across.peak_deg,
                "horizontal_points": len(across.angles_deg),
                "vertical_points": len(down.angles_deg),
            }
        )
        return
    say(f"{read.source} · {read.name}", "bold")
    facts = [
        (_("Frequency"), read.frequency_hz and f"{format_mhz(read.frequency_hz)} MHz"),
        (_("Gain"), None if gain_dbi is None else f"{gain_dbi:.2f} dBi"),
        (_("Horizontal beam width"), f"{across.beamwidth_deg:.1f}°"),
        (_("Vertical beam width"), f"{down.beamwidth_deg:.1f}°"),
        (_("Downward tilt"), f"{read.tilt_deg:g}°"),
        (_("Main lobe, clockwise from ahead"), f"{across.peak_deg:g}°"),
    ]
    print_table(None, facts)
