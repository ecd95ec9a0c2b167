"""Fields: long text, input methods, units, paths and help."""

import os
from pathlib import Path

import pytest
from textual._xterm_parser import XTermParser
from textual.content import Content

from bsfield.cli import main
from bsfield.i18n import Language, language
from bsfield.rf.units import POWER_DBM, format_quantity, parse_quantity
from bsfield.tui.app import BsfieldApp
from bsfield.tui.dialogs.form import Field
from bsfield.tui.dialogs.paths import completed
from bsfield.tui.recent_work import RecentWork

ADDRESS = "臺北市中正區示範路一段一百二十三巷四十五弄六號頂樓"


def test_text_wider_than_its_field_stays_in_sight(play, open_bench):
    async def script(hand):
        await hand.press("enter", "down", "down", *ADDRESS, *"之二")
        await hand.until("六號頂樓之二")

    play(open_bench(practice=False), script)


@pytest.mark.parametrize("phrase", ["示範市示路", ADDRESS * 2])
def test_input_methods_phrase_arrives_whole_under_the_kitty_protocol(play, open_bench, phrase):
    async def script(hand):
        await hand.press("enter")
        for key in XTermParser().feed(f"\x1b[0;;{':'.join(str(ord(c)) for c in phrase)}u"):
            hand.app.post_message(key)
        await hand.until(lambda: hand.app.focused.value == phrase)

    play(open_bench(practice=False), script)


@pytest.mark.parametrize(
    ("typed", "shown"),
    [("768", "768 MHz"), ("７６８．５ ", "768.5 MHz"), ("3.5 GHz", "3.5 GHz"), ("1,840", "1,840")],
)
def test_bare_number_gets_the_fields_unit(typed, shown):
    assert Field("centre", "", unit="MHz").with_unit(typed) == shown


@pytest.mark.parametrize("typed", ["40 W", "0.25 W", "46 dBm", "46.02 dBm", "-20 dBm"])
def test_power_reopens_as_it_was_typed(typed):
    assert format_quantity(parse_quantity(typed, POWER_DBM), POWER_DBM) == typed


def test_help_is_about_the_field_at_hand_and_a_number_shows_its_unit(play, measured_bench):
    async def script(hand):
        await hand.press("f5", "4", "down")
        await hand.until("antenna 4 m")
        await hand.after("f1", "north is 0°, and east is 90°")
        assert not hand.sees("Along the floor")

    play(measured_bench, script, "review")


def test_path_is_completed_a_name_at_a_time():
    Path("表").mkdir()
    Path("表/list.csv").touch()
    assert completed("表") == f"表{os.sep}"
    assert completed("a.csv; 表/l") == "a.csv; 表/list.csv"
    assert [completed(text) for text in ("表/list.csv", "none/x", "\0/x", "")] == [None] * 4


@pytest.mark.parametrize("keys", ["u tab [ tab", "f5 enter left enter enter"])
def test_file_is_named_by_completion_or_with_the_picker(play, open_bench, keys):
    Path("usb").mkdir()
    open_bench(Path("usb/[b]roof.bsjob"))

    async def script(hand):
        await hand.choose("Open a job file")
        await hand.press(*keys.split(), "enter")
        await hand.until("[b]roof.bsjob · DEMO-001")

    RecentWork().save()
    for other in Path().iterdir():
        if other.name != "usb":
            other.rename(f".{other.name}")
    play(open_bench(practice=False), script)


def test_number_or_menu_jumps_to_a_step(play, measured_bench):
    async def script(hand):
        await hand.after("8", "[Checklist]")
        await hand.after("f10", "6 EIRP")
        await hand.after("2", "[✓Kit]")
        await hand.after("alt+5", "[✓Review]")

    play(measured_bench, script, "job")


@pytest.mark.parametrize(("flags", "spoken"), [((), "zh-TW"), (("--lang", "en"), "en")])
def test_language_is_remembered_unless_another_is_asked_for(monkeypatch, flags, spoken):
    RecentWork(language=Language.ZH_TW).save()
    monkeypatch.setattr("bsfield.laptop.is_terminal", lambda _stream: True)
    monkeypatch.setattr(BsfieldApp, "run", lambda _app: None)
    assert (main(flags), language(), RecentWork.load().language) == (0, spoken, spoken)


def test_half_typed_name_is_refused_at_its_field_and_tab_completes_it(play, open_bench):
    Path("清單.csv").write_text("電臺編號\nN1\n", encoding="utf-8")

    async def script(hand):
        await hand.after("enter", "Station list")
        await hand.type("清", "示範電信")
        await hand.after("f9", "There is no file 清. Check its name. Tab completes the name")
        await hand.press("tab", "f9")
        await hand.until("清單.csv has no column")

    play(open_bench(Path("lot.bsjob"), practice=False), script, "lot")


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        ("離地 1.6 m，在發射天線附近移動", ["離地 1.6 m，在", "發射天線附近移", "動"]),
        ("按 F7 重新量測。再按 Enter", ["按 F7 重新量", "測。再按 Enter"]),
        ("Keep the antenna still", ["Keep the", "antenna still"]),
    ],
)
def test_chinese_fills_its_lines_and_none_begins_with_punctuation(text, lines):
    assert [line.plain.strip() for line in Content(text).wrap(14)] == lines
