"""Reading a trace in whatever form it comes, which is not always the form that was asked for."""

from __future__ import annotations

from .. import levels
from ..interface import N_, Notice
from ..levels import FLOAT_LITTLE_ENDIAN, Levels
from .dialect import Dialect
from .session import ScpiSession


class Traces:
    def __init__(self, session: ScpiSession, dialect: Dialect, fewest_points: int) -> None:
        self._session, self._dialect, self._fewest_points = session, dialect, fewest_points
        self._encoding = dialect.encoding or FLOAT_LITTLE_ENDIAN
        self.points: int | None = None
        """Of the trace that was last read twice."""
        self.checked: Notice | None = None
        """What that showed. None until the analyser has given a trace."""

    def start_afresh(self) -> None:
        self.points = None
        self.select_format()

    def select_format(self) -> None:
        d = self._dialect
        self._session.send(f"{d.format} {d.encoding.parameter if d.encoding else d.text_format}")

    def decode(self, data: bytes) -> Levels:
        if self.points is None:
            self._read_again(data)
        return self._levels(data)

    def _levels(self, data: bytes) -> Levels:
        if levels.is_text(data):
            return levels.checked(levels.from_text(data.decode("latin-1")))
        return levels.checked(self._encoding.decode(data))

    def _read_again(self, data: bytes) -> None:
        """As text, which settles the byte order and a point count that cannot be asked for."""
        d = self._dialect
        _, again = self._session.run_for_block([f"{d.format} {d.text_format}", d.trace_query])
        self.select_format()
        if not levels.is_text(again):
            # An FPH with firmware 2.40 sends a block even when it says that it sends text.
            self._encoding = self._encoding.giving_levels(again)
            template = N_(
                "The analyser sends only binary traces. One byte order gives levels ({order})."
            )
        elif not levels.is_text(data):
            self._encoding = self._encoding.agreeing_with(data, self._levels(again))
            template = N_("The binary trace ({format}, {order}) agrees with the ASCII one.")
        else:
            template = N_("Traces are read as text, and two readings agree.")
        second = self._levels(again)
        if not levels.agree(self._levels(data), second):
            raise levels.disagreement()
        if levels.is_text(data) and len(second) < self._fewest_points:
            raise levels.damaged()  # bare text has no count of its own
        self.points = len(second)
        order = "little-endian" if self._encoding.dtype.startswith("<") else "big-endian"
        self.checked = Notice(template, format=self._encoding.parameter, order=order)
