"""Choosing a kit, describing a new one, and changing one."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, ClassVar

from textual.binding import Binding, BindingType

from bsfield.errors import InputError
from bsfield.home import home
from bsfield.i18n import N_, Message, _, msg
from bsfield.importers.descriptions.fields import parse_fields, typed_fields
from bsfield.importers.descriptions.kit import read_kit, write_kit
from bsfield.model.calibration import kit_items
from bsfield.model.kit import Cable, CalibratedItem, Kit, KitAntenna
from bsfield.tui.dialogs.choice import ChoiceDialog
from bsfield.tui.dialogs.files import file_form
from bsfield.tui.dialogs.form import FREQUENCY_UNIT, Field, FormDialog
from bsfield.tui.dialogs.items import ListDialog
from bsfield.tui.dialogs.setup.site_parts import changed, form_for
from bsfield.tui.page import Page, conversation
from bsfield.tui.workbench import Workbench

_ITEM = (
    Field("model", N_("Model")),
    Field(
        "serial",
        N_("Serial number"),
        help=N_("As on the certificate. The analyser must report the same number (§8.6)."),
    ),
    Field("certificate", N_("Certificate number")),
    Field("calibrated", N_("Calibrated on"), "2026-03-01, 115/03/01"),
    Field(
        "due",
        N_("Valid until"),
        "2027-03-01, 116/03/01",
        help=N_("The last day on which the calibration holds. After it, nothing is measured."),
    ),
)
_UNCERTAINTY = Field(
    "uncertainty",
    N_("Uncertainty (k = 2)"),
    N_("from the certificate, if known"),
    unit="dB",
    help=N_("It goes into the uncertainty budget. Left empty, a usual value is assumed."),
)
_FORMS: dict[type[CalibratedItem], tuple[str, tuple[Field, ...]]] = {
    CalibratedItem: (N_("Analyser"), (*_ITEM, _UNCERTAINTY)),
    KitAntenna: (
        N_("Antenna"),
        (
            *_ITEM,
            Field(
                "factors",
                N_("Antenna factor file"),
                N_("or “internal”, for a meter's probe"),
                file=True,
                help=N_("The laboratory's table of frequency and dB/m, as it came."),
            ),
            Field(
                "gain",
                N_("Or a gain file"),
                file=True,
                help=N_(
                    "A table of frequency and dBi, where the certificate has no antenna factor."
                ),
            ),
            FREQUENCY_UNIT,
            Field("low", N_("Used from"), N_("empty for its whole table"), unit="MHz"),
            Field("high", N_("Used up to"), N_("empty for its whole table"), unit="MHz"),
            _UNCERTAINTY,
        ),
    ),
    Cable: (
        N_("Cable"),
        (
            *_ITEM,
            Field("loss", N_("Loss"), N_("a file, or 1.2 dB"), unit="dB", file=True),
            FREQUENCY_UNIT,
            _UNCERTAINTY,
        ),
    ),
}


def _item_form(
    model: type[CalibratedItem],
    present: CalibratedItem | None,
    keep: Callable[[CalibratedItem], object] | None = None,
) -> FormDialog[CalibratedItem]:
    """With nothing to keep it, the item is one part of a new kit."""
    name, fields = _FORMS[model]
    heading = Message(name)
    if keep is None:
        number = list(_FORMS).index(model) + 1
        heading = msg("New kit, item {number}: {item}", number=number, item=heading)

    def parse(typed: dict[str, str]) -> CalibratedItem:
        item = parse_fields(model, typed, ready=dict(present) if present else None)
        if keep:
            keep(item)
        return item

    table = getattr(present, "table", None)
    intro = table and msg("Its table, {file}, stays unless you name another.", file=table.source)
    values = typed_fields(present) if present else {}
    follows = keep is None and model is KitAntenna
    return FormDialog(heading, fields, values, parse, intro=intro, follows_typing=follows)


def _keep_kit(bench: Workbench, kit: Kit, path: Path | None) -> None:
    """In the file that it came from; else among the user's own kits."""
    if path is None:
        name = re.sub(r"\W+", "-", f"{kit.analyser.model} {kit.analyser.serial}")[:60]
        path = home() / "kits" / f"{name}-{bench.job.head[:6]}.toml"
    write_kit(kit, path)
    bench.use_kit(kit, path)


