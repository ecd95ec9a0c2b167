"""`bsfield doctor`"""

import platform
import tempfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Annotated

import typer

from bsfield.cli import options
from bsfield.cli.failures import INSTRUMENT_TROUBLE
from bsfield.cli.output import print_json, print_table, say
from bsfield.errors import InputError
from bsfield.home import home
from bsfield.i18n import N_, _, msg
from bsfield.survey.sweeper import instrument_errors, message_of
from bsfield_drivers import ProfileError, find_resources
from bsfield_drivers.diagnosis import Diagnosis, Outcome, Step, diagnose, replay
from bsfield_drivers.profiles import load_catalogue
from bsfield_drivers.transcript import Transcript
from bsfield_drivers.visa import describe_backend

_TITLES = {
    "system": N_("System"),
    "backend": N_("VISA back end"),
    "serial": N_("Serial ports"),
    "folder": N_("Settings folder"),
    "pdf": N_("PDF engine"),
    Step.LINK: N_("Link"),
    Step.IDENTITY: N_("Identity"),
    Step.SETUP: N_("Set-up"),
    Step.SWEEP: N_("Trial reading"),
    Step.TRACE_FORMAT: N_("Trace format"),
    Step.GPS: N_("GPS fix"),
}
_OUTCOMES = {Outcome.OK: N_("works"), Outcome.WARNING: N_("warning"), Outcome.FAILED: N_("fails")}


@dataclass(frozen=True)
class Check:
    name: str
    outcome: Outcome
    detail: str


def doctor(
    resource: options.OptionalResource = None,
    save: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help=N_("Save all that the instrument was sent and said.")),
    ] = None,
    transcript: Annotated[
        Path | None,
        typer.Option(
            "--replay", metavar="FILE", help=N_("Check a saved transcript, with no instrument.")
        ),
    ] = None,
    search: Annotated[
        bool, typer.Option("--search", help=N_("Look for instruments, on the network too."))
    ] = False,
    driver: options.Driver = None,
    backend: options.Backend = "@py",
    profiles: options.Profiles = None,
    as_json: options.Json = False,
) -> int:
    if resource is not None and transcript:
        raise InputError(msg("Give either --resource or --replay."))
    if save:
        _require_room(save, resource)
    own, diagnosis = profiles or (), None
    with instrument_errors():
        load_catalogue(own)
        checks = list(_laptop(backend))
        found = find_resources(backend) if search else None
        if transcript:
            diagnosis = replay(Transcript.load(transcript), own)
        elif resource is not None:
            diagnosis = diagnose(resource, driver=driver, backend=backend, profiles=own)
    if diagnosis:
        checks += [Check(f.step, f.outcome, str(message_of(f.notice))) for f in diagnosis.findings]
        if save:
            diagnosis.transcript.save(save)
    works = all(check.outcome is not Outcome.FAILED for check in checks)
    if as_json:
        print_json({"works": works, "found": found} | _json(checks, diagnosis))
    else:
        _print(checks, diagnosis, found)
        _conclude(works, diagnosis, save)
    return 0 if works else INSTRUMENT_TROUBLE


def _require_room(save: Path, resource: str | None) -> None:
    if resource is None:
        raise InputError(msg("--save needs an instrument. Give --resource."))
    if save.exists():
        try:
            Transcript.load(save)
        except ProfileError:
            text = msg("{file} exists and is no transcript. Choose another name.", file=save)
            raise InputError(text) from None


def _laptop(backend: str) -> Iterator[Check]:
    system = f"bsfield {version('bsfield')}, Python {platform.python_version()}"
    yield Check("system", Outcome.OK, f"{system}, {platform.system()} {platform.release()}")
    yield Check("backend", Outcome.OK, describe_backend(backend))
    # Only a Narda meter needs a serial port.
    yield _tried("serial", _serial_ports, Outcome.WARNING)
    yield _tried("folder", _writable_home, Outcome.FAILED)
    yield _tried("pdf", _pdf_engine, Outcome.FAILED)


def _tried(name: str, trial: Callable[[], str], otherwise: Outcome) -> Check:
    try:
        return Check(name, Outcome.OK, trial())
    except Exception as error:  # a broken installation can raise anything
        return Check(name, otherwise, f"{type(error).__name__}: {error}")


def _serial_ports() -> str:
    from serial.tools.list_ports import comports

    return ", ".join(sorted(port.device for port in comports())) or "—"


def _writable_home() -> str:
    home().mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryFile(dir=home()):
        return str(home())


def _pdf_engine() -> str:
    import typst
    from pylopdf_fonts_zh_tw import sans_path

    font = sans_path().resolve(strict=True)
    fonts = typst.Fonts(include_system_fonts=False, font_paths=[font.parent])
    typst.compile("基地臺".encode(), font_paths=fonts)
    return f"Typst {version('typst')}, {font.stem}"


def _json(checks: Sequence[Check], diagnosis: Diagnosis | None) -> dict[str, object]:
    identity = diagnosis.identity if diagnosis else None
    return {
        "checks": [vars(check) for check in checks],
        "identity": vars(identity) if identity else None,
        "simulated": identity.simulated if identity else None,
        "driver": diagnosis.driver if diagnosis else None,
        "commands": [vars(command) for command in diagnosis.commands] if diagnosis else [],
    }


def _print(
    checks: Sequence[Check], diagnosis: Diagnosis | None, found: Sequence[str] | None
) -> None:
    if diagnosis and diagnosis.commands:
        rows = [
            (c.text, _("(no reply)") if c.reply is None else c.reply, f"{c.took_s * 1e3:.1f}")
            for c in diagnosis.commands
        ]
        print_table((_("Command"), _("Reply"), _("Its message took (ms)")), rows, (2,))
        say()
    print_table(None, [(_(_TITLES[c.name]), _(_OUTCOMES[c.outcome]), c.detail) for c in checks])
    say()
    if found is not None:
        say(_("Addresses found: {count}", count=len(found)))
        for address in found:
            say(f"  {address}")


def _conclude(works: bool, diagnosis: Diagnosis | None, saved: Path | None) -> None:
    if saved:
        say(_("The transcript is in {file}.", file=saved))
    if diagnosis and diagnosis.identity and diagnosis.identity.simulated:
        say(_("This instrument is simulated."), "bold yellow")
    if not works:
        say(_("Not ready to measure: see the check that fails."), "bold red")
    elif diagnosis:
        say(_("This laptop and this instrument work together."), "bold green")
    else:
        say(_("This laptop is ready. Give --resource to check an instrument."), "bold green")
