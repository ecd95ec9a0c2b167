"""A number in solid blocks, to be read at arm's length in the sun."""

from textual.content import Content
from textual.widget import Widget

_GLYPHS = {
    "0": "###,# #,# #,# #,###",
    "1": " # ,## , # , # ,###",
    "2": "###,  #,###,#  ,###",
    "3": "###,  #,###,  #,###",
    "4": "# #,# #,###,  #,  #",
    "5": "###,#  ,###,  #,###",
    "6": "###,#  ,###,# #,###",
    "7": "###,  #,  #,  #,  #",
    "8": "###,# #,###,# #,###",
    "9": "###,# #,###,  #,###",
    ".": " , , , ,#",
    ":": " ,#, ,#, ",
    "-": "  ,  ,##,  ,  ",
    "+": "   , # ,###, # ,   ",
    "e": "###,#  ,## ,#  ,###",
}


class BigFigure(Widget):
    text = ""

    def update(self, text: str) -> None:
        if text != self.text:
            self.text = text
            self.refresh()

    def render(self) -> Content:
        glyphs = [_GLYPHS[char].split(",") for char in self.text if char in _GLYPHS]
        for ink, space in (("██", "  "), ("█", " ")):
            rows = [
                " ".join(glyph[row].replace(" ", space).replace("#", ink) for glyph in glyphs)
                for row in range(5)
            ]
            if len(rows[0]) <= self.size.width:
                return Content("\n".join(rows))
        return Content(self.text)