async def choose_kit(page: Page[Any]) -> None:
    """In a worker."""
    bench, ask = page.bench, page.app.push_screen_wait

    def use(path: Path) -> None:
        bench.use_kit(read_kit(path), path)

    choices: list[tuple[Message | str, Path | str]] = []
    if bench.kit:
        choices.append((msg("Change this kit's items"), "change"))
    choices += [(f"{p.name}  ({p.parent})", p) for p in bench.recent.kits if p.is_file()]
    choices += [(msg("Describe a new kit"), "new"), (msg("Open a kit file"), "open")]
    match await ask(ChoiceDialog(msg("Kit"), choices)):
        case "change":
            await ask(KitItemsDialog())
        case "open":
            await ask(file_form(msg("Open a kit file"), use))
        case "new":
            await _describe_kit(page)
        case Path() as path:
            page.attempt(lambda: use(path))


async def _describe_kit(page: Page[Any]) -> None:
    ask = page.app.push_screen_wait
    analyser = await ask(_item_form(CalibratedItem, None))
    antenna = analyser and await ask(_item_form(KitAntenna, None))
    if analyser and isinstance(antenna, KitAntenna):
        cable = await ask(_item_form(Cable, None)) if antenna.table else None
        cables = (cable,) if isinstance(cable, Cable) else ()
        kit = Kit(analyser=analyser, antennas=(antenna,), cables=cables)
        page.attempt(lambda: _keep_kit(page.bench, kit, None))


class KitItemsDialog(ListDialog[CalibratedItem]):
    HELP = N_(
        "Copy each item from its calibration certificate. A kit can hold several antennas, each "
        "for its range, and several cables or attenuators in series."
    )
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("f6,e", "equipment_error", N_("Equipment error"))
    ]

    def __init__(self) -> None:
        super().__init__(msg("Kit"), msg("Points that are measured already keep their own copy."))

    @property
    def _kit(self) -> Kit:
        if self.bench.kit is None:
            raise InputError(msg("Choose a kit first, in the Job step."))
        return self.bench.kit

    def items(self) -> Sequence[CalibratedItem]:
        return [item for _role, item in kit_items(self._kit)]

    def keep(self, items: Sequence[CalibratedItem]) -> None:
        antennas = tuple(item for item in items if isinstance(item, KitAntenna))
        cables = tuple(item for item in items if isinstance(item, Cable))
        self._keep(changed(self._kit, analyser=items[0], antennas=antennas, cables=cables))

    def require_removable(self, item: CalibratedItem) -> None:
        if item is self._kit.analyser or self._kit.antennas == (item,):
            raise InputError(msg("A kit needs its analyser and an antenna. Change them instead."))

    def _keep(self, kit: Kit) -> None:
        _keep_kit(self.bench, kit, self.bench.kit_path)

    def headings(self) -> Sequence[str]:
        return _("Model"), _("Item"), _("Serial"), _("Due")

    def cells(self, item: CalibratedItem) -> Sequence[object]:
        return item.model, _(_FORMS[type(item)][0]), item.serial, item.due

    def form(self, index: int | None) -> FormDialog[Any]:
        present = self.items()[index or 0]
        return _item_form(type(present), present, lambda item: self.keep_at(index, item))

    def action_add(self) -> None:
        self._add()

    @conversation
    async def _add(self) -> None:
        kinds: list[tuple[Message, type[CalibratedItem]]] = [
            (msg("Antenna"), KitAntenna),
            (msg("Cable or attenuator"), Cable),
        ]
        if model := await self.app.push_screen_wait(ChoiceDialog(msg("Add"), kinds)):
            await self.app.push_screen_wait(
                _item_form(model, None, lambda i: self.keep_at(None, i))
            )
            self.show()

    def action_equipment_error(self) -> None:
        field = Field(
            "equipment_error", N_("Equipment error"), N_("the tolerance of §8.4, in dB"), unit="dB"
        )
        self.app.push_screen(form_for(msg("Kit"), Kit, [field], self._kit, self._keep))
