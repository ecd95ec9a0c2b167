"""What the screens ask about a file that leaves something open."""

from bsfield.tui.dialogs.setup.kit_editor import KitItemsDialog
from bsfield.tui.dialogs.setup.site_parts import AntennasDialog
from tests.importers.formats import pattern


def test_the_kit_form_asks_for_a_unit_only_where_the_table_leaves_it_open(play, bench, tmp_path):
    (tmp_path / "loss.csv").write_text("Frequency,Loss\n9000,1\n100000000,2\n", encoding="ascii")

    async def script(hand):
        await hand.app.push_screen(KitItemsDialog())
        await hand.press("down", "down")
        await hand.after("enter", "Serial number")
        assert not hand.sees("Frequencies' unit")
        await hand.fill(loss="loss.csv")
        await hand.until("is in Hz / kHz")
        await hand.until(lambda: getattr(hand.app.focused, "id", "") == "field-frequency_unit")
        await hand.press("right", "right", "f9")
        await hand.until(lambda: bench.kit.cables[0].table.source == "loss.csv")

    play(bench, script, "job")
    assert bench.kit.cables[0].table.frequencies_hz == (9e6, 1e11)


def test_an_antennas_pattern_stays_in_the_job_when_its_file_is_gone(play, bench, tmp_path):
    (tmp_path / "panel.msi").write_text(pattern(), encoding="ascii")

    async def script(hand):
        await hand.app.push_screen(AntennasDialog())
        await hand.press("enter")
        await hand.fill(pattern="panel.msi")
        await hand.until("panel.msi")
        await hand.until(lambda: bench.site.antennas[0].pattern)

    play(bench, script, "job")
    (tmp_path / "panel.msi").unlink()
    assert bench.job.site(bench.site.id).antennas[0].pattern.gain_dbi == 17.15
