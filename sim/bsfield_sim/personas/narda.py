"""What Narda's meters share: `;` ends every command, and every command is answered."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Mapping
from typing import ClassVar

import numpy as np

from bsfield_sim import scpi
from bsfield_sim.bench import Bench
from bsfield_sim.errors import Code, CommandError
from bsfield_sim.faults import Kind
from bsfield_sim.personas.base import BATTERY_PERCENT, Persona, Reply, is_control
from bsfield_sim.propagation import FREE_SPACE_OHM
from bsfield_sim.scpi import Table
from bsfield_sim.signals import INPUT_OHM
from bsfield_sim.traffic import Array

OWN_FACTOR_DB = 47.0
"""The meter's antenna is flat, and the meter takes this factor out again."""
FIELD_SQUARED_PER_MW = 1e-3 * INPUT_OHM * 10 ** (OWN_FACTOR_DB / 10)
PROBE_SERIAL = "SIM0002"
CALIBRATION = "01.01.26,01.01.68"
"""Its date, and when the next is due."""
CORRECTED, UNKNOWN_COMMAND, BAD_PARAMETER, WRONG_COUNT, OUT_OF_RANGE = 201, 401, 402, 403, 404
CODES = {
    Code.UNDEFINED_HEADER: UNKNOWN_COMMAND,
    Code.MISSING_PARAMETER: WRONG_COUNT,
    Code.PARAMETER_NOT_ALLOWED: WRONG_COUNT,
    Code.DATA_OUT_OF_RANGE: OUT_OF_RANGE,
}
FIELD_UNITS: dict[str, Callable[[Array], Array]] = {
    "V/m": np.sqrt,
    "A/m": lambda squared: np.sqrt(squared) / FREE_SPACE_OHM,
    "W/m^2": lambda squared: squared / FREE_SPACE_OHM,
    "mW/cm^2": lambda squared: squared / FREE_SPACE_OHM / 10,
}
"""From the square of the field in V/m."""


class Refused(Exception):
    def __init__(self, code: int) -> None:
        super().__init__(code)
        self.code = code


class Reading(str):
    """An answer that holds measured values, which is what faults on the line go for."""


class NardaMeter(Persona):
    terminator = b";"
    own_factor_db = OWN_FACTOR_DB
    remote_off_code: ClassVar[int]

    def __init__(self, bench: Bench, control: Table) -> None:
        super().__init__(bench, control)
        self.chosen: dict[str, str] = {}
        self._presets: dict[str, str] = {}
        self._last_code = 0
        self.handlers: dict[str, Callable[..., str | None]] = {
            "REMOTE": self.set_remote,
            "REMOTE?": lambda: "OFF" if bench.local else "ON",
            "ERROR?": lambda: str(self._last_code),
            "BATTERY?": lambda: str(BATTERY_PERCENT),
        }

    @abstractmethod
    def frame(self, answer: str | None, code: int) -> tuple[str, str]:
        """A reply's body and its ending."""

    def power_on(self) -> None:
        self.chosen = dict(self._presets)

    def add_choice(self, header: str, *options: str, fault_word: str = "-") -> None:
        """The first option is the preset. `fault_word` is its name in the `ignored` fault."""

        def choose(text: str) -> None:
            option = pick(text, {option: option for option in options})
            if self.bench.faults.word(Kind.IGNORED) != fault_word:
                self.settle()
                self.chosen[header] = option

        self._presets[header] = options[0]
        self.handlers[header] = choose
        self.handlers[f"{header}?"] = lambda: self.chosen[header]

    def execute(self, message: str) -> Reply:
        answer, code = None, 0
        try:
            answer = self._run(message)
        except CommandError as error:
            code = CODES.get(error.code, BAD_PARAMETER)
        except Refused as refusal:
            code = refusal.code
        if not is_control(message):
            self._last_code = code
        body, ending = (part.encode("utf-8") for part in self.frame(answer, code))
        return Reply(body, ending, (0, len(body)) if isinstance(answer, Reading) else None)

    def _run(self, message: str) -> str | None:
        # A space may stand before the question mark.
        command = next(scpi.commands(message.replace(" ?", "?", 1)), None)
        if command is not None and is_control(command.header):
            answer = self.control.run(command)
            return answer if isinstance(answer, str) else None
        if command is None or command.header not in self.handlers:
            raise Refused(UNKNOWN_COMMAND)
        if self.bench.local and not command.header.startswith("REMOTE"):
            raise Refused(self.remote_off_code)
        basic = command.header.startswith(("REMOTE", "DEV", "ERROR"))
        if Kind.NO_LICENCE in self.bench.faults and not basic:
            raise Refused(UNKNOWN_COMMAND)
        return scpi.call(self.handlers[command.header], *command.arguments)

    def set_remote(self, state: str) -> None:
        self.bench.local = pick(state, {"ON": False, "OFF": True})


def pick(text: str, options: Mapping[str, scpi.T]) -> scpi.T:
    """Keywords have no short form, and may come in any case."""
    return scpi.choice(text, {name.upper(): value for name, value in options.items()})
