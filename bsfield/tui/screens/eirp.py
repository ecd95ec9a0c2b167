"""The EIRP of each carrier, by any of the four methods of §5.2.1(1)."""

from typing import ClassVar

from rich.cells import cell_len, set_cell_size
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import VerticalScroll

from bsfield.display import transmitter as words
from bsfield.display.points import finding_line
from bsfield.i18n import N_, _, msg
from bsfield.importers.descriptions.transmitter import parse_stated, typed_of
from bsfield.inspection.transmitter.eirp import (
    CarrierEirp,
    add_stated_eirp,
    eirp_test,
    site_eirp,
)
from bsfield.model.eirp import AtPort, FromSetting, Method, OverAir, ReadDirectly, Stated
from bsfield.model.site import Carrier
from bsfield.model.verdict import Verdict
from bsfield.rules.transmitter.over_air import antenna_to_connect, setup_findings
from bsfield.rules.transmitter.port import sending_db
from bsfield.survey.events import TurnAntenna
from bsfield.tui.dialogs.choice import ChoiceDialog
from bsfield.tui.dialogs.notice import NoticeDialog
from bsfield.tui.dialogs.reasons import ask_why
from bsfield.tui.dialogs.transmitter import EIRP_FIELDS, carrier_form
from bsfield.tui.page import conversation, plain
from bsfield.tui.transmitter_step import TransmitterStep
from bsfield.tui.widgets.table import Table

# Each carrier has its own, and one carried over from the last would be signed unseen.
_OF_ONE_CARRIER = ("power", "read", "declared", "table", "main_beam", "full_load", "note")


class EirpScreen(TransmitterStep):
    HELP = N_(
        "Every carrier needs its EIRP, by one of four methods. The limit is 57 dBm, in 5 MHz for "
        "LTE and NR. Of several feeders, the one with least loss counts. At the port, connect "
        "nothing until the screen says that it is safe. Doing a carrier again keeps the earlier "
        "record in the job."
    )
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "begin", N_("Find its EIRP"), priority=True)
    ]
    CSS = """
    EirpScreen #carriers { height: 1fr; margin-bottom: 1; }
    EirpScreen #body .notes { max-height: 55%; }
    """

    def __init__(self) -> None:
        super().__init__()
        self._rows: list[tuple[Carrier, CarrierEirp | None]] = []
        self._method: Method | None = None

    def body(self) -> ComposeResult:
        yield Table(id="carriers")
        yield plain(id="verdict")
        with VerticalScroll(classes="notes"):
            yield plain(id="notes")

    def advice(self) -> str:
        if self.busy:
            return self.progress_text()
        if not self._rows:
            return _("The site lists no carrier. Add them in the Job step.")
        if lacking := sum(one is None for _carrier, one in self._rows):
            return _(
                "Carriers with no EIRP yet: {count}. Choose one, and press Enter.", count=lacking
            )
        if any(one and one.result.verdict is Verdict.CLARIFY for _carrier, one in self._rows):
            return _("Something needs clarifying. Choose the carrier, and press Enter.")
        return _("Every carrier has its EIRP. Press PgDn for the next step.")

    def show(self) -> None:
        stations = site_eirp(self.bench.job, self.bench.site.id)
        done = [one for station in stations for one in station.carriers]
        self._rows = []
        for carrier in self.bench.site.carriers:
            own = [(carrier, one) for one in done if one.carrier.name == carrier.name]
            self._rows += own or [(carrier, None)]
        cells = (words.eirp_cells(c, one.result if one else None) for c, one in self._rows)
        self.query_one(Table).fill(words.eirp_headings(), cells, (3, 4))
        self.query_one(Table).styles.max_height = len(self._rows) + 1
        super().show()

    def show_notes(self) -> None:
        one = next((one for _carrier, one in self._rows[self.row :]), None)
        lines = []
        if one:
            working = list(words.eirp_working(one.result))
            width = max(cell_len(label) for label, _figure, _unit in working)
            lines = [
                *map(finding_line, one.result.findings),
                f"{one.result.method.label} {one.result.method.clause}",
                *(f"  {set_cell_size(a, width)} {figure:>8} {unit}" for a, figure, unit in working),
                one.note,
            ]
            self.query_one("#verdict").set_classes(one.result.verdict)
        self.put("#verdict", words.eirp_verdict(one.result) if one else "")
        self.put("#notes", "\n".join(lines).rstrip())

    @conversation
    async def action_begin(self) -> None:
        if not self._rows:
            return
        carrier, earlier = self._rows[min(self.row, len(self._rows) - 1)]
        methods = [(f"{method.label} {method.clause}", method) for method in Method]
        heading = msg("EIRP of {name}", name=carrier.name)
        choice = ChoiceDialog(heading, methods, start=self._method)
        if not (method := await self.app.push_screen_wait(choice)):
            return
        self._method = method
        if method in (Method.PORT, Method.AIR) and not self.may_measure():
            return

        def parse(typed: dict[str, str]) -> tuple[Stated, str]:
            stated, note = parse_stated(method, typed), typed["note"].strip()
            if isinstance(stated, FromSetting | ReadDirectly):
                add_stated_eirp(self.bench.job, self.bench.site, carrier, stated, note)
            else:
                sent = stated.hookup if isinstance(stated, AtPort) else stated
                sending_db(carrier, sent.downlink_fraction)
            self.remembered |= {k: v for k, v in typed.items() if k not in _OF_ONE_CARRIER}
            return stated, note

        values = self.remembered | (typed_of(earlier.stated) if earlier else {})
        form = carrier_form(carrier, method.label, EIRP_FIELDS[method], values, parse)
        if answer := await self.app.push_screen_wait(form):
            stated, note = answer
            if isinstance(stated, AtPort | OverAir):
                await self._measure(carrier, stated, note)
            else:
                await ask_why(self)
                self.changed()

    async def _measure(self, carrier: Carrier, stated: AtPort | OverAir, note: str) -> None:
        test = eirp_test(self.bench.job.rules, self.bench.site, self.kit, carrier, stated, note)
        if isinstance(stated, AtPort):
            self.measure(test)
            return
        if doubts := [finding.message for finding in setup_findings(stated, carrier)]:
            question = [*doubts, msg("It cannot pass like this. Press Enter to measure anyway.")]
            if not await self.app.push_screen_wait(NoticeDialog(question, Method.AIR.label)):
                return
        if antenna := antenna_to_connect(self.kit, carrier):
            request = NoticeDialog([TurnAntenna("", antenna).prompt], Method.AIR.label)
            if not await self.app.push_screen_wait(request):
                return
        self.measure(test)
