"""`bsfield assess`"""

from pathlib import Path
from typing import Annotated

import typer

from bsfield.cli.exposure.point_output import point_json, print_point
from bsfield.cli.options import Json, quantity
from bsfield.cli.output import exit_status, print_json, say, say_verdict
from bsfield.i18n import N_, _
from bsfield.importers.readings import read_readings
from bsfield.model.verdict import worst
from bsfield.rf.units import RATIO_DB
from bsfield.rules.exposure.readings import assess_readings
from bsfield.rules.rule_set import rules_in_force


def assess(
    readings: Annotated[
        Path, typer.Argument(metavar="READINGS", help=N_("One site's readings, as CSV or XLSX."))
    ],
    equipment_error: Annotated[
        str, typer.Option(metavar="DB", help=N_("The tolerance of §8.4."))
    ] = "0",
    as_json: Json = False,
) -> int:
    error_db = quantity("--equipment-error", equipment_error, RATIO_DB, (0, 10))
    rules = rules_in_force()
    results = assess_readings(rules, read_readings(readings), error_db)
    verdict = worst(result.verdict for result in results)
    if as_json:
        print_json({"points": [point_json(rules, r) for r in results], "verdict": verdict})
    else:
        for result in results:
            print_point(result)
            say()
        say_verdict(_("Power density: {verdict}", verdict=verdict.label), verdict)
    return exit_status(verdict)
