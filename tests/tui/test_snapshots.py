"""Each screen at 80×24, in both languages. `pytest --snapshot-update` renews the pictures."""

import threading

import pytest

from bsfield.survey.search import MeterReading


@pytest.mark.parametrize("step", ["job", "hold", "review"])
def test_step(looks_as_before, measured_bench, step):
    assert looks_as_before(measured_bench, step)


def test_start(looks_as_before, open_bench):
    assert looks_as_before(open_bench(practice=False), "job")


def test_kit(looks_as_before, bench):
    async def connect(hand):
        await hand.after("enter", "Rohde&Schwarz")
        address = hand.app.screen.query_one("#address")
        with address.prevent(address.Changed):  # The simulator's port differs from run to run.
            address.value = "TCPIP::127.0.0.1::5025::SOCKET"

    assert looks_as_before(bench, "kit", connect)


def test_search(looks_as_before, measured_bench):
    async def walk_in(hand):
        # How many live readings have come by now is a matter of chance.
        screen = hand.app.screen
        screen.leave()
        screen._trend.clear()
        for step in range(60):
            total = 0.01 * 1.03**step
            reading = MeterReading(total, total, 0.35, 1.2, False, False, 1.6 * total)
            screen._heard(reading, threading.Event())

    assert looks_as_before(measured_bench, "search", walk_in)


@pytest.mark.parametrize(
    ("step", "keys"),
    [
        ("review", "enter down down"),
        ("review", "f5"),
        ("job", "up enter"),
        ("hold", "f1"),
        ("job", "up up up up enter"),
        ("review", "f4"),
    ],
    ids=["arithmetic", "form", "roof", "help", "carriers", "report"],
)
def test_dialog(looks_as_before, measured_bench, step, keys):
    assert looks_as_before(measured_bench, step, lambda hand: hand.press(*keys.split()))
