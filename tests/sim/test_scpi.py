import math
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bsfield_sim import MODELS, scpi
from bsfield_sim.clock import Clock
from bsfield_sim.device import Device
from bsfield_sim.personas import PERSONAS
from tests.sim.support import free_space


@pytest.mark.parametrize(
    "message",
    [
        "FREQ:CENT 1840000000",
        ":SENSe:FREQuency:CENTer 1.84GHz",
        "sens1:freq:center 1840 mhz",
        "  FREQ:CENT\t+1.84E+6 KHZ \r",
        "FREQ:SPAN 1MHz;CENT .184e10",
        "FREQ:SPAN 1MHz;*WAI;CENT 1840e6HZ",
        "BAND 1MHz;:FREQ:CENT 1840e6;",
    ],
)
def test_every_spelling_means_the_same(fsv, message):
    fsv.write(message)
    assert (fsv.query("FREQ:CENT?"), fsv.error()) == ("1840000000", 0)


@pytest.mark.parametrize(
    ("message", "code"),
    [
        ("FREQU:CENT 1e9", -113),
        ("FREQ:STAR 1e9;FREQ:STOP 2e9", -113),
        ("NOTHING?", -113),
        ("FREQ:CENT", -109),
        ("FREQ:CENT 1e9,2e9", -108),
        ("FREQ:CENT high", -104),
        ("FREQ:CENT nan", -104),
        ("FREQ:CENT 1 dB", -131),
        ("FREQ:CENT 8GHz", -222),
        ("DET LOUDEST", -224),
        ("CALC:MARK99 ON", -114),
        ("CALC:MARK2:Y?", -221),
    ],
)
def test_mistake_gets_no_reply_and_its_standard_error_once(fsv, message, code):
    assert fsv.ignores(message)
    assert [fsv.error(), fsv.error()] == [code, 0]


def test_replies_to_one_message_share_a_line(fsv):
    assert fsv.query("FREQ:STAR?;STOP?;:DET?") == "945000000;955000000;RMS"


def test_min_and_max_name_the_limits(fsv):
    assert fsv.query("BAND MAX;BAND?;BAND MIN;BAND?") == "10000000;1"


def test_full_error_queue_ends_in_an_overflow(fsv):
    fsv.write(";".join(["NOTHING"] * 30))
    assert [fsv.error() for _ in range(21)] == [-113] * 19 + [-350, 0]


def test_event_register_tells_of_a_command_error_and_of_completion(fsv):
    assert fsv.query("NOTHING;*STB?;*ESR?;*ESR?") == "4;32;0"
    assert fsv.query("*CLS;INIT;*OPC;*ESR?;*WAI;*ESR?") == "0;1"


def test_binary_trace_is_the_ascii_trace(fsv):
    text = fsv.sweep()
    header, data = fsv.block("FORM REAL,32;:TRAC? TRACE1")
    assert header == b"#42764"
    assert np.frombuffer(data, "<f4") == pytest.approx(text, abs=1e-4)


def test_reset_restores_the_preset(fsv):
    assert fsv.query("*RST;FREQ:STOP?;:INIT:CONT?;:DET?") == "7000000000;1;APE"


@given(st.text("a;,:'\" 甲"))
def test_quoted_text_comes_through_whole(text):
    (command,) = scpi.commands(f"NAME {scpi.quote(text)},1")
    assert (scpi.unquote(command.arguments[0]), command.arguments[1:]) == (text, ("1",))


WORDS = "0 1 -1 32 1e3 1e9 1e29 1e-30 INF MIN MAX ON OFF RMS NEG MAXH VIEW TRACE1 REAL W ACT ' #"


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("model", MODELS)
def test_any_command_with_any_parameters_leaves_the_instrument_answering(model):
    options = {"seed": 0, "serial": "SIM0001", "latency_s": 0, "link": "vxi11"}
    device = Device(PERSONAS[model], free_space(), clock=Clock(math.inf), **options)
    persona, rng = device.persona, np.random.default_rng(0)
    if model.startswith("narda"):
        patterns, identify = (
            list(persona.handlers),
            "DEV_INFO?" if "srm" in model else "PROBE_INFO?",
        )
    else:
        patterns, identify = persona.spectrum.patterns(), "*IDN?"
    headers = [re.sub(r"\[.*?\]|#|<n>|\|[A-Za-z]+", "", p) for p in patterns if "MAXim" not in p]
    for header in rng.choice(headers, 500):
        parameters = rng.choice(WORDS.split(), rng.choice([0, 0, 1, 1, 1, 2, 6]))
        device.exchange("REMOTE ON", lambda: True)
        device.exchange(f"{header} {','.join(parameters)}", lambda: True)
    device.exchange("REMOTE ON", lambda: True)
    assert b"SIM000" in device.exchange(identify, lambda: True).pieces[0]
