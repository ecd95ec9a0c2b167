import socket
import sys
from unittest.mock import Mock

import pytest
import pyvisa
from hypothesis import given
from hypothesis import strategies as st

from bsfield_drivers import BadReplyError, LinkError, ProfileError, find_resources, open_instrument
from bsfield_drivers.framing import read_reply, split_block
from bsfield_drivers.link import Framing, SilenceError
from tests.drivers.bench import NBM, SRM


@pytest.mark.parametrize(
    ("model", "link"),
    [("rs-fsv", "vxi11"), ("rigol-dsa800", "vxi11"), (SRM, "serial"), (NBM, "serial")],
)
def test_the_instrument_is_recognised_read_and_regained_over_each_link(connect, model, link):
    bench = connect(model, link=link)
    assert abs(bench.error_db()) < 0.3
    bench.fault("drop", 0)
    with pytest.raises(LinkError):
        bench.read()
    bench.recover()
    assert abs(bench.error_db()) < 0.3
    bench.instrument.close()
    assert bench.simulator.command("SIM:LOC?") == "1"


def test_a_narda_meter_behind_a_network_adapter_is_recognised(simulate, impatience):
    answered = ("*IDN?\n;", "REMOTE", "DEV", "SIM")
    with impatience(unless=answered), open_instrument(simulate(SRM).resource) as meter:
        assert meter.driver == SRM


@pytest.mark.parametrize("link", ["socket", "vxi11"])
def test_nagles_algorithm_is_off(connect, link):
    connection = connect(link=link).instrument.session.link._socket
    assert connection.getsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY)


@pytest.mark.skipif(sys.platform == "win32", reason="there SHUT_RD does not end what is read")
def test_a_peer_that_hangs_up_politely_is_not_waited_for(connect):
    bench = connect()
    bench.instrument.session.link._socket.shutdown(socket.SHUT_RD)
    bench.fault("mute")
    with pytest.raises(LinkError, match="closed by the instrument"):
        bench.read()


@pytest.mark.parametrize("link", ["socket", "vxi11"])
def test_an_instrument_that_is_switched_off_is_a_link_error(connect, link):
    bench = connect(link=link)
    bench.simulator.stop()
    with pytest.raises(LinkError, match="Check the cable"):
        bench.read()


def test_a_back_end_that_is_not_installed_is_told(simulate):
    with pytest.raises(ProfileError, match="@nothing cannot be loaded"):
        open_instrument(simulate().resource, backend="@nothing")


def test_only_find_resources_searches(connect, monkeypatch):
    search = Mock(return_value=("USB0::1::2::3::INSTR", "ASRL3::INSTR"))
    monkeypatch.setattr(pyvisa.ResourceManager, "list_resources", search)
    connect().read()
    search.assert_not_called()
    assert find_resources() == ("ASRL3::INSTR", "USB0::1::2::3::INSTR")
    search.side_effect = OSError("network is down")
    with pytest.raises(LinkError, match="network is down"):
        find_resources()


def reader(stream):
    """As a socket: silence unless the count, or the end character, is there to be read."""

    def read(count, end):
        nonlocal stream
        head, found, _ = stream[:count].partition(end)
        if not found and len(head) < count:
            raise SilenceError("silence")
        stream = stream[len(head + found) :]
        return head + found

    return read


@given(
    data=st.lists(st.sampled_from(b"\n\r;#0\xc2"), min_size=8, max_size=8).map(
        lambda b: bytes(b) * 51
    ),
    answers=st.integers(0, 40),
    ending=st.sampled_from([b"", b"\n"]),
)
def test_a_block_is_read_by_count_whatever_it_holds(data, answers, ending):
    text = b"+3.0E+05;" * answers
    read = reader(text + b"#3%d" % len(data) + data + ending + b"next\n")
    assert split_block(read_reply(read, Framing.BLOCK)) == (text[:-1], data)
    assert read_reply(read, Framing.LINE) == b"next\n"


@pytest.mark.parametrize("reply", [b"#0\n", b"#\n", b"#4240\n", b"#18abcd\n", b"#9999999999\n"])
def test_an_empty_or_broken_block_is_refused(reply):
    with pytest.raises(BadReplyError):
        split_block(read_reply(reader(reply), Framing.BLOCK))
