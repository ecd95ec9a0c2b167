"""The roof's outline and what stands on it, beside a preview."""

from collections.abc import Sequence
from typing import Any, ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from bsfield.errors import InputError
from bsfield.i18n import N_, _, msg
from bsfield.importers.descriptions.fields import parse_fields, typed_fields
from bsfield.model.site import Roof, Structure
from bsfield.tui.dialogs.form import Field, FormDialog
from bsfield.tui.dialogs.setup.site_parts import SitePartsDialog, changed
from bsfield.tui.widgets.roof_map import RoofMap
from bsfield.tui.workbench import Workbench

_OUTLINE_FIELDS = (
    Field("width", N_("Width, west to east"), "24 m", unit="m"),
    Field("depth", N_("Depth, south to north"), "16 m", unit="m"),
    Field(
        "outline",
        N_("Or its corners, x y"),
        "0 0; 24 0; 24 10; 12 16; 0 16",
        help=N_("Each corner in turn, in metres east and north of the south-west one."),
    ),
    Field("height", N_("Building's height"), N_("0 m for a ground site"), unit="m"),
)
_BOX_FIELDS = (
    Field("name", N_("Name"), N_("water tower")),
    Field("x", N_("West side at"), N_("metres from the south-west corner"), unit="m"),
    Field("y", N_("South side at"), N_("metres from the south-west corner"), unit="m"),
    Field("width", N_("Width, west to east"), "2 m", unit="m"),
    Field("depth", N_("Depth, south to north"), "2 m", unit="m"),
    Field("height", N_("Height above the floor"), "3 m", unit="m"),
)


def outline_form(bench: Workbench) -> FormDialog[Roof]:
    present = bench.site.roof

    def parse(typed: dict[str, str]) -> Roof:
        roof = parse_fields(
            Roof, typed, ready={"structures": present.structures if present else ()}
        )
        bench.save_site(changed(bench.site, roof=roof))
        return roof

    intro = msg("The floor that people can walk on: a rectangle, or its corners in turn.")
    values = typed_fields(present) if present else {}
    return FormDialog(msg("Roof"), _OUTLINE_FIELDS, values, parse, intro=intro)


class RoofDialog(SitePartsDialog[Structure]):
    HELP = N_(
        "This becomes the sketch of 附表三之一. Measure east and north from the roof's south-west "
        "corner. For a ground site, give the plot and a height of 0 m."
    )
    BINDINGS: ClassVar[list[BindingType]] = [Binding("f6,o", "outline", N_("Outline"))]

    def __init__(self) -> None:
        super().__init__(msg("Roof"), msg("Add water towers, stair heads and the like as boxes."))

    @property
    def _roof(self) -> Roof:
        if self.bench.site.roof is None:
            raise InputError(msg("Give the roof a width and a depth, or else an outline."))
        return self.bench.site.roof

    def items(self) -> Sequence[Structure]:
        return self._roof.structures

    def keep(self, items: Sequence[Structure]) -> None:
        roof = changed(self._roof, structures=tuple(items))
        self.bench.save_site(changed(self.bench.site, roof=roof))

    def headings(self) -> Sequence[str]:
        return _("Name"), "x, y", _("Size m")

    def cells(self, item: Structure) -> Sequence[object]:
        size = f"{item.width_m:g}×{item.depth_m:g}×{item.height_m:g}"
        return item.name, f"{item.x_m:g}, {item.y_m:g}", size

    def form(self, index: int | None) -> FormDialog[Any]:
        return self.form_of(Structure, _BOX_FIELDS, index)

    def beside(self) -> ComposeResult:
        yield RoofMap()

    def show(self) -> None:
        super().show()
        self.query_one(RoofMap).update(self.bench.site, legend=_("▒ structure  ↑ antenna"))

    def action_outline(self) -> None:
        self.app.push_screen(outline_form(self.bench), lambda _roof: self.show())
