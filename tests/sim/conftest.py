import math

import pytest
import pyvisa

from bsfield_sim import Simulator
from tests.sim.support import Client, free_space


@pytest.fixture
def attach(stack):
    """Open one more connection to a running simulator."""

    def attach(simulator):
        narda = simulator.model.startswith("narda")
        visa = pyvisa.ResourceManager("@py").open_resource(
            simulator.resource,
            read_termination=";" if narda else "\n",
            write_termination=";" if narda else "\n",
            timeout=20_000,
            open_timeout=20_000,
        )
        return Client(simulator, stack.enter_context(visa))

    return attach


@pytest.fixture
def connect(attach, stack):
    """Start a simulator in stepped time, and connect to it."""

    def connect(model="rs-fsv", scene=None, speed=math.inf, **options):
        simulator = Simulator(model, scene or free_space(), speed=speed, **options)
        return attach(stack.enter_context(simulator))

    return connect


@pytest.fixture
def fsv(connect):
    """Single RMS sweeps of 1 s across the middle of the carrier, well below compression."""
    client = connect()
    client.set("INIT:CONT OFF;:FREQ:STAR 945MHz;STOP 955MHz;:BAND 1MHz;:SWE:TIME 1")
    client.set("DET RMS;:INP:ATT 20")
    return client
