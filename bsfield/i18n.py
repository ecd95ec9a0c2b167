"""Messages in English and Traditional Chinese.

The English text is the key. Translations are gettext catalogues in `locale/zh_TW`, read as they
are, so there is no compiled copy to go stale. Placeholders are plain `{names}`, and values are
inserted as text: nothing in a value, or in a template read from a job file, is interpreted.
"""

from __future__ import annotations

import locale
import os
import re
import sys
from contextvars import ContextVar
from dataclasses import dataclass
from enum import StrEnum
from functools import cache
from pathlib import Path

CATALOGUES = Path(__file__).parent / "locale" / "zh_TW"
PLACEHOLDER = re.compile(r"\{(\w+)\}")


class Language(StrEnum):
    EN = "en"
    ZH_TW = "zh-TW"


_current, _asked = Language.EN, False
SPOKEN: ContextVar[Language] = ContextVar("a report's language, while it is written")


def language() -> Language:
    return _current


def set_language(chosen: Language, *, asked: bool = False) -> None:
    """`asked` is for `--lang`, which outranks the language that the screens remember."""
    global _current, _asked
    _current, _asked = chosen, asked


def language_was_asked() -> bool:
    return _asked


def system_language() -> Language:
    """Chinese where the environment, or else Windows's display language, asks for it."""
    names = (os.environ.get(key) for key in ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"))
    name = next(filter(None, names), "")
    if not name and sys.platform == "win32":
        import ctypes

        name = locale.windows_locale.get(ctypes.windll.kernel32.GetUserDefaultUILanguage(), "")
    return Language.ZH_TW if name.lower().startswith("zh") else Language.EN


@cache
def chinese_catalogue() -> dict[str, str]:
    from babel.messages.pofile import read_po

    translations: dict[str, str] = {}
    for path in sorted(CATALOGUES.glob("*.po")):
        with path.open("rb") as file:
            translations |= {str(m.id): str(m.string) for m in read_po(file) if m.id and m.string}
    return translations


@dataclass(frozen=True)
class Message:
    """A text that is translated when it is shown, so a record reads in either language."""

    template: str
    values: tuple[tuple[str, str | Message], ...] = ()

    def render(self, into: Language) -> str:
        template = self.template
        if into is Language.ZH_TW:
            template = chinese_catalogue().get(template, template)
        values = {k: v.render(into) if isinstance(v, Message) else v for k, v in self.values}
        return PLACEHOLDER.sub(lambda match: values.get(match[1], match[0]), template)

    def __str__(self) -> str:
        return self.render(SPOKEN.get(_current))


def msg(template: str, /, **values: object) -> Message:
    """A message to translate later. Format numbers before passing them."""
    return Message(
        template, tuple((k, v if isinstance(v, Message) else str(v)) for k, v in values.items())
    )


def _(template: str, /, **values: object) -> str:
    """A message in the current language."""
    return str(msg(template, **values))


def sentences(*parts: object) -> str:
    """One after another. Chinese puts no space between them."""
    space = " " * (SPOKEN.get(_current) is Language.EN)
    return space.join(filter(None, map(str, parts)))


def N_(template: str) -> str:
    """Mark a text for the catalogue where it is defined; `_` translates it where it is used."""
    return template
