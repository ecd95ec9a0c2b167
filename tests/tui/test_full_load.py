"""The operator's figures go in, and one key after a hold gives the full load."""

from bsfield.model.site import Carrier, Site

NR = Carrier(name="n78", technology="NR", centre_hz=3380e6, bandwidth_hz=80e6)
LTE = Carrier(name="b28", technology="LTE", centre_hz=768e6, bandwidth_hz=20e6)


def test_operators_figures_are_typed_and_a_moved_carrier_forgets_its_block(play, bench):
    bench.save_site(Site(id="N1", carriers=(NR, LTE)))

    async def script(hand):
        await hand.choose("Carriers")
        await hand.press("f6")
        await hand.choose("operator's figures")
        await hand.type("6", "", "0.743", "3500", "4, 5", "3")
        await hand.after("f9", "outside its channel")
        await hand.type("3365.76")
        await hand.after("f9", "Type in the last row")
        await hand.after("f9", "2 listed")
        given = {"beam_gain_db": 6, "downlink_fraction": 0.743, "cells": (4, 5)}
        assert bench.site.carriers == (
            NR.model_copy(update=given | {"ssb_hz": 3365.76e6}),
            LTE.model_copy(update={"reference_boost_db": 3}),
        )
        await hand.choose("Carriers")
        await hand.type("3465")
        await hand.after("f9", "2 listed")
        assert bench.site.carriers[0] == NR.model_copy(update=given | {"centre_hz": 3465e6})

    play(bench, script, "job")
