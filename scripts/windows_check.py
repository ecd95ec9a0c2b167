"""Build the Windows folder, move it, and try it under Wine. Then run the tests there.

It needs Debian's wine, wine64 and binutils-mingw-w64-x86-64, and a Windows Python 3.11, since
Wine 8 cannot run a later one:
  micromamba create -p WINDOWS_PYTHON --platform win-64 -c conda-forge python=3.11
What follows `--` goes to pytest.
"""

import argparse
import sys
from pathlib import Path

from windows import BuildError, trials
from windows.wine import Wine

STEPS = ("build", "use", "test")


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--python", type=Path, metavar="WINDOWS_PYTHON", help="needed to build")
    parser.add_argument("--work", type=Path, required=True, help="a folder for all that it makes")
    parser.add_argument("--only", choices=STEPS, action="append", help="on the last build")
    parser.add_argument("pytest", nargs="*")
    given = parser.parse_args()
    steps, work = given.only or STEPS, given.work.resolve()
    if "build" in steps and not given.python:
        parser.error("the build needs --python")
    wine = Wine(work / "wine")
    try:
        wine.prepare()
        if "build" in steps:
            trials.build_and_move(wine, given.python, work)
        if "use" in steps:
            trials.use(wine)
        return trials.run_tests(wine, work, given.pytest) if "test" in steps else 0
    except (BuildError, OSError) as error:
        print(error, file=sys.stderr)
        return 2


if __name__ == "__main__":
    sys.exit(main())
