"""Joins PDFs into one as they come, so that memory does not grow with the pages."""

import io
from collections.abc import Mapping
from typing import BinaryIO

from pypdf import PdfReader
from pypdf.generic import (
    ArrayObject,
    DictionaryObject,
    IndirectObject,
    NameObject,
    NumberObject,
    PdfObject,
    TextStringObject,
)

_CATALOGUE, _PAGES, _OUTLINE, _INFORMATION = 1, 2, 3, 4


def _reference(number: int) -> IndirectObject:
    return IndirectObject(number, 0, None)


def _dictionary(**entries: PdfObject) -> DictionaryObject:
    return DictionaryObject({NameObject(f"/{key}"): value for key, value in entries.items()})


def _renumber(value: object, shift: int) -> None:
    if isinstance(value, IndirectObject):
        value.idnum += shift
    elif isinstance(value, dict | list):
        for part in dict.values(value) if isinstance(value, dict) else value:
            _renumber(part, shift)


class Binder:
    """For the typesetter's PDFs. Each one's tree of pages becomes a branch of the whole."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self._offsets: dict[int, int] = {}
        self._numbered = _INFORMATION
        self._branches = ArrayObject()
        self._pages = 0
        self._bookmarks: list[tuple[int, DictionaryObject]] = []
        """Those at the top, which are written once their neighbours are known."""
        file.write(b"%PDF-1.7\n%\xe2\xe3\xcf\xd3\n")

    def add(self, pdf: bytes) -> None:
        reader, shift = PdfReader(io.BytesIO(pdf)), self._numbered
        root = reader.root_object
        objects = {number: reader.get_object(number) for number in reader.xref[0]}
        branch = root.raw_get("/Pages").idnum
        tree = objects[branch]
        assert isinstance(tree, DictionaryObject)
        self._pages += int(tree.raw_get("/Count"))
        self._branches.append(_reference(branch + shift))
        held_back = {reader.trailer.raw_get("/Root").idnum}
        outline = root.raw_get("/Outlines") if "/Outlines" in root else None
        following = outline.get_object().raw_get("/First") if outline else None
        while following:
            bookmark = following.get_object()
            self._bookmarks.append((following.idnum + shift, bookmark))
            held_back.add(following.idnum)
            following = bookmark.raw_get("/Next") if "/Next" in bookmark else None
        for value in objects.values():
            _renumber(value, shift)
        tree[NameObject("/Parent")] = _reference(_PAGES)
        for number, value in objects.items():
            if value is not None and number not in held_back:
                self._write(number + shift, value)
        self._numbered += max(objects)
        # A bookmark's references would keep the whole of its PDF in memory.
        reader.close()

    def finish(self, information: Mapping[str, str]) -> None:
        self._write_outline()
        count = NumberObject(self._pages)
        self._write(
            _PAGES, _dictionary(Type=NameObject("/Pages"), Count=count, Kids=self._branches)
        )
        texts = {key: TextStringObject(text) for key, text in information.items()}
        self._write(_INFORMATION, _dictionary(**texts))
        parts = {"Pages": _reference(_PAGES), "Outlines": _reference(_OUTLINE)}
        self._write(_CATALOGUE, _dictionary(Type=NameObject("/Catalog"), **parts))
        start, size = self._file.tell(), self._numbered + 1
        self._file.write(b"xref\n0 %d\n" % size)
        for offset in map(self._offsets.get, range(size)):
            self._file.write(b"%010d 00000 n \n" % offset if offset else b"0000000000 65535 f \n")
        self._file.write(
            b"trailer\n<</Size %d/Root %d 0 R/Info %d 0 R>>\nstartxref\n%d\n%%%%EOF\n"
            % (size, _CATALOGUE, _INFORMATION, start)
        )

    def _write_outline(self) -> None:
        links = [_reference(number) for number, _bookmark in self._bookmarks]
        for index, (number, bookmark) in enumerate(self._bookmarks):
            bookmark.update(_dictionary(Parent=_reference(_OUTLINE)))
            if index:
                bookmark.update(_dictionary(Prev=links[index - 1]))
            if index + 1 < len(links):
                bookmark.update(_dictionary(Next=links[index + 1]))
            self._write(number, bookmark)
        ends = {"First": links[0], "Last": links[-1]} if links else {}
        self._write(_OUTLINE, _dictionary(Count=NumberObject(len(links)), **ends))

    def _write(self, number: int, value: PdfObject) -> None:
        self._offsets[number] = self._file.tell()
        self._file.write(b"%d 0 obj\n" % number)
        value.write_to_stream(self._file)
        self._file.write(b"\nendobj\n")
