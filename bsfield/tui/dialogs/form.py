"""Fields to fill in. One that is wrong says why, right under itself."""

import os
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar, TypeVar

from rich.cells import cell_len
from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, VerticalScroll
from textual.content import Content
from textual.widget import Widget
from textual.widgets import Input, Select

from bsfield.errors import BsfieldError
from bsfield.i18n import N_, Message, _, msg, sentences
from bsfield.importers.descriptions.fields import FieldErrors
from bsfield.rf.units import HERTZ, plain_text
from bsfield.tui.dialogs.base import Dialog
from bsfield.tui.dialogs.notice import NoticeDialog
from bsfield.tui.dialogs.paths import FilePicker, PathInput, completed, path_of
from bsfield.tui.page import conversation, plain

T = TypeVar("T")
YES_NO = (("no", N_("No")), ("yes", N_("Yes")))
_LABEL_WIDTHS = (26, 40)
_HOW_TO_NAME = N_("Tab completes the name, and F5 lets you pick the file.")


@dataclass(frozen=True)
class Field:
    key: str
    label: str
    hint: str = ""
    """Like the label and the choices' labels, marked with `N_`."""
    choices: Sequence[tuple[str, str]] = ()
    """Value and label. The first is the default. With no label, the value is the user's text."""
    unit: str = ""
    """What a bare number plainly means here. None is given where it could mean two things."""
    file: bool = False
    several: bool = False
    """Files, between semicolons."""
    help: str = ""
    on_demand: bool = False
    """It stays out of sight until it has a value, or a problem asks for one."""

    def with_unit(self, typed: str) -> str:
        if self.unit and re.fullmatch(r"[+-]?\d*\.?\d+", plain_text(typed)):
            return plain_text(typed) + " " * (self.unit != "°") + self.unit
        return typed

    def explained(self) -> str:
        lines = [_(self.label), _(self.help) if self.help else "", placeholder(self.hint)]
        if self.choices:
            lines.append(" / ".join(_(label) if label else one for one, label in self.choices))
        if self.unit:
            lines.append(_("A number alone is taken as {unit}.", unit=self.unit))
        if self.file:
            lines.append(_(_HOW_TO_NAME))
        return "\n".join(filter(None, lines))

    def opening(self, value: str) -> str:
        if not self.choices:
            return value
        known = [choice for choice, _label in self.choices]
        value = {"true": "yes", "false": "no"}.get(value.lower(), value)
        return value if value in known else known[0]


FREQUENCY_UNIT = Field(
    "frequency_unit",
    N_("Frequencies' unit"),
    choices=(("", "—"), *((unit, unit) for unit in HERTZ)),
    on_demand=True,
)


def file_field(key: str = "path", label: str = N_("File")) -> Field:
    return Field(key, label, N_("type its name, drag it here, or press F5"), file=True)


def placeholder(hint: str) -> str:
    """An example says that it is one: in the sun it would pass for a value that is filled in."""
    text = _(hint) if hint else ""
    is_example = hint[:1].isdigit() or (hint and " " not in hint)
    return _("e.g. {example}", example=text) if is_example else text


