"""From a path to text: the one place that opens users' files and settles their encoding."""

import codecs
import re
import stat
import unicodedata
from pathlib import Path

from bsfield.errors import InputError
from bsfield.i18n import Message, msg
from bsfield.importers.size_limits import too_large

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_OTHER_KINDS = {
    b"%PDF": "PDF",
    b"\x89PNG": "PNG",
    b"\xff\xd8\xff": "JPEG",
    b"GIF8": "GIF",
    b"PK\x03\x04": "ZIP",
    b"\x1f\x8b": "gzip",
    b"SQLite format": "SQLite",
    b"\xd0\xcf\x11\xe0": "XLS/DOC",
}
_CONTROL = re.compile("[\x01-\x08\x0e-\x19\x1b-\x1f]")
_SAMPLE = 65536
_LAST_COMMON_BIG5 = b"\xc6\x7e"


def read_bytes(path: Path, limit_bytes: int) -> bytes:
    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            raise InputError(msg("{file} is a folder. Name a file in it.", file=path))
        if status.st_size > limit_bytes:
            raise too_large(path.name, limit_bytes)
        with path.open("rb") as file:
            data = file.read(status.st_size or limit_bytes + 1)
    except FileNotFoundError:
        raise InputError(msg("There is no file {file}. Check its name.", file=path)) from None
    except (OSError, ValueError) as error:
        raise InputError(
            msg(
                "Cannot open {file} ({reason}). Close it in other programs, and try again.",
                file=path,
                reason=getattr(error, "strerror", None) or error,
            )
        ) from None
    if len(data) > limit_bytes:
        raise too_large(path.name, limit_bytes)
    return data


def decode(data: bytes, source: str) -> str:
    """Text with LF line ends, and without the NUL bytes that some analysers pad fields with."""
    for magic, kind in _OTHER_KINDS.items():
        if data.startswith(magic):
            raise of_another_kind(source, kind)
    try:
        text = data.decode(_encoding(data))
    except UnicodeDecodeError as error:
        if error.encoding != "utf-8" or b"\0" in data:
            raise _not_text(source) from None
        problem = msg("A character is damaged. Type it again, and save the file as UTF-8.")
        raise InputError(at_row(source, data.count(b"\n", 0, error.start) + 1, problem)) from None
    text = text.replace("\0", "").replace("\ufeff", "").rstrip("\x1a")
    if _CONTROL.search(text, 0, _SAMPLE):
        raise _not_text(source)
    if not text or text.isspace():
        raise empty(source)
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def of_another_kind(source: str, kind: str) -> InputError:
    return InputError(
        msg(
            "{file} is a {kind} file, which cannot be read here. "
            "Use the text file, or save a table as CSV or XLSX.",
            file=source,
            kind=kind,
        )
    )


def empty(source: str) -> InputError:
    return InputError(msg("{file} is empty. Save or copy it again.", file=source))


def at_row(source: str, row: int, problem: Message) -> Message:
    return msg("{file}, row {row}: {problem}", file=source, row=row, problem=problem)


def excerpt(text: str) -> str:
    """Enough of a user's text to find it by, safe to print."""
    shown = "".join(c if c.isprintable() else " " for c in text[:60]).strip()
    return shown + "…" * (len(text) > 60)


def one_line(text: str) -> str:
    """With all its own characters, self-made ones (造字) too, but none that is unseen."""
    seen = (c for c in " ".join(text.split()) if unicodedata.category(c) not in ("Cc", "Cf", "Cs"))
    return "".join(seen).strip()


def _not_text(source: str) -> InputError:
    return InputError(
        msg(
            "{file} is not text, or is damaged. Export it again as text (CSV, ASCII or UTF-8).",
            file=source,
        )
    )


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:2000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 8 and min(even, odd) < max(even, odd) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    if data.isascii() or _decodes(data, "utf-8") or _is_damaged_utf8(data[:_SAMPLE]):
        return "utf-8"
    # The two bytes of a Western "µV" are also one Chinese character in Big5.
    if re.search(rb"dB\(?\xb5[VA]", data[:_SAMPLE]):
        return "latin-1"
    if _decodes(data, "cp950") and _mostly_common(data[:_SAMPLE].decode("cp950", "ignore")):
        return "cp950"
    return _rarer_encoding(data)


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeError:
        return False
    return True


def _is_damaged_utf8(data: bytes) -> bool:
    wide = re.sub(r"[\x00-\x7f]+", "", data.decode("utf-8", "replace"))
    return wide.count("\ufffd") < len(wide) / 3


def _mostly_common(text: str) -> bool:
    """Other code pages often decode as Big5 too, but into its rare characters."""
    codes = [c.encode("cp950") for c in text if not c.isascii()]
    return sum(code > _LAST_COMMON_BIG5 for code in codes) <= len(codes) / 4


def _rarer_encoding(data: bytes) -> str:
    sample = data[:_SAMPLE]
    if _decodes(data, "gb2312"):
        return "gb2312"
    if not re.search(rb"[\x80-\xff]{3}", sample) and _decodes(data, "cp1252"):
        return "cp1252"
    from charset_normalizer import from_bytes

    whole_lines = sample.rpartition(b"\n")[0] if len(data) > _SAMPLE else sample
    best = from_bytes(whole_lines, cp_isolation=["cp950", "big5hkscs", "gb18030"]).best()
    return best.encoding if best else "cp950"
