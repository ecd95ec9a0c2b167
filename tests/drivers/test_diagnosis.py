from pathlib import Path

import pytest

from bsfield_drivers import ProfileError
from bsfield_drivers.diagnosis import Outcome, Step, diagnose, replay
from bsfield_drivers.transcript import Transcript
from tests.drivers.bench import EVERY_MODEL, SCPI

TRANSCRIPTS = sorted((Path(__file__).parent / "transcripts").glob("*.json"))


def told(diagnosis):
    return [(f.step, f.outcome, str(f.notice)) for f in diagnosis.findings]


@pytest.mark.parametrize("model", EVERY_MODEL)
def test_a_saved_transcript_gives_the_same_findings_without_the_instrument(
    simulate, tmp_path, model
):
    simulator = simulate(model)
    live = diagnose(simulator.resource, driver=None if model in SCPI else model)
    simulator.stop()
    assert live.works
    assert (Step.TRACE_FORMAT in {f.step for f in live.findings}) == (model in SCPI)
    live.transcript.save(tmp_path / "saved.json")
    assert told(replay(Transcript.load(tmp_path / "saved.json"))) == told(live)


def test_each_command_of_a_chain_is_listed_with_its_own_reply(simulate):
    replies = {c.text: c.reply for c in diagnose(simulate().resource).commands}
    assert replies["*IDN?"].startswith("Rohde&Schwarz,FSV-7")
    assert (replies["DET RMS"], replies["DET?"], replies["BAND:RES?"]) == ("", "RMS", "300000")
    assert replies["TRAC:DATA? TRACE1"] == "#42404…"  # 601 points of 4 bytes
    assert replies["TRIG:SOUR?"] is None


@pytest.mark.parametrize("path", TRANSCRIPTS, ids=lambda path: path.stem)
def test_the_driver_still_works_with_a_kept_transcript(path):
    assert replay(Transcript.load(path)).works


@pytest.mark.parametrize(("fault", "step"), [("no-rms", Step.SETUP), ("nan", Step.SWEEP)])
def test_the_step_that_fails_is_named(simulate, fault, step):
    simulator = simulate()
    simulator.command(f"SIM:FAULT {fault}")
    live = diagnose(simulator.resource)
    assert (live.findings[-1].step, live.findings[-1].outcome) == (step, Outcome.FAILED)
    assert told(replay(live.transcript)) == told(live)


def test_a_driver_that_departs_from_the_transcript_is_told(simulate):
    transcript = diagnose(simulate().resource).transcript
    without_mode = tuple(e for e in transcript.exchanges if e.sent != "INST?\n")
    diagnosis = replay(transcript.model_copy(update={"exchanges": without_mode}))
    assert not diagnosis.works
    assert "now sends 'INST?" in str(diagnosis.findings[-1].notice)


@pytest.mark.parametrize("content", [b"", b"{}", b"\xff\xfe", b'{"format": "other"}'])
def test_another_file_is_not_taken_for_a_transcript(tmp_path, content):
    (tmp_path / "other.json").write_bytes(content)
    with pytest.raises(ProfileError, match="cannot be read as a transcript"):
        Transcript.load(tmp_path / "other.json")
