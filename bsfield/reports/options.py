"""Whose report it is, and in which language."""

from collections.abc import Iterator
from contextlib import contextmanager
from enum import StrEnum

from bsfield.i18n import SPOKEN, Language


class Role(StrEnum):
    INSPECTOR = "inspector"
    """The record: 審驗結果 is filled in, beside the self-assessment where the job has one."""
    APPLICANT = "applicant"
    """The self-assessment: 自評 is filled in, and what is the inspector's stays blank."""


@contextmanager
def speaking(language: Language) -> Iterator[None]:
    """For this thread alone, so that a screen keeps its language while a report is written."""
    token = SPOKEN.set(language)
    try:
        yield
    finally:
        SPOKEN.reset(token)
