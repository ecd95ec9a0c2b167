"""Opening a station, at the first step that it still needs."""

from bsfield.inspection.checklist.verdict import site_sheets
from bsfield.inspection.lot import entries as lot_entries
from bsfield.inspection.lot.next_station import lots_stations
from bsfield.inspection.site_setup import station_without_carriers
from bsfield.model.checklist import Item
from bsfield.tui.shell import Shell
from bsfield.tui.workbench import Workbench


def step_due(bench: Workbench) -> str:
    site, own = bench.site, lots_stations(bench.job, bench.site)
    sheets = [sheet for sheet in site_sheets(bench.job, site.id) if sheet.station in own]
    open_items = {item for sheet in sheets for item in sheet.unsettled}
    if any(sheet.fatal for sheet in sheets) or not any(item.measured for item in open_items):
        return "checklist"
    if not site.carriers or station_without_carriers(site):
        return "job"
    if Item.DENSITY in open_items:
        if not (site.antennas and bench.kit):
            return "job"
        if bench.exposure.antennas_without_point:
            return "search" if bench.warmed_up else "kit"
        return "review"
    return "eirp" if Item.EIRP in open_items else "emissions"


def open_station(shell: Shell, number: str) -> None:
    bench = shell.bench
    bench.select_site(lot_entries.open_station(bench.job, number)[0])
    step = step_due(bench)
    shell.guided = step == "job"
    shell.go(step)
