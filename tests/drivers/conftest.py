import math
import sys
from contextlib import contextmanager

import pytest

from bsfield_drivers import open_instrument
from bsfield_drivers.link import SilenceError
from bsfield_drivers.visa import VisaLink
from bsfield_sim import Simulator, load_scene
from bsfield_sim.personas import PERSONAS
from tests.drivers.bench import NBM, SRM, Bench

SCENE = load_scene("roof-steady")


@pytest.fixture
def simulate(stack):
    def start(model="rs-fsv", **options):
        if options.get("link") == "serial" and sys.platform == "win32":
            pytest.skip("there PyVISA-py opens only COM ports")
        return stack.enter_context(Simulator(model, SCENE, speed=math.inf, **options))

    return start


@pytest.fixture
def connect(stack, simulate):
    def open_bench(model="rs-fsv", *, link="socket", prepared=True, faults=(), **options):
        simulator = simulate(model, link=link)
        for fault in faults:
            simulator.command(f"SIM:FAULT {fault}")
        if model in (SRM, NBM) and link == "socket":
            options.setdefault("driver", model)  # saves waiting for an answer to *IDN?
        instrument = stack.enter_context(open_instrument(simulator.resource, **options))
        stack.callback(simulator.command, "SIM:FAULT:CLEAR")
        if prepared:
            instrument.prepare()
        return Bench(simulator, instrument)

    return open_bench


@pytest.fixture
def rename(monkeypatch):
    """Make a persona answer `*IDN?` as another instrument."""
    return lambda model, identity: monkeypatch.setattr(PERSONAS[model], "identity", identity)


@pytest.fixture
def amend(monkeypatch):
    """Change a persona's table of spectrum commands."""

    def amend_persona(model, change):
        add_dialect = PERSONAS[model].add_dialect

        def amended(persona):
            add_dialect(persona)
            change(persona.spectrum)

        monkeypatch.setattr(PERSONAS[model], "add_dialect", amended)

    return amend_persona


@pytest.fixture
def impatience(monkeypatch):
    """Cut waits for a reply short, and list the seconds that each would have lasted."""

    @contextmanager
    def cut_short(to_s=0.03, unless=()):
        waits_s, ask = [], VisaLink.ask

        def hurried(link, message, framing, timeout_s):
            try:
                answered = message.startswith(unless)
                return ask(link, message, framing, timeout_s if answered else to_s)
            except SilenceError:
                waits_s.append(timeout_s)
                raise

        with monkeypatch.context() as patch:
            patch.setattr(VisaLink, "ask", hurried)
            yield waits_s

    return cut_short
