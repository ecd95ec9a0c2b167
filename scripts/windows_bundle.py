"""Build a folder that runs bsfield on a Windows laptop, with nothing installed.

It builds on Linux or Windows, and needs pip and the package index. See docs/install.md.
"""

import argparse
import sys
from pathlib import Path

from windows import BuildError
from windows.folder import build, summary


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--python",
        type=Path,
        required=True,
        metavar="WINDOWS_PYTHON",
        help="a folder that holds a Windows Python, or python.org's embeddable zip",
    )
    parser.add_argument("--out", type=Path, required=True, metavar="FOLDER")
    given = parser.parse_args()
    try:
        build(given.python, given.out)
    except (BuildError, OSError) as error:
        print(error, file=sys.stderr)
        return 2
    print(f"{given.out}: {summary(given.out)}.")
    return 0


if __name__ == "__main__":
    sys.exit(main())
