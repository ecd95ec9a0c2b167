"""What `eirp` and `emissions` share: their options, which carrier is meant, and a live test."""

import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Annotated, Any

import typer
from rich.progress import Progress as Bar

from bsfield.cli.exposure.progress import interruptible
from bsfield.cli.failures import BAD_INPUT, INSTRUMENT_TROUBLE
from bsfield.cli.opening import job_for
from bsfield.cli.output import console, exit_status, print_json, tell
from bsfield.errors import InputError
from bsfield.i18n import N_, Message, _, msg
from bsfield.importers.descriptions.fields import FieldErrors
from bsfield.importers.descriptions.kit import read_kit
from bsfield.importers.descriptions.site import read_site
from bsfield.inspection.transmitter.raw_data import keep_or_rescue
from bsfield.model.hookup import Hookup
from bsfield.model.kit import Kit
from bsfield.model.site import Carrier, Site
from bsfield.model.verdict import Verdict
from bsfield.store.job import Job
from bsfield.survey.carrier_power import Progress, Sweeps, ready_for_port
from bsfield.survey.session import Connection, Session
from bsfield.survey.sweeper import Cancelled


def text_option(metavar: str, text: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=text, show_default=False)


Text = str | None
Shown = Mapping[str, object] | Callable[[], None]
SiteOption = Annotated[
    Text, text_option("FILE|ID", N_("The site file, or one of the job's sites."), "--site")
]
CarrierOption = Annotated[Text, text_option("NAME", N_("One of the site's carriers."), "--carrier")]
JobOption = Annotated[
    Path | None, text_option("FILE", N_("Keep the result in this job. Alone: show what it holds."))
]
KitOption = Annotated[
    Path | None, text_option("FILE", N_("The kit file. Default: the job's kit."), "--kit")
]
Power = Annotated[
    Text, text_option("POWER", N_('What the carrier is set to at one port, such as "46 dBm".'))
]
Attenuator = Annotated[Text, text_option("DB", N_("The attenuator on the radio's port."))]
NoCable = Annotated[
    bool, typer.Option("--no-cable", help=N_("The kit's cable is not in the path from the port."))
]
DownlinkFraction = Annotated[
    Text, text_option("SHARE", N_("For TDD: the share of the time that it sends, such as 0.743."))
]
Connected = Annotated[
    bool,
    typer.Option(
        "--connected", help=N_("Do not wait for the port, or the antenna, to be connected.")
    ),
]


def option_name(key: str) -> str:
    return "--no-cable" if key == "through_cable" else f"--{key.replace('_', '-')}"


@contextmanager
def blaming_options() -> Iterator[None]:
    try:
        yield
    except FieldErrors as error:
        raise FieldErrors({option_name(k): p for k, p in error.by_field.items()}) from None


def find_site(named: str | None, job: Path | None) -> Site:
    if named and (Path(named).is_file() or job is None or not job.exists()):
        return read_site(Path(named))
    if job is None:
        raise InputError(msg("Give the site with --site, or a job that has it with --job."))
    with Job(job) as opened:
        ids = opened.site_ids()
        if not named and len(ids) != 1:
            raise InputError(
                msg("Name the site with --site. The job has: {sites}.", sites=", ".join(ids) or "—")
            )
        return opened.site(named or ids[0])


def find_carrier(site: Site, name: str | None) -> Carrier:
    site.require_carriers()
    if name is None and len(site.carriers) > 1:
        names = ", ".join(carrier.name for carrier in site.carriers)
        raise InputError(
            msg("Name the carrier with --carrier. The site has: {names}.", names=names)
        )
    return site.carriers[0] if name is None else site.carrier(name)


def find_kit(path: Path | None, job: Path | None, site: Site) -> Kit:
    if path is not None:
        return read_kit(path)
    if job is not None and job.exists():
        with Job(job) as opened:
            if kit := opened.kit(site.id):
                return kit
    raise InputError(msg("Give the kit file with --kit."))


def sites_shown(job: Job, named: str | None) -> list[Site]:
    ids = [find_site(named, job.path).id] if named else job.site_ids()
    return [job.site(site_id) for site_id in ids]


def swept(session: Session, sweep: Callable[[Progress], Sweeps]) -> Sweeps:
    """With a bar. Ctrl-C ends it after the sweep in hand, and what was read is kept."""
    errors = console(stderr=True)

    def on_link(trouble: Message | None) -> None:
        if trouble:
            tell(_("Reconnecting. {cause}", cause=trouble))

    session.sweeper.on_link = on_link
    bar = Bar(console=errors, transient=True, disable=not errors.is_terminal)
    with bar, interruptible(session.stop.set):
        task = bar.add_task(_("Measuring…"), total=1)
        try:
            return sweep(lambda share: bar.update(task, completed=share))
        except Cancelled:
            raise typer.Abort from None


def wait_until_connected(prompt: Message) -> None:
    tell(prompt)
    if not sys.stdin.readline():
        raise InputError(msg("Nobody pressed Enter. In a script, give --connected."))


@contextmanager
def at_port(
    connection: Connection,
    site: Site,
    kit: Kit,
    carriers: Sequence[Carrier],
    hookup: Hookup,
    *,
    wait: bool,
) -> Iterator[Session]:
    """The safe input is checked, and full attenuation set, before the port is joined."""
    with Session(connection, site.model_copy(update={"carriers": tuple(carriers)}), kit) as session:
        for message in ready_for_port(session, site, carriers, hookup).messages:
            tell(message)
        if wait:
            wait_until_connected(msg("Press Enter when it is connected."))
        yield session
        if wait:
            tell(
                _(
                    "Switch the output off and disconnect the port, then press Enter. "
                    "The analyser then goes back to its own attenuation."
                )
            )
            with suppress(KeyboardInterrupt):
                sys.stdin.readline()


def require_writable(job: Path | None, site: Site) -> None:
    """Find out before a measurement, not after it."""
    if job is not None:
        job_for(job, site).close()


def conclude(
    verdict: Verdict,
    shown: Shown,
    job: Path | None = None,
    write: Callable[[Job], object] | None = None,
    trouble: Sequence[Message] = (),
) -> int:
    """Keep a result, and show it as JSON or by a function, whether or not it could be kept."""
    status = INSTRUMENT_TROUBLE if trouble else exit_status(verdict)
    unsaved: Sequence[Message] = ()
    try:
        if job and write:
            keep_or_rescue(job, write)
    except InputError as error:
        status, unsaved = BAD_INPUT, error.messages
    if callable(shown):
        shown()
    else:
        problems = "\n".join(map(str, (*trouble, *unsaved)))
        print_json({**shown, "error": problems} if problems else shown)
    for message in (*trouble, *unsaved):
        tell(message)
    return status
