"""Addresses are only parsed here, except those of sockets that the test itself holds."""

import socket

import pytest
from pyvisa.constants import InterfaceType
from pyvisa_py.sessions import Session

from bsfield_drivers import LinkError, Memory, ProfileError, open_instrument, visa_addresses
from bsfield_drivers.visa import missing_support


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("COM3", "ASRL3::INSTR"),
        (" com12: ", "ASRL12::INSTR"),
        ("\\\\.\\COM10", "ASRL10::INSTR"),
        ("ASRLCOM10::INSTR", "ASRL10::INSTR"),
        ("ASRL10::INSTR", "ASRL10::INSTR"),
        ("/dev/ttyUSB0", "ASRL/dev/ttyUSB0::INSTR"),
        ("host:5025", "TCPIP::host::5025::SOCKET"),
        ("192.168.001.020:5555", "TCPIP::192.168.1.20::5555::SOCKET"),
        ("１９２。１６８．１．２０：５０２５", "TCPIP::192.168.1.20::5025::SOCKET"),
        ("TCPIP::192.168.1.20::hislip0::INSTR", "TCPIP::192.168.1.20::hislip0::INSTR"),
        ("USB0::0x1AB1::0x0960::A1::INSTR", "USB0::0x1AB1::0x0960::A1::INSTR"),
    ],
)
def test_an_address_is_read_as_people_write_it(typed, meant):
    assert visa_addresses(typed) == (meant,)


@pytest.mark.parametrize("host", ["192.168.1.20", "fsv-7.lab"])
def test_a_bare_host_stands_for_its_own_links_and_no_other(host):
    links = visa_addresses(host)
    assert links[0] == f"TCPIP::{host}::INSTR"
    assert [link.split("::")[2] for link in links[1:]] == ["5025", "5555", "9001", "hislip0"]
    assert {link.split("::")[1] for link in links} == {host}


def test_a_makers_visa_is_first_given_a_name_as_its_alias():
    assert visa_addresses("MyAnalyser", "@ivi")[0] == "MyAnalyser"


@pytest.mark.parametrize(
    "typed", ["", "my analyser", "TCPIP::", "192.168.1", "192.168.1.256", "5025", "host:0", "a:b"]
)
def test_what_is_no_address_is_refused_with_examples(typed):
    with pytest.raises(ProfileError, match=r"Write 192\.168\.1\.20, HOST:PORT or COM3"):
        visa_addresses(typed)


@pytest.fixture
def closed_link(stack):
    """Bound, so that nobody else has the port, and not listening."""
    held = stack.enter_context(socket.socket())
    held.bind(("127.0.0.1", 0))
    return f"TCPIP::{{host}}::{held.getsockname()[1]}::SOCKET"


def test_host_and_port_reach_the_instrument(simulate):
    simulator = simulate()
    with open_instrument(f"127.0.0.1:{simulator.port}") as analyser:
        assert analyser.resource == simulator.resource


def test_the_link_that_answered_is_tried_first_next_time(
    simulate, closed_link, monkeypatch, tmp_path
):
    first, second = simulate(), simulate(link="vxi11")
    links = [s.resource.replace("127.0.0.1", "{host}") for s in (first, second)]
    monkeypatch.setattr("bsfield_drivers.addresses.HOST_LINKS", (closed_link, links[1]))
    with open_instrument("127.0.0.1", memory=Memory(tmp_path / "known.json")) as analyser:
        assert analyser.resource == second.resource
    monkeypatch.setattr("bsfield_drivers.addresses.HOST_LINKS", links)
    with open_instrument("127.0.0.1", memory=Memory(tmp_path / "known.json")) as analyser:
        assert analyser.resource == second.resource
    assert first.received == []


def test_a_host_with_no_link_that_answers_is_told_what_was_tried(closed_link, monkeypatch):
    monkeypatch.setattr("bsfield_drivers.addresses.HOST_LINKS", (closed_link, closed_link))
    with pytest.raises(LinkError, match=r"any of these addresses: TCPIP::127\.0\.0\.1::"):
        open_instrument("127.0.0.1")


def test_missing_usb_software_is_not_blamed_on_the_cable(monkeypatch):
    usable = [((InterfaceType.tcpip, "INSTR"), None)]
    monkeypatch.setattr(Session, "iter_valid_session_classes", lambda: usable)
    with pytest.raises(ProfileError, match=r'pip install "bsfield\[usb\]"') as refusal:
        open_instrument("USB0::0x1AB1::0x0960::A1::INSTR")
    assert "cable" not in str(refusal.value)
    usable.append(((InterfaceType.usb, "INSTR"), None))
    assert missing_support("USB0::0x1AB1::0x0960::A1::INSTR") is None
