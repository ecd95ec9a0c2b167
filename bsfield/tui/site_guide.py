"""A new site, set up by asking only for what is missing, one question after another."""

from contextlib import suppress
from typing import Any

from bsfield.errors import InputError
from bsfield.i18n import N_, msg
from bsfield.importers.descriptions.fields import FieldErrors, parse_fields, typed_fields
from bsfield.importers.descriptions.kit import read_kit
from bsfield.inspection import site_setup
from bsfield.model.site import Sector, Station
from bsfield.tui.dialogs.form import Field, FormDialog
from bsfield.tui.dialogs.setup import finding_carriers
from bsfield.tui.dialogs.setup.kit_editor import choose_kit
from bsfield.tui.dialogs.setup.site_parts import STATION_FIELDS, changed
from bsfield.tui.page import Page
from bsfield.tui.workbench import Workbench

_ANTENNAS = Field(
    "antennas",
    N_("Transmitting antennas"),
    N_("their number, or names such as N; SE; SW"),
    help=N_("Each needs a test point (§5.2.2(4.2)). Heights and positions can follow later."),
)


class AntennasForm(FormDialog[bool]):
    """With the models of the applicant's last station, which are kept only once they are seen."""

    def __init__(self, bench: Workbench) -> None:
        site, fields, values = bench.site, [_ANTENNAS], {}
        station = next(iter(site.stations), None)
        if station:
            asked = (*site_setup.MODELS, *["max_output"] * (not station.max_output_w))
            fields += [field for field in STATION_FIELDS if field.key in asked]
            values = typed_fields(site_setup.reused_station(bench.job, site, station))

        def parse(typed: dict[str, str]) -> bool:
            try:
                names = site_setup.antenna_names(typed.pop("antennas"))
                antennas = tuple(parse_fields(Sector, {"name": name}) for name in names)
            except InputError as error:
                raise FieldErrors({"antennas": error.messages[0]}) from None
            own = [parse_fields(Station, typed, ready=dict(station))] if station else []
            bench.save_site(changed(site, antennas=antennas, stations=(*own, *site.stations[1:])))
            return True

        self._reused = all(values.get(key) for key in site_setup.MODELS)
        intro = (
            msg("The models are those of the last station. Check them.") if self._reused else None
        )
        super().__init__(
            msg("Antennas"), fields, values, parse, intro=intro, enter_saves=self._reused
        )


async def settle_operator(page: Page[Any]) -> None:
    """In a worker. Asks whose the carriers are, where a station has none."""
    bench = page.bench
    if station := site_setup.station_without_carriers(bench.site):
        carriers = await finding_carriers.ask_for_operator(page, bench.site, station)
        page.attempt(lambda: bench.save_site(changed(bench.site, carriers=carriers)))


async def guide(page: Page[Any]) -> bool:
    """In a worker. False where the inspector left a question, or it found no answer."""
    bench = page.bench
    for path in bench.recent.kits[:1] if bench.kit is None else ():
        with suppress(InputError):  # The Kit step shows it, and checks it against the analyser.
            bench.use_kit(read_kit(path), path)
    if bench.kit is None:
        await choose_kit(page)
    page.show()
    if bench.kit and not bench.site.carriers:
        found = await finding_carriers.from_scan(page, bench.site)
        page.attempt(lambda: bench.save_site(changed(bench.site, carriers=tuple(found))))
    if not (bench.kit and bench.site.carriers):
        return False
    await settle_operator(page)
    if site_setup.station_without_carriers(bench.site):
        return False
    return bool(bench.site.antennas or await page.app.push_screen_wait(AntennasForm(bench)))
