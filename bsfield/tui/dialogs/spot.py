"""Where a test point is, and how it is to be held."""

from bsfield.i18n import N_, msg
from bsfield.importers.fields import parse_fields, typed_fields
from bsfield.model.point import Spot
from bsfield.tui.dialogs.form import YES_NO, Field, FormDialog
from bsfield.tui.workbench import Order

_FIELDS = (
    Field("distance", N_("Distance from antenna"), N_("horizontal, in metres")),
    Field("bearing", N_("Bearing from antenna"), N_("degrees clockwise from north")),
    Field("note", N_("Note")),
    Field("name", N_("Point")),
    Field("axes", N_("Axes"), choices=(("1", N_("One, the strongest")), ("3", N_("X, Y and Z")))),
    Field("each_band", N_("A full hold for each band"), choices=YES_NO),
)


def spot_form(proposed: Spot) -> FormDialog[Order]:
    def parse(typed: dict[str, str]) -> Order:
        three_axes, each_band = typed.pop("axes") == "3", typed.pop("each_band") == "yes"
        return Order(parse_fields(Spot, typed, ready=dict(proposed)), each_band, three_axes)

    intro = msg("Keep the antenna here, 1.6 m above the floor. Enter starts the hold.")
    values = typed_fields(proposed)
    return FormDialog(msg("Test point"), _FIELDS, values, parse, intro=intro, enter_saves=True)
