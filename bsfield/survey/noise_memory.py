"""The noise floor that this laptop remembers for one analyser."""

import hashlib
import os
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from pydantic import TypeAdapter

from bsfield.errors import InputError
from bsfield.i18n import Message, msg
from bsfield.survey.capture import Capture
from bsfield.survey.noise import Floor, Witnessed, impossible, levels_of
from bsfield_drivers import Analyser


class NoiseMemory:
    def __init__(self, analyser: Analyser, folder: Path) -> None:
        self._analyser, self._folder = analyser, folder
        self._floors: dict[str, Floor] = {}
        self._troubles: dict[Message, None] = {}

    @property
    def instrument(self) -> str:
        """A field meter's noise is that of its antenna, which its range tells from another."""
        who, can = self._analyser.identity, self._analyser.capabilities
        antenna = f", {can.min_hz / 1e6:g}-{can.max_hz / 1e6:g} MHz" if can.reads_field else ""
        return f"{who.model.partition('/')[0]}, {who.serial}{antenna}"

    def witness(self, capture: Capture) -> Witnessed:
        """The first noise that is seen becomes the floor, unless it is in doubt already."""
        floor = self._kept()
        if floor is None:
            floor = self._floor_of(capture)
            if floor.levels and not (capture.overloaded or impossible(capture)):
                self._keep(floor)
            else:
                floor = replace(floor, sound=False)
        return Witnessed(capture, floor)

    def accept(self, capture: Capture, note: str) -> None:
        self._keep(self._floor_of(capture, require_note(note)))

    def adopt(self, floor: Floor) -> None:
        """From a job. The latest that was accepted stands, or else the first that was seen."""
        kept = self._kept()
        if floor.instrument == self.instrument and (kept is None or _rank(floor) > _rank(kept)):
            self._keep(floor)

    def troubles(self) -> Iterator[Message]:
        self._kept()
        return iter(self._troubles)

    def _floor_of(self, capture: Capture, note: str = "") -> Floor:
        now = datetime.now().astimezone()
        return Floor(instrument=self.instrument, at=now, levels=levels_of(capture), note=note)

    @property
    def _path(self) -> Path:
        return self._folder / f"{hashlib.sha256(self.instrument.encode()).hexdigest()[:16]}.json"

    def _kept(self) -> Floor | None:
        if self.instrument not in self._floors:
            try:
                floor = TypeAdapter(Floor).validate_json(self._path.read_bytes())
                self._floors[self.instrument] = floor
            except (FileNotFoundError, NotADirectoryError):
                pass
            except (OSError, ValueError):
                text = msg(
                    "The analyser's noise floor in {file} cannot be read, so it is learnt anew. "
                    "Check on its screen that no offset or correction is on.",
                    file=self._path,
                )
                self._troubles[text] = None
        return self._floors.get(self.instrument)

    def _keep(self, floor: Floor) -> None:
        self._floors[self.instrument] = floor
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            draft = self._path.with_suffix(f".{os.getpid()}.new")
            draft.write_bytes(TypeAdapter(Floor).dump_json(floor, indent=1))
            draft.replace(self._path)
        except OSError:
            text = msg(
                "The analyser's noise floor cannot be kept in {folder}, so only this job has it.",
                folder=self._folder,
            )
            self._troubles[text] = None


def require_note(note: str) -> str:
    if not (text := " ".join(note.split())):
        raise InputError(msg("Say why the new noise floor is right, such as a repair."))
    return text


def _rank(floor: Floor) -> tuple[bool, float]:
    return bool(floor.note), floor.at.timestamp() * (1 if floor.note else -1)
