import json
import math
import re
import signal
import socket
import subprocess
import sys
from types import SimpleNamespace

import pytest
import pyvisa

from bsfield.cli import main
from bsfield_sim import Simulator

SCENE = """
[[antennas]]
name = "S1"
x_m = 8
y_m = 3

[[carriers]]
name = "mine"
centre_mhz = 768
bandwidth_mhz = 20
"""


def ask(resource, query):
    lines = {"read_termination": "\n", "write_termination": "\n", "timeout": 20_000}
    with pyvisa.ResourceManager("@py").open_resource(resource, **lines) as instrument:
        return instrument.query(query)


@pytest.fixture
def serve(monkeypatch, capsys):
    """Run the command, put one query to what it printed, and press Ctrl-C."""

    def serve(*arguments, query="*IDN?"):
        seen = SimpleNamespace()

        def visit(_seconds):
            seen.out, seen.err = capsys.readouterr()
            as_json = "--json" in arguments
            seen.resource = json.loads(seen.out)["resource"] if as_json else seen.out.strip()
            seen.reply = ask(seen.resource, query)
            raise KeyboardInterrupt

        monkeypatch.setattr("bsfield.cli.sim.time", SimpleNamespace(sleep=visit))
        assert main(["sim", *map(str, arguments)]) == 0
        assert capsys.readouterr().out == ""
        return seen

    return serve


@pytest.fixture
def scene_file(tmp_path):
    path = tmp_path / "scene.toml"
    path.write_text(SCENE, encoding="utf-8")
    return path


def test_only_line_printed_is_the_resource_of_an_fsv(serve):
    seen = serve()
    assert re.fullmatch(r"TCPIP::127\.0\.0\.1::\d+::SOCKET\n", seen.out)
    assert seen.reply.startswith("Rohde&Schwarz,FSV")
    assert "Ctrl-C" in seen.err


def test_json_is_one_object_with_the_resource(serve):
    seen = serve("--json", "--model", "rigol-rsa", "--serial", "SIM42", "--link", "vxi11")
    facts = {"resource": seen.resource, "model": "rigol-rsa", "serial": "SIM42"}
    assert json.loads(seen.out) == facts
    assert seen.resource.endswith("::inst0::INSTR")
    assert "RSA3045,SIM42" in seen.reply


def test_a_mix_of_departures_is_the_same_for_the_same_seed(serve):
    first, again, other = (
        serve("--fault", f"mixed,0,{seed}", query="SIM:FAULT?").reply for seed in (7, 7, 8)
    )
    assert first == again != other
    assert main(["sim", "--fault", "no-such"]) == 2


def test_scene_file_and_speed_reach_the_instrument(serve, scene_file):
    seen = serve("--scene", scene_file, "--speed", 20, query="SIM:CARR:LIST?;:SIM:SPEED?")
    assert seen.reply == '"mine";20'


def test_taken_port_is_bad_input(capsys):
    with Simulator(speed=math.inf) as first:
        assert main(["sim", "--port", str(first.port)]) == 2
    out, err = capsys.readouterr()
    assert out == ""
    assert f"cannot listen on port {first.port}" in err


def test_port_is_the_one_asked_for_and_is_free_again_afterwards(serve):
    with socket.create_server(("127.0.0.1", 0)) as reserved:
        port = reserved.getsockname()[1]
    assert [serve("--port", port).resource for _ in range(2)] == [
        f"TCPIP::127.0.0.1::{port}::SOCKET"
    ] * 2


@pytest.mark.parametrize(("language", "words"), [("en", "unknown key"), ("zh-TW", "無法辨識")])
def test_bad_scene_file_is_named_with_its_mistake(capsys, scene_file, language, words):
    scene_file.write_text(SCENE.replace("centre", "center"), encoding="utf-8")
    assert main(["sim", "--scene", str(scene_file), "--json", "--lang", language]) == 2
    error = json.loads(capsys.readouterr().out)["error"]
    assert all(part in error for part in (words, "scene.toml", "carriers#1.center_mhz"))


@pytest.mark.parametrize(
    ("option", "value"),
    [("--model", "hp-8591"), ("--scene", "roof"), ("--latency", "slow"), ("--serial", "101234")],
)
def test_bad_option_is_quoted_back(capsys, option, value):
    assert main(["sim", option, value]) == 2
    out, err = capsys.readouterr()
    assert out == ""
    assert value in err


def test_list_gives_models_and_scenes(capsys):
    assert main(["sim", "--list", "--json"]) == 0
    listed = json.loads(capsys.readouterr().out)
    assert {"rs-fsv", "rigol-dsa800", "narda-nbm550"} < set(listed["models"])
    assert {"roof-pass", "roof-fail"} < set(listed["scenes"])

    assert main(["sim", "--list", "--lang", "zh-TW"]) == 0
    rows = {row.split()[0]: row for row in capsys.readouterr().out.splitlines() if row.strip()}
    assert all(not rows[name].isascii() for name in listed["models"] + listed["scenes"])


@pytest.mark.skipif(sys.platform == "win32", reason="Ctrl-C cannot be sent to one process there")
def test_script_gets_the_resource_through_a_pipe_and_ctrl_c_ends_it_cleanly():
    # A test run in the background inherits a Ctrl-C that is ignored.
    program = (
        "import signal; signal.signal(signal.SIGINT, signal.default_int_handler);"
        "from bsfield.cli import main; raise SystemExit(main(['sim']))"
    )
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "encoding": "utf-8"}
    with subprocess.Popen([sys.executable, "-c", program], **pipes) as process:
        try:
            assert "SIM0001" in ask(process.stdout.readline().strip(), "*IDN?")
            process.send_signal(signal.SIGINT)
            out, err = process.communicate(timeout=60)
        finally:
            process.kill()
    assert (process.returncode, out) == (0, "")
    assert "Traceback" not in err
