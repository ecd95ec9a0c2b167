"""The language of a report, and how far it has got."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from bsfield.i18n import SPOKEN, Language

Progress = Callable[[int, int], object]
"""Is told how many parts of how many are written. What it raises stops the report."""


@contextmanager
def speaking(language: Language) -> Iterator[None]:
    """For this thread alone, so that a screen keeps its language while a report is written."""
    token = SPOKEN.set(language)
    try:
        yield
    finally:
        SPOKEN.reset(token)
