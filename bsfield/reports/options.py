"""The language of a report."""

from collections.abc import Iterator
from contextlib import contextmanager

from bsfield.i18n import SPOKEN, Language


@contextmanager
def speaking(language: Language) -> Iterator[None]:
    """For this thread alone, so that a screen keeps its language while a report is written."""
    token = SPOKEN.set(language)
    try:
        yield
    finally:
        SPOKEN.reset(token)
