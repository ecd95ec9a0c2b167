"""The table of carriers, and whose they are."""

import pytest

from bsfield.model.site import Carrier, Site, Station


@pytest.fixture
def site_bench(bench):
    bench.save_site(Site(id="N1", stations=(Station(id="A", applicant="甲電信"),)))
    return bench


def test_bare_numbers_are_megahertz_and_a_cell_fills_down(play, site_bench):
    async def script(hand):
        await hand.after("enter", "Type in the last row")
        await hand.type("768", "20", "l")
        await hand.press("down", "left", "left", "left", *"1840", "down", *"many", "f9")
        await hand.until("This is missing")
        await hand.press("up", "f5", "right", "f5", "f9")
        await hand.until("Cannot read “many”")
        await hand.press("f8", "up", "up")
        assert hand.app.focused.value == "768 MHz"
        await hand.after("escape", "Discard what was typed")
        await hand.after("enter", "2 listed")

    play(site_bench, script, "job")
    assert site_bench.site.carriers == (
        Carrier(name="A-768", technology="LTE", centre_hz=768e6, bandwidth_hz=20e6),
        Carrier(name="A-1840", technology="LTE", centre_hz=1840e6, bandwidth_hz=20e6),
    )


def test_wrong_operator_is_put_right_in_one_answer_and_a_second_scan_adds_nothing(play, site_bench):
    async def script(hand):
        await hand.press("enter")
        await hand.after("f7", "On the air here")
        await hand.after("enter", "Which operator is 甲電信?")
        await hand.choose("None of these")
        await hand.after("f9", "Station A has no carrier")
        await hand.press("enter")
        await hand.choose("TWM")
        await hand.until("list the antennas")
        await hand.press("up", "enter", "f6")
        await hand.choose("Which operator")
        await hand.choose("CHT")
        await hand.after("f7", "Nothing was found that the site does not list")
        await hand.press("enter", "f9")

    play(site_bench, script, "job")
    owners = [carrier.station for carrier in site_bench.site.carriers]
    assert sorted(owners) == ["A"] * 4 + ["FET"] * 4 + ["TWM"] * 4
    assert site_bench.site.carrier("CHT-3465").station == "A"


def test_station_with_carriers_is_refused_before_its_removal_is_confirmed(play, bench):
    async def script(hand):
        await hand.choose("Stations")
        await hand.after("delete", "Station A has carriers: A-700")
        await hand.press("enter", "enter")
        await hand.fill(id="Z")
        await hand.until("Station A has carriers")

    play(bench, script, "job")
    assert bench.site.stations[0].applicant == "示範電信甲"
