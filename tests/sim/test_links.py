import sys

import numpy as np
import pytest
from pyvisa import VisaIOError
from pyvisa.constants import StatusCode

from tests.sim.support import IN_1_MHZ_DBM, mean_dbm

SERIAL = pytest.param(
    "serial", marks=pytest.mark.skipif(sys.platform == "win32", reason="pyvisa-py prefixes COM")
)


@pytest.mark.parametrize("link", ["socket", "vxi11", SERIAL])
def test_link_carries_a_long_binary_trace(connect, link):
    fsv = connect(link=link)
    fsv.set("FREQ:STAR 945e6;STOP 955e6;:BAND 1e6;:DET RMS;:INP:ATT 20;:SWE:TIME 1;POIN 6001")
    header, data = fsv.block("FORM REAL,32;:TRAC? TRACE1")
    assert header == b"#524004"
    assert mean_dbm(np.frombuffer(data, "<f4")) == pytest.approx(IN_1_MHZ_DBM, abs=0.03)


@pytest.mark.parametrize("link", ["socket", "vxi11", SERIAL])
def test_link_carries_a_meters_own_framing(connect, link):
    assert connect("narda-srm3006", link=link).query("REMOTE?") == "\rOFF,0"


def test_message_may_arrive_in_pieces_or_with_others(fsv):
    for piece in (b"FREQ:ST", b"AR?\nFREQ:STOP?", b"\n"):
        fsv.visa.write_raw(piece)
    assert [fsv.visa.read(), fsv.visa.read()] == ["945000000", "955000000"]


def test_bytes_that_are_not_text_are_an_undefined_header(fsv):
    fsv.visa.write_raw(b"\xff\xfe\x00\n")
    assert fsv.error() == -113


def test_two_clients_share_one_instrument(fsv, attach):
    assert attach(fsv.simulator).query("DET?") == "RMS"


def test_vxi11_message_needs_no_line_feed(connect):
    fsv = connect(link="vxi11")
    fsv.visa.write_raw(b"*TST?")
    assert fsv.visa.read() == "0"


def test_vxi11_read_with_nothing_to_say_times_out(connect):
    fsv = connect(link="vxi11")
    fsv.visa.timeout = 50
    with pytest.raises(VisaIOError) as caught:
        fsv.visa.read()
    assert caught.value.error_code == StatusCode.error_timeout


def test_vxi11_device_clear_throws_away_an_unread_reply(connect):
    fsv = connect(link="vxi11")
    fsv.write("*IDN?")
    fsv.visa.clear()
    assert fsv.query("*TST?") == "0"


def test_latency_is_charged_to_simulated_time(connect):
    fsv = connect(latency_s=0.02)
    for _ in range(5):
        fsv.query("*TST?")
    assert float(fsv.sim("SIM:TIME?")) == pytest.approx(0.1)
