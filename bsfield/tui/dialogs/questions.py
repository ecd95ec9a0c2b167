"""A form whose fields are those of a description, each asked by its title."""

from collections.abc import Callable
from enum import Enum
from typing import TypeVar

from pydantic import BaseModel

from bsfield.display.checklist import CHOICE_LABELS
from bsfield.i18n import N_, Message
from bsfield.importers.descriptions.fields import parse_fields, typed_fields
from bsfield.importers.descriptions.keys import Key, keys_of
from bsfield.tui.dialogs.form import Field, FormDialog

M = TypeVar("M", bound=BaseModel)
NOT_KNOWN = ("", N_("Not known"))


def _unit(key: Key) -> str:
    return {"ohm": "Ω"}.get(key.dimension.unit, key.dimension.unit) if key.dimension else ""


def field_of(key: Key) -> Field:
    choices: list[tuple[str, str]] = []
    if key.kind is bool:
        choices = [NOT_KNOWN, ("yes", N_("Yes")), ("no", N_("No"))]
    elif issubclass(key.kind, Enum):
        choices = [NOT_KNOWN, *((one.value, CHOICE_LABELS[one.value]) for one in key.kind)]
    return Field(key.name, key.info.title or key.name, choices=tuple(choices), unit=_unit(key))


class QuestionsDialog(FormDialog[M]):
    def __init__(
        self,
        heading: Message,
        present: M,
        keep: Callable[[M], object],
        intro: Message | None = None,
    ) -> None:
        def parse(typed: dict[str, str]) -> M:
            answers = parse_fields(type(present), typed)
            keep(answers)
            return answers

        fields = [field_of(key) for key in keys_of(type(present)).values()]
        super().__init__(heading, fields, typed_fields(present), parse, intro=intro)
