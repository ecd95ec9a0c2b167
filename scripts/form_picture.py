"""Draw docs/images/form.png: page (3/4) and 附表三之一 of the demo. Needs poppler's pdftoppm."""

import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image

from bsfield.cli import main
from bsfield.inspection.transmitter.eirp import add_stated_eirp
from bsfield.model.eirp import Feed, Feeder, FromSetting
from bsfield.reports.report import write_report
from bsfield.store.job import Job

PICTURE = Path(__file__).resolve().parent.parent / "docs" / "images" / "form.png"
PAGES = (3, 5)
GAP = 12


def print_demo(folder: Path) -> Path:
    path = folder / "demo.bsjob"
    main(["demo", "--headless", "--job", str(path)])
    feeder = Feeder(loss_db_per_100m=6, length_m=20, connector_loss_db=0.1, connectors=4)
    setting = FromSetting(set_dbm=41, feed=Feed(gain_dbi=17, feeders=(feeder,)))
    with Job(path) as job:
        site = job.site(job.site_ids()[0])
        for carrier in site.carriers:
            add_stated_eirp(job, site, carrier, setting)
        write_report(job, folder / "form.pdf", station_id="A", annex=False)
    return folder / "form.pdf"


def draw() -> None:
    with TemporaryDirectory() as name:
        folder = Path(name)
        subprocess.run(
            ["pdftoppm", "-png", "-r", "110", print_demo(folder), folder / "p"], check=True
        )
        pages = [Image.open(folder / f"p-{number}.png").convert("RGB") for number in PAGES]
    width, height = pages[0].size
    picture = Image.new("RGB", ((width + GAP) * len(pages) + GAP, height + 2 * GAP), "#c8c8c8")
    for index, page in enumerate(pages):
        picture.paste(page, (GAP + index * (width + GAP), GAP))
    PICTURE.parent.mkdir(exist_ok=True)
    picture.save(PICTURE, optimize=True)


if __name__ == "__main__":
    draw()