class FormDialog(Dialog[T]):
    """`parse` turns the typed text into the answer, and raises `FieldErrors` or `InputError`."""

    HELP = N_(
        "Tab and the up and down arrows move between the fields, and the left and right arrows "
        "change a choice. "
        "What you do not know can stay empty, unless the form asks for it."
    )
    AUTO_FOCUS = "Input, Select"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "onward", N_("Next field"), priority=True),
        Binding("enter", "save_at_once", N_("OK"), priority=True),
        Binding("f9,ctrl+s", "save", N_("Save"), priority=True),
        Binding("f5", "pick", N_("Pick a file")),
        Binding("escape", "close", N_("Cancel"), priority=True),
        Binding("right", "cycle(1)", N_("Change"), priority=True),
        Binding("left", "cycle(-1)", show=False, priority=True),
        Binding("down", "move(1)", show=False, priority=True),
        Binding("up", "move(-1)", show=False, priority=True),
    ]

    def __init__(
        self,
        heading: Message,
        fields: Sequence[Field],
        values: Mapping[str, str],
        parse: Callable[[dict[str, str]], T],
        *,
        intro: Message | None = None,
        enter_saves: bool = False,
        follows_typing: bool = False,
    ) -> None:
        super().__init__(heading)
        self._all_fields, self._parse, self._intro = fields, parse, intro
        self._values = {f.key: f.with_unit(f.opening(values.get(f.key, ""))) for f in fields}
        self._fields = [f for f in fields if not f.on_demand or self._values[f.key]]
        self._enter_saves = enter_saves
        self._problems: dict[str, Message] = {}
        self._follows_typing = follows_typing
        """Leaving this form would also lose what was typed in the one before."""
        self._opened_with = dict(self._values)

    def body(self) -> ComposeResult:
        longest = max(cell_len(_(field.label)) for field in self._fields)
        label_width = min(max(longest + 2, _LABEL_WIDTHS[0]), _LABEL_WIDTHS[1])
        with VerticalScroll(id="content", can_focus=False):
            if self._intro:
                yield plain(self._intro, id="intro")
            for field in self._fields:
                with Horizontal(classes="row"):
                    label = plain(_(field.label))
                    label.styles.width = label_width
                    yield label
                    yield self._editor(field)
                problem = plain(id=f"problem-{field.key}", classes="problem")
                problem.styles.padding = (0, 0, 0, label_width)
                yield problem
            yield plain(id="whole", classes="problem")
            yield plain()

    def _editor(self, field: Field) -> Widget:
        value, name = self._values[field.key], f"field-{field.key}"
        if not field.choices:
            kind = PathInput if field.file else Input
            return kind(value, placeholder(field.hint), id=name, compact=True)
        return Select(
            [(Content(_(label) if label else choice), choice) for choice, label in field.choices],
            value=value,
            allow_blank=False,
            id=name,
            compact=True,
        )

    def _editors(self) -> list[Widget]:
        return [self.query_one(f"#field-{field.key}") for field in self._fields]

    def _read(self) -> None:
        for field, editor in zip(self._fields, self._editors(), strict=True):
            if isinstance(editor, Input | Select):
                self._values[field.key] = field.with_unit(str(editor.value))

    @property
    def _at_hand(self) -> Field | None:
        name = self.focused.id if self.focused else None
        return next((field for field in self._fields if f"field-{field.key}" == name), None)

    def help_text(self) -> str:
        field = self._at_hand
        return "\n\n".join([*([field.explained()] if field else []), super().help_text()])

    def on_descendant_blur(self, event: events.DescendantBlur) -> None:
        """Not when it is the window that loses focus: the number may be half typed."""
        for field in self._fields if self.app.app_focus and self.is_active else ():
            if isinstance(editor := event.widget, Input) and editor.id == f"field-{field.key}":
                editor.value = field.with_unit(editor.value)

    @conversation
    async def action_pick(self) -> None:
        field, editor = self._at_hand, self.focused
        if field and isinstance(editor, Input):
            picker = FilePicker(editor.value.rpartition(";")[2])
            if path := await self.app.push_screen_wait(picker):
                before = editor.value.strip(" ;") if field.several else ""
                name = f"{path}{os.sep}" if path.is_dir() else str(path)
                editor.select_on_focus = False
                editor.value = "; ".join(filter(None, (before, name)))
                editor.action_end()

    async def relabel(self) -> None:
        self._read()
        await super().relabel()

    def show(self) -> None:
        for field in self._fields:
            problem: object = self._problems.get(field.key, "")
            if problem and field.file and completed(self._values[field.key]):
                problem = sentences(problem, _(_HOW_TO_NAME))
            self.put(f"#problem-{field.key}", problem)
        others = [
            str(problem) for key, problem in self._problems.items() if key not in self._values
        ]
        self.put("#whole", "\n".join(others))

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action == "pick":
            return isinstance(self.focused, PathInput)
        if action not in ("onward", "save_at_once", "move", "cycle", "close"):
            return True
        editors = self.query("Input, Select")
        if any(isinstance(editor, Select) and editor.expanded for editor in editors):
            return False
        if action == "cycle":
            return isinstance(self.focused, Select)
        at_once = self.enter_saves() or (bool(editors) and self.focused is editors.last())
        return action in ("move", "close") or at_once == (action == "save_at_once")

    def enter_saves(self) -> bool:
        return self._enter_saves

    def action_cycle(self, by: int) -> None:
        for field, editor in zip(self._fields, self._editors(), strict=True):
            if editor is self.focused and isinstance(editor, Select):
                known = [choice for choice, _label in field.choices]
                editor.value = known[(known.index(str(editor.value)) + by) % len(known)]

    def action_close(self) -> None:
        self._read()
        if self._follows_typing or self._values != self._opened_with:
            self._ask_to_discard()
        else:
            self.dismiss(None)

    @conversation
    async def _ask_to_discard(self) -> None:
        question = msg("Press Enter to discard what you typed, or Esc to go back to it.")
        if await self.app.push_screen_wait(NoticeDialog([question], msg("Not saved"))):
            self.dismiss(None)

    def action_move(self, by: int) -> None:
        editors = self._editors()
        here = editors.index(self.focused) if self.focused in editors else -by
        self.set_focus(editors[(here + by) % len(editors)])

    def action_onward(self) -> None:
        self.action_move(1)

    def action_save_at_once(self) -> None:
        self.action_save()

    def action_save(self) -> None:
        self._read()
        try:
            answer = self._parse(dict(self._values))
        except FieldErrors as error:
            self._problems = error.by_field
        except BsfieldError as error:
            self._problems = {f"#{n}": message for n, message in enumerate(error.messages)}
            if key := self._file_named_in(error.messages[0]):
                self._problems[key] = self._problems.pop("#0")
        else:
            self.dismiss(answer)
            return
        asked = [f for f in self._all_fields if f in self._fields or f.key in self._problems]
        if asked != self._fields:
            self.call_later(self._show_fields, asked)
        else:
            self._show_problems()

    def _file_named_in(self, problem: Message) -> str | None:
        named = [value for _key, value in problem.values]
        files = (field.key for field in self._fields if field.file and self._values[field.key])
        return next((key for key in files if str(path_of(self._values[key])) in named), None)

    async def _show_fields(self, fields: list[Field]) -> None:
        self._fields = fields
        await super().relabel()
        self.call_after_refresh(self._show_problems)

    def _show_problems(self) -> None:
        self.show()
        if wrong := next((key for key in self._values if key in self._problems), None):
            editor = self.query_one(f"#field-{wrong}")
            if isinstance(editor, PathInput) and completed(editor.value):
                editor.select_on_focus = False
                editor.action_end()
            self.set_focus(editor)
        else:
            self.query_one("#whole").scroll_visible()
