"""Names that Windows cannot keep a file under."""

import os
import re
from pathlib import PurePath, PureWindowsPath

from bsfield import laptop
from bsfield.errors import InputError
from bsfield.i18n import msg

_DEVICE = re.compile(r"(CON|PRN|AUX|NUL|CONIN\$|CONOUT\$|(COM|LPT)[0-9¹²³]) *(?=\.|$)", re.I)
_FORBIDDEN = re.compile(r'[<>:"|?*\x00-\x1f]')
_LONGEST_PATH = 259
# SQLite's NAME-journal, and a draft's name, must fit as well.
_ROOM_FOR_OTHERS = 21
_LONGEST_STEM = 60


def file_stem(text: str) -> str:
    """A name made from a site's number, which holds on any system that the file is copied to."""
    stem = re.sub(r"[^\w.-]+", "-", text)[:_LONGEST_STEM].strip("-.") or "site"
    return f"site-{stem}" if _DEVICE.match(stem) else stem


def require_usable_name(path: PurePath) -> None:
    """Before a write. Some would seem to succeed: NUL.pdf is thrown away, and A1:2.bsjob is a
    hidden stream of an empty file A1, which a copy to a USB stick leaves behind."""
    if not (system := laptop.windows()):
        return
    named = PureWindowsPath(path)
    for part in named.parts[bool(named.anchor) :]:
        if _FORBIDDEN.search(part) or _DEVICE.match(part):
            raise InputError(
                msg(
                    'Windows cannot keep a file as “{name}”. Leave out < > : " | ? *, and names '
                    "such as CON, AUX, NUL and COM1.",
                    name=part,
                )
            )
    whole = os.path.abspath(path)  # noqa: PTH100
    allowed = getattr(system.ntdll, "RtlAreLongPathsEnabled", lambda: 0)
    units = len(whole.encode("utf-16-le", "surrogatepass")) // 2
    if units + _ROOM_FOR_OTHERS > _LONGEST_PATH and not allowed() & 0xFF:
        raise InputError(
            msg("{path} is too long a path for Windows. Use a folder nearer the top.", path=whole)
        )
