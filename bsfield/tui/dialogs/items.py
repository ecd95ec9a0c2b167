"""A list to add to, change and take from. Each change is kept at once."""

from collections.abc import Sequence
from typing import Any, ClassVar, Generic, TypeVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal

from bsfield.i18n import N_, Message, msg
from bsfield.tui.dialogs.base import Dialog
from bsfield.tui.dialogs.form import FormDialog
from bsfield.tui.dialogs.notice import NoticeDialog
from bsfield.tui.page import conversation, plain
from bsfield.tui.widgets.table import Table

T = TypeVar("T")


class ListDialog(Dialog[None], Generic[T]):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "change", N_("Change"), priority=True),
        Binding("enter", "add_first", N_("Add"), priority=True),
        Binding("f5,a", "add", N_("Add")),
        Binding("delete", "remove", N_("Remove")),
        Binding("escape", "close", N_("Done"), priority=True),
    ]

    def __init__(self, heading: Message, intro: Message) -> None:
        super().__init__(heading, tall=True)
        self._intro = intro

    def items(self) -> Sequence[T]:
        raise NotImplementedError

    def keep(self, items: Sequence[T]) -> None:
        """Raises `InputError` where the list as a whole will not do."""
        raise NotImplementedError

    def headings(self) -> Sequence[str]:
        raise NotImplementedError

    def cells(self, item: T) -> Sequence[object]:
        raise NotImplementedError

    def form(self, index: int | None) -> FormDialog[Any]:
        """For one item, or a new one. Its `parse` hands the item to `keep_at`."""
        raise NotImplementedError

    def require_removable(self, item: T) -> None:
        """Raises `InputError`, before anyone is asked to confirm."""

    def keep_at(self, index: int | None, item: T) -> T:
        items = list(self.items())
        items[len(items) if index is None else index : None if index is None else index + 1] = [
            item
        ]
        self.keep(items)
        return item

    def body(self) -> ComposeResult:
        yield plain(f"{self._intro}\n")
        with Horizontal(id="content"):
            yield Table(id="items")
            yield from self.beside()

    def beside(self) -> ComposeResult:
        yield from ()

    def show(self) -> None:
        self.query_one(Table).fill(self.headings(), map(self.cells, self.items()))
        self.refresh_bindings()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action in ("change", "remove", "add_first"):
            return bool(self.items()) != (action == "add_first")
        return True

    def _open(self, index: int | None) -> None:
        if self.is_active:
            self.app.push_screen(self.form(index), lambda _item: self.show())

    def action_add(self) -> None:
        self._open(None)

    def action_add_first(self) -> None:
        self.action_add()

    def action_change(self) -> None:
        self._open(self.query_one(Table).cursor_row)

    def on_data_table_row_selected(self) -> None:
        self.action_change()

    @conversation
    async def action_remove(self) -> None:
        index, items = self.query_one(Table).cursor_row, self.items()
        if not self.attempt(lambda: self.require_removable(items[index])):
            return
        question = msg("Remove {name}?", name=self.cells(items[index])[0])
        if await self.app.push_screen_wait(NoticeDialog([question], msg("Remove"))):
            self.attempt(lambda: self.keep([*items[:index], *items[index + 1 :]]))
            self.show()
