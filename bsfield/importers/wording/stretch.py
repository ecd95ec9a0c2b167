"""A stretch of a document, searched without regard to spaces, line ends and full-width forms."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from bsfield.importers.wording.word_processors import PARAGRAPH

_BOXES = re.compile("[□■▢◻❏❑❒☑☒⬜\uf000-\uf0ff]")
# A PDF's font often gives the radical, or the compatibility form, in place of a character.
_LOOKALIKES = re.compile("[\u2f00-\u2fdf\uf900-\ufaff]")
_LATIN = "!-~\xa1-\u03ff\u2126"
_NEW_POINT = (
    r"(?<=[。：；])[\s]*(?=[(（]\d+[)）]|[甲乙丙丁戊己一二三四五六七八九十]、|\d+[.、](?!\d))"
)

_NO_INDENT = 0x100000
INDENT = "[\U00100000-\U00100fff]"


def indent_mark(points: float) -> str:
    """A private character, which tells how far right the text after it stands."""
    return chr(_NO_INDENT + min(max(round(points), 0), 0xFFF))


@dataclass(frozen=True)
class Stretch:
    original: str
    squeezed: str
    places: Sequence[int]
    """Of each character of `squeezed`, in `original`."""
    indents: Sequence[int]
    """For each character of `original`, where on a PDF's page its run of text begins."""

    @classmethod
    def of(cls, text: str) -> Stretch:
        text = _BOXES.sub("☐", text)
        text = _LOOKALIKES.sub(lambda found: unicodedata.normalize("NFKC", found[0]), text)
        text = re.sub("[\xad\u200b-\u200f\u2060\ufeff]", "", text)
        indents, indent = [], 0
        for run in re.split(f"(?={INDENT})", text):
            if marked := re.match(INDENT, run):
                indent = ord(marked[0]) - _NO_INDENT
            indents += [indent] * (len(run) - bool(marked))
        text = re.sub(INDENT, "", text)
        places = [index for index, sign in enumerate(text) if not sign.isspace()]
        plain = (unicodedata.normalize("NFKC", text[index])[0] for index in places)
        return cls(text, "".join(plain).replace("台", "臺"), places, indents)

    def __bool__(self) -> bool:
        return bool(self.squeezed)

    def __getitem__(self, part: slice) -> Stretch:
        return replace(self, squeezed=self.squeezed[part], places=self.places[part])

    def __add__(self, other: Stretch) -> Stretch:
        places = [*self.places, *other.places]
        return replace(self, squeezed=self.squeezed + other.squeezed, places=places)

    def has(self, pattern: str) -> bool:
        return re.search(pattern, self.squeezed) is not None

    def split(self, pattern: str) -> list[Stretch]:
        marks = [n for found in re.finditer(pattern, self.squeezed) for n in found.span()]
        edges = [0, *marks, len(self.squeezed)]
        return [self[start:end] for start, end in zip(edges[::2], edges[1::2], strict=True)]

    def without(self, pattern: str) -> Stretch:
        return sum(self.split(pattern), self[:0])

    def before(self, pattern: str) -> Stretch:
        """Empty where the pattern is absent, and so is `after`."""
        found = re.search(pattern, self.squeezed)
        return self[: found.start() if found else 0]

    def after(self, pattern: str) -> Stretch:
        found = re.search(pattern, self.squeezed)
        return self[found.end() :] if found else self[:0]

    def indent(self, index: int) -> int:
        return self.indents[self.places[index]]

    def sides(self, indent: int) -> tuple[Stretch, Stretch]:
        """What lies left of that place on the page, and the rest."""

        def side(left: bool) -> Stretch:
            kept = [n for n in range(len(self.places)) if (self.indent(n) < indent) is left]
            squeezed = "".join(self.squeezed[n] for n in kept)
            return replace(self, squeezed=squeezed, places=[self.places[n] for n in kept])

        return side(True), side(False)

    @property
    def crosses_pages(self) -> bool:
        return bool(self) and "\f" in self.original[self.places[0] : self.places[-1]]

    def _characters(self) -> Iterator[str]:
        for place, following in zip(self.places, [*self.places[1:], 0], strict=False):
            yield self.original[place]
            gap = self.original[place + 1 : following]
            yield PARAGRAPH if PARAGRAPH in gap else " " * bool(gap)

    @property
    def text(self) -> str:
        """The same from every format: a line for each paragraph, and no stray space."""
        text = re.sub(f"(?<=[。：；]){PARAGRAPH}", "\n", "".join(self._characters()))
        text = re.sub(f"(?<![{_LATIN}]) | (?![{_LATIN}])", "", text.replace(PARAGRAPH, " "))
        return re.sub(_NEW_POINT, "\n", text).strip()
