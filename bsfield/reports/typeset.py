"""From blocks to a PDF. Users' text reaches the templates as JSON, never as source."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field, is_dataclass
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import typst

from bsfield.reports import fonts
from bsfield.reports.blocks import Block
from bsfield.reports.drawing import Drawing
from bsfield.reports.forms.parts import Form

TEMPLATES = Path(__file__).parent / "templates"
_EMPTY_RUNS = 8


@dataclass(frozen=True)
class Margins:
    """What stands above and below the text on every page."""

    corner: str
    source: str
    page_number: str
    """With {page} and {pages} in it."""
    missing_characters: str
    """Shown where a character had to be given by its code."""


@dataclass(frozen=True)
class Prose:
    """Pages of flowing text, as against a form."""

    blocks: Sequence[Block]
    margins: Margins
    chinese: bool = True


@dataclass(frozen=True)
class FormPages:
    forms: Sequence[Form]
    margins: Margins


@dataclass(frozen=True)
class Booklet:
    """Pages that are numbered together: one of a lot's papers, or a site's."""

    sections: Sequence[FormPages | Prose]
    simulated: str
    """The mark for every page, or nothing."""


@dataclass
class _Assets:
    """Turns blocks into JSON, and gathers the files and fonts that they need."""

    files: dict[str, bytes] = field(default_factory=dict)
    characters: set[str] = field(default_factory=set)

    def plain(self, value: object) -> object:
        if isinstance(value, str):
            self.characters.update(value)
            return fonts.legible(value)
        if isinstance(value, bytes):
            self.files[name := f"image{len(self.files)}"] = value
            return name
        if isinstance(value, Drawing):
            value = vars(value) | {"kind": "Drawing", "lines": value.svg()}
        elif is_dataclass(value):
            value = vars(value) | {"kind": type(value).__name__}
        if isinstance(value, dict):
            return {key: self.plain(part) for key, part in value.items()}
        if isinstance(value, list | tuple):
            return [self.plain(part) for part in value]
        return round(value, 2) if isinstance(value, float) else value


@cache
def _font_book(borrowed: tuple[str, ...]) -> typst.Fonts:
    """Typst takes folders, not files. The tick boxes come from a font within typst itself."""
    folders = dict.fromkeys(Path(path).parent for path in (fonts.bundled().path, *borrowed))
    return typst.Fonts(include_system_fonts=False, font_paths=list(folders))


def typeset(booklet: Booklet) -> bytes:
    assets = _Assets()
    content = assets.plain(booklet)
    faces = {fonts.face_of(character) for character in assets.characters - set("\r\n\t")}
    borrowed = sorted((f.family, f.path) for f in faces if f and f is not fonts.bundled())
    data = {
        "booklet": content,
        "substituted": None in faces,
        "borrowed": [family for family, _path in borrowed],
    }
    files = {path.name: path.read_bytes() for path in TEMPLATES.glob("*.typ")} | assets.files
    files["data.json"] = json.dumps(data).encode("ascii")
    with TemporaryDirectory() as name:
        folder = Path(name)
        for file_name, part in files.items():
            (folder / file_name).write_bytes(part)
        book = _font_book(tuple(path for _family, path in borrowed))
        pdf = typst.Compiler(folder / "main.typ", font_paths=book).compile(pdf_tags=False)
    _age_layouts(book)
    assert isinstance(pdf, bytes)
    return pdf


def _age_layouts(book: typst.Fonts) -> None:
    """Typst keeps each layout for ten more runs, which is hundreds of megabytes in a lot."""
    for _run in range(_EMPTY_RUNS):
        typst.Compiler(b"", font_paths=book).compile()
