"""Draw docs/images/hold*.png: the hold screen in both languages. Needs rsvg-convert."""

import asyncio
import html
import os
import re
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

from rich.cells import cell_len

from bsfield.cli.demo import practice_on
from bsfield.i18n import Language, set_language
from bsfield.inspection.exposure.measure import Order
from bsfield.inspection.exposure.warm_up import confirm_warm_up
from bsfield.survey.practice import spot_at
from bsfield.survey.session import Connection
from bsfield.tui.app import BsfieldApp
from bsfield.tui.workbench import Workbench
from bsfield_sim import Simulator
from tests.rule_sets import RULES

IMAGES = Path(__file__).resolve().parent.parent / "docs" / "images"
NAMES = {Language.EN: "hold.png", Language.ZH_TW: "hold.zh-TW.png"}
TEXT = re.compile(r'<text (class="[^"]*-r\d+") x="([\d.]+)" (y="[\d.]+")[^>]*>([^<]*)</text>')
CELL = 12.2


def on_the_grid(text: re.Match[str]) -> str:
    """rsvg ignores the length that a run of text should have, so each character gets its place."""
    style, x, place, words = text[1], float(text[2]), text[3], html.unescape(text[4])
    return "".join(
        f'<text {style} x="{x + CELL * cell_len(words[:n])}" {place}>{html.escape(char)}</text>'
        for n, char in enumerate(words)
    )


async def in_mid_hold(app: BsfieldApp) -> str:
    async with app.run_test(size=(110, 27)) as pilot:
        while not (app.screen.view and app.screen.view.left_s < 30):
            await pilot.pause(0.1)
        return app.export_screenshot(title="bsfield demo")


def draw(language: Language, folder: Path) -> None:
    set_language(language)
    with Simulator(speed=10) as simulator:
        demo = practice_on(simulator)
        with Workbench(Connection(demo.resource), demo) as bench:
            bench.open_job(folder / "demo.bsjob")
            confirm_warm_up(bench.job, demo.site.id, bench.today())
            bench.order = Order(spot_at(RULES, "P1", demo.site.antennas[0], (8, 12.5)))
            bench.step = "hold"
            svg = asyncio.run(in_mid_hold(BsfieldApp(bench)))
    svg = TEXT.sub(on_the_grid, svg.replace("Fira Code", "DejaVu Sans Mono"))
    subprocess.run(["rsvg-convert", "-o", IMAGES / NAMES[language]], input=svg.encode(), check=True)


if __name__ == "__main__":
    for language in Language:
        with TemporaryDirectory() as name:
            os.environ["BSFIELD_HOME"] = name
            draw(language, Path(name))
