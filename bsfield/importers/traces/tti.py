"""Aim-TTi PSA series: "Name: value," lines above a plain table."""

from collections.abc import Iterator
from dataclasses import replace

from bsfield.importers.document import Document
from bsfield.importers.traces import plain
from bsfield.rf.trace import Trace


def recognises(document: Document) -> bool:
    return document.find(r"model type\W+psa") is not None


def read(document: Document) -> Iterator[Trace]:
    relative = document.find(r"prefs trace csv\W+(?!absolute)\w") is not None
    for trace in plain.read(document):
        yield replace(trace, unit="dB") if relative else trace
