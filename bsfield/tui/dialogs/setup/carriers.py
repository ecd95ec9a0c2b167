"""The site's carriers: typed, from a channel number, from the band plan or from a scan."""

from collections.abc import Sequence
from typing import Any, ClassVar

from textual.binding import Binding, BindingType

from bsfield.errors import BsfieldError
from bsfield.i18n import N_, Message, _, msg
from bsfield.importers.descriptions.fields import FieldErrors
from bsfield.model.site import Carrier
from bsfield.rf.bands import Technology
from bsfield.rf.units import format_mhz
from bsfield.survey.scan import licensed_blocks, scan
from bsfield.tui.dialogs.choice import TickDialog
from bsfield.tui.dialogs.form import Field, FormDialog
from bsfield.tui.dialogs.notice import NoticeDialog, WaitDialog
from bsfield.tui.dialogs.setup.site_parts import SitePartsDialog
from bsfield.tui.page import conversation

ADDRESS_HINT = "TCPIP::192.168.1.20::5025::SOCKET"
_FIELDS = (
    Field("name", N_("Name"), "A-1800"),
    Field("station", N_("Station"), N_("differs between co-sited operators")),
    Field(
        "centre",
        N_("Centre frequency"),
        "1840 MHz",
        unit="MHz",
        help=N_("Of the downlink. The lowest band on the site sets the limit (§5.2.2(3))."),
    ),
    Field(
        "bandwidth",
        N_("Bandwidth"),
        "20 MHz",
        unit="MHz",
        help=N_("The whole channel. The power within it is what is measured."),
    ),
    Field(
        "technology",
        N_("Technology"),
        choices=(
            ("", N_("Not known, or a whole block")),
            *((t.value, t.value) for t in Technology),
        ),
    ),
    Field("channel", N_("Or its channel number"), "EARFCN, NR-ARFCN, UARFCN"),
)


def _label(carrier: Carrier) -> str:
    low, high = map(format_mhz, carrier.interval)
    return f"{carrier.name:<16}{low}–{high} MHz"


class CarriersDialog(SitePartsDialog[Carrier]):
    HELP = N_(
        "List every carrier of every operator on this roof: one that is missing is missing from "
        "the total. The band plan offers whole licensed blocks. A scan needs the kit and the "
        "analyser, and proposes what is on the air."
    )
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("f6,b", "band_plan", N_("Band plan")),
        Binding("f7,s", "scan", N_("Scan")),
    ]
    part = "carriers"

    def __init__(self) -> None:
        super().__init__(msg("Carriers"), msg("List every carrier of every operator on the site."))

    def headings(self) -> Sequence[str]:
        return _("Name"), _("Station"), _("Centre MHz"), _("Width MHz"), _("Technology")

    def cells(self, item: Carrier) -> Sequence[object]:
        megahertz = map(format_mhz, (item.centre_hz, item.bandwidth_hz))
        return item.name, item.station, *megahertz, item.technology

    def form(self, index: int | None) -> FormDialog[Any]:
        station = self.items()[-1].station if self.items() else "A"
        return self.form_of(Carrier, _FIELDS, index, station=station)

    def action_band_plan(self) -> None:
        intro = msg(
            "Tick the blocks in use here. Check the operators' names: they are unconfirmed."
        )
        self._offer(msg("Band plan"), intro, licensed_blocks(), ticked=False)

    @conversation
    async def action_scan(self) -> None:
        def address(typed: dict[str, str]) -> str:
            if not typed["resource"].strip():
                raise FieldErrors({"resource": msg("This is missing. Fill it in.")})
            return typed["resource"].strip()

        resource, bench = None, self.bench
        if bench.session is None and bench.kit is not None:
            fields = [Field("resource", N_("Analyser's address"), ADDRESS_HINT)]
            form = FormDialog(msg("Scan"), fields, {"resource": bench.connection.resource}, address)
            if (resource := await self.app.push_screen_wait(form)) is None:
                return
        waiting = WaitDialog(msg("Scanning the mobile bands…"), msg("Scan"), stoppable=True)

        def ended(outcome: list[Carrier] | BsfieldError) -> None:
            if not waiting.end():
                return
            if isinstance(outcome, BsfieldError):
                self.complain(outcome)
            else:
                intro = msg("On the air here. Untick other sites' signals, and check each station.")
                self._offer(msg("Scan"), intro, outcome, ticked=True)

        self.app.push_screen(waiting, lambda _closed: bench.interrupt())
        self.work(lambda: scan(bench.connected(resource)), ended, ended)

    def _offer(
        self, heading: Message, intro: Message, found: Sequence[Carrier], *, ticked: bool
    ) -> None:
        listed = {key for carrier in self.items() for key in (carrier.interval, carrier.name)}
        new = [(_label(c), c) for c in found if not listed & {c.interval, c.name}]

        def take(chosen: list[Carrier] | None) -> None:
            self.attempt(lambda: self.keep([*self.items(), *(chosen or ())]))
            self.show()

        if new:
            self.app.push_screen(TickDialog(heading, intro, new, ticked=ticked), take)
        else:
            nothing = msg("Nothing was found that the site does not list already.")
            self.app.push_screen(NoticeDialog([nothing], heading))
