"""What all SCPI instruments share: program messages, common commands and the error queue."""

from __future__ import annotations

import re
from abc import abstractmethod
from collections import deque
from typing import ClassVar

from bsfield_sim import scpi
from bsfield_sim.analyser import Analyser
from bsfield_sim.bench import Bench
from bsfield_sim.errors import Code, CommandError
from bsfield_sim.faults import Fault, Kind
from bsfield_sim.personas.base import Persona, Reply, is_control
from bsfield_sim.scpi import Answer, Command, Table
from bsfield_sim.settings import Averaging, Hardware, Settings
from bsfield_sim.tampering import tamper

QUEUE_LENGTH = 20
OPERATION_COMPLETE, EXECUTION_ERROR, COMMAND_ERROR = 1, 16, 32
ERROR_QUERY = "SYSTem:ERRor[:NEXT]?"


class Levels(bytes):
    """An answer that holds a trace, which is what faults on the line go for."""


class ScpiInstrument(Persona):
    terminator = b"\n"
    identity: ClassVar[str]
    hardware: ClassVar[Hardware]
    options: ClassVar[str] = "0"
    averaging: ClassVar[Averaging] = Averaging.VOLTAGE
    preset_count: ClassVar[int] = 1
    error_format: ClassVar[str] = '{code:d},"{text}"'

    def __init__(self, bench: Bench, control: Table) -> None:
        super().__init__(bench, control)
        hardware = self.hardware
        preset = Settings(
            0, hardware.max_hz, hardware.points, self.averaging, count=self.preset_count
        )
        self.analyser = Analyser(bench, hardware, preset)
        self.common = Table()
        """Commands that need no licence."""
        self.system = Table()
        """Commands of every mode."""
        self.spectrum = Table()
        """Commands of the spectrum mode."""
        self._errors: deque[Code] = deque()
        self._events = 0
        self._masks = {"*ESE": 0, "*SRE": 0}
        self._completion_asked = False
        self._add_common()

    @abstractmethod
    def preset(self) -> None: ...

    def power_on(self) -> None:
        self.preset()
        self._clear_status()

    def settle(self) -> None:
        self.analyser.settle(needed=False)

    def suffer(self, fault: Fault) -> None:
        tamper(self.analyser, fault)

    def execute(self, message: str) -> Reply | None:
        body, trace, answered = b"", None, False
        for command in self._in_order(list(scpi.commands(message))):
            try:
                control = is_control(command.header)
                answer = self.control.run(command) if control else self._answer(command)
            except CommandError as error:
                self.report(error.code)
                continue
            if answer is not None:
                body += b";" * answered
                if isinstance(answer, Levels):
                    trace = len(body), len(body) + len(answer)
                body += answer.encode("utf-8") if isinstance(answer, str) else answer
                answered = True
        return Reply(body, b"\n", trace) if answered else None

    def _in_order(self, commands: list[Command]) -> list[Command]:
        faults = self.bench.faults
        if not commands or is_control(commands[0].header):
            return commands
        if Kind.NO_CHAINS in faults:
            return commands[:1]
        if Kind.ANY_ORDER not in faults:
            return commands
        # The worst that R&S's manuals allow: backwards, and only at the end of the message.
        settings = [c for c in commands if c.arguments and not c.header.endswith("?")]
        return [c for c in commands if c not in settings] + settings[::-1]

    def _answer(self, command: Command) -> Answer:
        faults = self.bench.faults
        if faults.silences(command.header):
            raise CommandError(Code.UNDEFINED_HEADER)
        answer = self.run(command)
        if isinstance(answer, Levels) and Kind.NO_TRACE in faults:
            return None
        if isinstance(answer, str) and Kind.QUOTED in faults and not answer.startswith(('"', "#")):
            return scpi.quote(answer)
        return answer

    def _name(self) -> str:
        maker, model, *rest = self.identity.format(serial=self.bench.serial).split(",")
        if Kind.OTHER_NAME in self.bench.faults:
            model = re.sub(r"\d(?=\D*(/|$))|(?<=^\D{3})$", "99", model, count=1)
        return ",".join([maker, model, *rest])

    def run(self, command: Command) -> Answer:
        self.bench.local = False
        if self.common.knows(command.header) or Kind.NO_LICENCE in self.bench.faults:
            return self.common.run(command)
        if self.system.knows(command.header) or not self.analyser.settings.spectrum_mode:
            return self.system.run(command)
        return self.spectrum.run(command)

    def report(self, code: Code) -> None:
        self._events |= COMMAND_ERROR if code > Code.EXECUTION_ERROR else EXECUTION_ERROR
        if len(self._errors) < QUEUE_LENGTH:
            self._errors.append(code)
        else:
            self._errors[-1] = Code.QUEUE_OVERFLOW

    def go_local(self, local: bool = True) -> None:
        self.bench.local = local

    def _add_common(self) -> None:
        add = self.common.add
        add("*IDN?", self._name)
        add("*OPT?", lambda: "0" if Kind.NO_LICENCE in self.bench.faults else self.options)
        add("*RST", self.preset)
        add("*CLS", self._clear_status)
        add("*WAI", self.analyser.wait)
        add("*OPC", self._ask_completion)
        add("*OPC?", self._operation_complete)
        add("*ESR?", self._read_events)
        add("*STB?", self._status_byte)
        add("*TST?", lambda: "0")
        for header in self._masks:
            self._add_mask(header)
        add(ERROR_QUERY, self._next_error)
        add("SYSTem:LOCal", lambda: self.go_local())
        self.system.add("SYSTem:PRESet", self.preset)
        self.system.add("SYSTem:VERSion?", lambda: "1999.0")

    def _add_mask(self, header: str) -> None:
        def write(text: str) -> None:
            self._masks[header] = int(scpi.number(text, within=(0, 255)))

        self.common.add(header, write)
        self.common.add(f"{header}?", lambda: str(self._masks[header]))

    def _clear_status(self) -> None:
        self._errors.clear()
        self.settle()
        self._events, self._completion_asked = 0, False
        self.analyser.overload_seen = self.analyser.uncalibrated_seen = False

    def _ask_completion(self) -> None:
        self._completion_asked = True

    def _operation_complete(self) -> str:
        self.analyser.wait()
        return "1"

    def _current_events(self) -> int:
        if self._completion_asked and not self.analyser.sweeping:
            self._events |= OPERATION_COMPLETE
            self._completion_asked = False
        return self._events

    def _read_events(self) -> str:
        events, self._events = self._current_events(), 0
        return str(events)

    def _status_byte(self) -> str:
        status = 4 * bool(self._errors) + 32 * bool(self._current_events() & self._masks["*ESE"])
        return str(status + 64 * bool(status & self._masks["*SRE"]))

    def _next_error(self) -> str:
        if not self._errors:
            return self.error_format.format(code=0, text="No error")
        code = self._errors.popleft()
        return self.error_format.format(code=code, text=code.text)
