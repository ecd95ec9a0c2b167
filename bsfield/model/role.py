"""Who is working, and so whose a record is."""

import os
from enum import StrEnum

from bsfield.errors import InputError
from bsfield.i18n import Message, msg

VARIABLE = "BSFIELD_ROLE"


class Role(StrEnum):
    INSPECTOR = "inspector"
    """Their records give 審驗結果."""
    APPLICANT = "applicant"
    """Their records support 自評, and nothing else."""

    @property
    def label(self) -> Message:
        return {"inspector": msg("Inspector"), "applicant": msg("Applicant")}[self]


def stated_role() -> Role | None:
    name = os.environ.get(VARIABLE, "").strip().lower()
    if name and name not in list(Role):
        raise InputError(
            msg("--role and BSFIELD_ROLE take inspector or applicant, not “{name}”.", name=name)
        )
    return Role(name) if name else None
