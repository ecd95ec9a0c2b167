"""Each station's part of the total, with its carriers under it."""

from rich.cells import set_cell_size
from textual.content import Content

from bsfield.i18n import _
from bsfield.model.point import PointResult
from bsfield.reports.figures import density_text, figure, station_totals_mw_cm2
from bsfield.rf.conversion import equivalent_field_v_m

_WIDTHS = (7, 9, 10, 4)
_NAME_WIDTH = 12


def _line(name: str, *cells: str) -> Content:
    figures = (cell.rjust(width) for cell, width in zip(cells, _WIDTHS, strict=True))
    return Content(set_cell_size(name, _NAME_WIDTH) + "".join(figures))


def carrier_table(result: PointResult) -> Content:
    """Plain lines, since a table widget is slow to fill twice a second."""

    def share(density_mw_cm2: float | None) -> str:
        known = density_mw_cm2 is not None and result.total_mw_cm2
        return f"{100 * (density_mw_cm2 or 0) / result.total_mw_cm2:.0f}" if known else "—"

    lines = [_line(_("Carrier"), "dBm", "V/m", "mW/cm²", "%").stylize("bold on $panel")]
    totals = station_totals_mw_cm2(result)
    for station in dict.fromkeys(carrier.station for carrier in result.carriers):
        total = totals.get(station)
        field = figure(None if total is None else equivalent_field_v_m(total))
        name = _("Station {name}", name=station)
        lines.append(_line(name, "", field, figure(total), share(total)).stylize("bold $primary"))
        for c in (carrier for carrier in result.carriers if carrier.station == station):
            power = "—" if c.power_dbm is None else f"{c.power_dbm:.1f}"
            cells = (power, figure(c.field_v_m), density_text(c), share(c.counted_mw_cm2))
            lines.append(_line(f" {c.name}", *cells))
    return Content("\n").join(lines)
