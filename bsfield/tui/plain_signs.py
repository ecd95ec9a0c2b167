"""The screens in the signs that Windows's old console can draw."""

import re

from rich.segment import Segment
from rich.style import Style
from textual.color import Color
from textual.filter import LineFilter

from bsfield.display.signs import PLAIN_SIGNS, SOLID

_SOLID_RUN = re.compile(f"([{SOLID}]+)")


class PlainSigns(LineFilter):
    """A solid block becomes a space in reverse, so that bars and big figures keep their look."""

    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        plain = []
        for text, style, control in segments:
            for part in filter(None, _SOLID_RUN.split(text)):
                if part[0] in SOLID:
                    turned = (style or Style()) + Style(reverse=not (style and style.reverse))
                    plain.append(Segment(" " * len(part), turned, control))
                else:
                    plain.append(Segment(part.translate(PLAIN_SIGNS), style, control))
        return plain
