"""Who is working. It is asked once, and remembered."""

from bsfield.i18n import msg
from bsfield.model.role import Role
from bsfield.tui.dialogs.choice import ChoiceDialog


def role_dialog(present: Role | None) -> ChoiceDialog[Role]:
    choices = [
        (msg("An inspector: my records give the inspection's result (審驗結果)"), Role.INSPECTOR),
        (msg("The applicant: my records are the self-assessment (自評)"), Role.APPLICANT),
    ]
    return ChoiceDialog(msg("Who is working?"), choices, start=present)
