"""`bsfield sim`"""

import json
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Annotated

import typer

from bsfield.cli.options import Json, quantity
from bsfield.cli.output import print_json, print_table, say, tell
from bsfield.errors import InputError
from bsfield.i18n import N_, _, msg
from bsfield.rf.profiles import PROFILES
from bsfield.rf.units import DURATION_S
from bsfield_sim import MODELS, SCENES, Simulator, SimulatorError

Model = Annotated[
    str, typer.Option(metavar="NAME", help=N_("The instrument to simulate; see `sim --list`."))
]
Scene = Annotated[
    str, typer.Option(metavar="NAME|FILE", help=N_("A scene's name, or a scene file."))
]
Seed = Annotated[int, typer.Option(help=N_("The seed of the noise and the traffic."))]


@contextmanager
def simulator_errors() -> Iterator[None]:
    try:
        yield
    except SimulatorError as error:
        raise InputError(msg(error.template, **error.values)) from error


def sim(
    model: Model = "rs-fsv",
    scene: Scene = "roof-pass",
    port: Annotated[int, typer.Option(help=N_("The loopback port; 0 takes a free one."))] = 0,
    link: Annotated[str, typer.Option(help=N_("socket, vxi11 or serial."))] = "socket",
    speed: Annotated[float, typer.Option(help=N_("How much faster than real time."))] = 1.0,
    seed: Seed = 0,
    latency: Annotated[str, typer.Option(help=N_('The link\'s delay, such as "2 ms".'))] = "0 ms",
    serial: Annotated[
        str, typer.Option(help=N_("A serial number; it starts with SIM."))
    ] = "SIM0001",
    faults: Annotated[
        list[str] | None,
        typer.Option("--fault", metavar="NAME", help=N_("A fault, such as quoted or mixed,0,7.")),
    ] = None,
    list_models: Annotated[
        bool, typer.Option("--list", help=N_("List the instruments and the scenes."))
    ] = False,
    as_json: Json = False,
) -> None:
    if list_models and as_json:
        print_json({"models": list(MODELS), "scenes": list(SCENES)})
        return
    if list_models:
        print_table([_("Model"), ""], ((name, _(text)) for name, text in MODELS.items()))
        say()
        print_table([_("Scene"), ""], ((name, _(text)) for name, text in SCENES.items()))
        return
    latency_s = quantity("--latency", latency, DURATION_S, (0, 10))
    with (
        simulator_errors(),
        Simulator(
            model,
            scene,
            port=port,
            link=link,
            speed=speed,
            seed=seed,
            latency_s=latency_s,
            serial=serial,
        ) as simulator,
        suppress(KeyboardInterrupt),
    ):
        for fault in faults or ():
            simulator.command(f"SIM:FAULt {fault}")
        facts = {"resource": simulator.resource, "model": model, "serial": serial}
        print(json.dumps(facts) if as_json else simulator.resource, flush=True)
        tell(_("Simulating {model}, serial number {serial}. Ctrl-C stops it.", **facts))
        tell(_("A kit file to practise with: {path}", path=PROFILES / "demo/kit.toml"))
        while True:
            time.sleep(1)
