"""What bsfield.cmd runs. It speaks both languages at once: the catalogue may be what is missing."""

import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path

CONTENTS = "contents.txt"
JOBS = "bsfield-jobs"
_LONGEST_PATH = 259
_INCOMPLETE = (
    "The bsfield folder is incomplete: {} is missing or damaged. Copy the whole folder again.\n"
    "bsfield 資料夾不完整，有檔案遺失或損壞。請重新複製整個資料夾。"
)
_TOO_DEEP = (
    "The path of the bsfield folder is too long for Windows. Move it, say to C:\\bsfield.\n"
    "bsfield 資料夾的路徑太長。請移到較短的路徑，例如 C:\\bsfield。"
)


def trouble_with(program: Path) -> str | None:
    """A stick that is pulled out early, or a virus scanner, leaves a folder that half works."""

    @cache
    def sizes(folder: str) -> dict[str, int]:
        # On Windows, a folder's listing has the sizes in it, and no file is opened.
        with suppress(OSError), os.scandir(program / folder) as entries:
            return {entry.name: entry.stat().st_size for entry in entries}
        return {}

    if not sizes("").get(CONTENTS):
        return _INCOMPLETE.format(CONTENTS)
    listed = (program / CONTENTS).read_text(encoding="utf-8", errors="replace").splitlines()
    for size, _space, name in (line.partition(" ") for line in listed):
        folder, _slash, file = name.rpartition("/")
        too_long = len(str(program)) + 1 + len(name) > _LONGEST_PATH
        if too_long and not (program / name).is_file():
            return _TOO_DEEP
        if str(sizes(folder).get(file)) != size:
            return _INCOMPLETE.format(name)
    return None


def place_for_jobs(here: Path, bundle: Path, user: Path) -> Path:
    """A double click starts in the bsfield folder, or from a network share in Windows's own.

    Not in Documents, which OneDrive often keeps, and would swap a job that is open.
    """
    windows = Path(os.environ.get("SYSTEMROOT", "C:\\Windows"))
    unchosen = here == bundle or here.is_relative_to(windows)
    return user / JOBS if unchosen else here


def run(program: Path, words: Sequence[str]) -> int:
    if trouble := trouble_with(program):
        print(trouble, file=sys.stderr)
        return 2
    if not words:
        with suppress(OSError):
            place = place_for_jobs(Path.cwd(), program.parents[1], Path.home())
            place.mkdir(exist_ok=True)
            os.chdir(place)
    from bsfield.cli import main

    return main(words)


def may_be_a_click(words: Sequence[str]) -> bool:
    """On either launcher, or a job that was dropped on one. Such a window closes at the end."""
    return list(words) in ([], ["demo"]) or (len(words) == 1 and Path(words[0]).is_absolute())


def _wait_for_reader() -> None:
    # The null device claims to be a terminal too, but it has no size.
    with suppress(OSError, EOFError, KeyboardInterrupt):
        os.get_terminal_size(2)
        if sys.stdin.isatty() and sys.stdout.isatty():
            input("Press Enter to close. 按 Enter 關閉。")


# A worker process imports this file too.
if __name__ == "__main__":
    status = run(Path(__file__).parent, sys.argv[1:])
    if status and may_be_a_click(sys.argv[1:]):
        _wait_for_reader()
    sys.exit(status)
