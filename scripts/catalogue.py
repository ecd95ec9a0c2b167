"""Keep the zh-TW catalogues in step with the source.

python scripts/catalogue.py            rewrite the catalogues, one for each package
python scripts/catalogue.py PATH...    print the entries that the code under PATH still lacks
"""

import ast
import json
import sys
from collections.abc import Iterator
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.pofile import write_po

from bsfield.i18n import CATALOGUES, chinese_catalogue

ROOT = Path(__file__).resolve().parent.parent
PACKAGES = [
    *sorted(p.parent for p in ROOT.glob("bsfield/*/__init__.py")),
    *sorted(ROOT.glob("bsfield/*.py")),
    ROOT / "drivers",
    ROOT / "sim",
]
RETIRED = "retired.po"
"""Texts that have left the source, and that jobs of an earlier release may hold."""


def templates(path: Path) -> Iterator[str]:
    for source in [path] if path.is_file() else sorted(path.rglob("*.py")):
        # Babel's own extractor misses a call inside an f-string.
        for node in ast.walk(ast.parse(source.read_text(encoding="utf-8"))):
            match node:
                case ast.Call(ast.Name("_" | "N_" | "msg"), [ast.Constant(str(text)), *_]):
                    yield text


def rewrite() -> None:
    known, placed = chinese_catalogue(), set()
    # Read first: a source file that does not parse must not cost the translations.
    used = {package: list(templates(package)) for package in PACKAGES}
    for old in set(CATALOGUES.glob("*.po")) - {CATALOGUES / RETIRED}:
        old.unlink()
    for package, texts in used.items():
        catalogue = Catalog(locale="zh_TW", fuzzy=False)
        for text in texts:
            if text not in placed:
                placed.add(text)
                catalogue.add(text, known.get(text, "")).flags.clear()
        if not len(catalogue):
            continue
        with (CATALOGUES / f"{package.stem}.po").open("wb") as file:
            file.write(b'msgid ""\nmsgstr "Content-Type: text/plain; charset=utf-8\\n"\n\n')
            write_po(file, catalogue, width=0, omit_header=True)


def print_missing(paths: list[str]) -> None:
    for text in dict.fromkeys(text for path in paths for text in templates(Path(path))):
        if text not in chinese_catalogue():
            print(f'msgid {json.dumps(text, ensure_ascii=False)}\nmsgstr ""\n')


if __name__ == "__main__":
    print_missing(sys.argv[1:]) if sys.argv[1:] else rewrite()
