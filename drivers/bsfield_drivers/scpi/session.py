"""The SCPI language: lines, chained commands and blocks.

An instrument may carry out the settings of one message in any order, and only at the message's
end. So settings share a message only with other settings, and only where order does not matter.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import groupby

from ..framing import split_block
from ..interface import Identity
from ..link import Framing, SilenceError
from ..replies import printable, text_of, unexpected, unquoted
from ..session import PROBE_TIMEOUT_S, Session

# Every analyser answers this, and never with a semicolon in the reply.
KNOWN_QUERY = "SENS:FREQ:STAR?"
# An RSA5065N loses what comes within 50 ms of the last message.
PAUSE_S, LONGEST_PAUSE_S = 0.06, 0.24


def parse_identity(reply: str) -> Identity:
    fields = [printable(field) for field in unquoted(reply).split(",")]
    if len(fields) < 4 or not fields[1] or fields[0].lstrip("#+-")[:1].isdigit():
        raise unexpected("*IDN?", reply.strip())
    return Identity(fields[0], fields[1], fields[2], ",".join(fields[3:]))


def _chain(commands: Sequence[str]) -> str:
    first, *rest = commands
    return ";".join([first, *(c if c.startswith("*") else f":{c}" for c in rest)])


class ScpiSession(Session):
    chained = False
    """Whether several queries go in one message, which saves a round trip for each."""
    paced = False
    """Whether the instrument needs a pause between messages."""
    _pause_s = PAUSE_S
    _sent_s = math.inf

    def identify(self) -> Identity:
        return parse_identity(self.query("*IDN?"))

    def query(self, command: str, extra_s: float = 0.0) -> str:
        return unquoted(self._line(command, extra_s))

    def find_pace(self) -> None:
        """Pause from now on if a query that follows a command at once is lost."""
        if self.may_probe and not self.paced:
            self.send("*CLS")
            try:
                self.query("*IDN?", min(0.0, PROBE_TIMEOUT_S - self.timeout_s))
            except SilenceError:
                self.paced = True
                self.reconnect()

    def pause_longer(self) -> bool:
        """A network's delays can bring two messages closer than they were sent."""
        if not (self.paced and self.may_probe and self._pause_s < LONGEST_PAUSE_S):
            return False
        self._pause_s *= 2
        return True

    def try_chaining(self, queries: Sequence[str], wait_s: float = PROBE_TIMEOUT_S) -> None:
        """Chain from now on only if each of these, in one message, gets its answer."""
        self.chained = self.may_probe and self.answers_all(queries, wait_s)

    def answers_all(self, queries: Sequence[str], wait_s: float) -> bool:
        reply = super().probe(_chain(queries), wait_s)
        if reply is not None and reply.count(";") + 1 != len(queries):
            self.reconnect()  # the other answers may be coming on lines of their own
            return False
        return reply is not None

    def probe(self, command: str, wait_s: float = PROBE_TIMEOUT_S) -> str | None:
        if not self.may_probe or command in self.unanswered:
            return None
        # Behind a query that is always answered, an unknown one costs no timeout.
        asked = [KNOWN_QUERY, command] if self.chained else [command]
        try:
            reply = self._line(_chain(asked), min(0.0, wait_s - self.timeout_s))
        except SilenceError:
            self.reconnect()
            self.drop(command)
            return None
        if not self.chained:
            return unquoted(reply)
        answer = reply.partition(";")[2].strip()
        return unquoted(answer) if answer else None

    def send(self, *commands: str) -> None:
        """In this order, each in a message of its own."""
        for command in commands:
            self._pause_before(command)
            self.link.write(f"{command}\n", self.timeout_s)

    def send_together(self, commands: Sequence[str]) -> None:
        """Settings that have the same effect in any order; or commands that are no settings."""
        self.send(*([_chain(commands)] if self.chained and commands else commands))

    def run(self, commands: Sequence[str], extra_s: float = 0.0) -> list[str]:
        """Send commands and queries in order, and give the answer to each query."""
        answers = []
        for asking, run in groupby(commands, lambda command: "?" in command):
            group = list(run)
            if not asking:
                self.send(*group)
            elif self.chained and len(group) > 1:
                answers += _answers(group, self._line(_chain(group), extra_s))
            else:
                answers += [self.query(query, extra_s) for query in group]
        return answers

    def run_for_block(
        self, commands: Sequence[str], extra_s: float = 0.0
    ) -> tuple[list[str], bytes]:
        """As `run`, where the last query gives a trace: a block, or else plain text."""
        first = len(commands) - 1
        while self.chained and first and "?" in commands[first - 1]:
            first -= 1
        before = self.run(commands[:first], extra_s)
        answers, data = self.ask_for_block(commands[first:], extra_s)
        return before + answers, data

    def ask_for_block(self, commands: Sequence[str], extra_s: float) -> tuple[list[str], bytes]:
        """In one message, which must hold no setting."""
        text, data = split_block(self._ask(_chain(commands), Framing.BLOCK, extra_s))
        if data is None:
            text, _, data = text.rpartition(b";")
        return _answers([c for c in commands[:-1] if "?" in c], text_of(text)), data

    def _line(self, message: str, extra_s: float) -> str:
        return text_of(self._ask(message, Framing.LINE, extra_s))

    def _ask(self, message: str, framing: Framing, extra_s: float) -> bytes:
        self._pause_before(message)
        return self.link.ask(f"{message}\n", framing, self.timeout_s + extra_s)

    def _pause_before(self, message: str) -> None:
        # A simulator's clock is itself read with SIM commands.
        if self.paced and not message.startswith("SIM:"):
            now_s = self.clock.now_s()
            self.clock.sleep(min(max(self._sent_s + self._pause_s - now_s, 0.0), self._pause_s))
            self._sent_s = self.clock.now_s()


def _answers(queries: Sequence[str], reply: str) -> list[str]:
    answers = [unquoted(answer) for answer in reply.split(";")] if reply else []
    if len(answers) != len(queries):
        raise unexpected(";".join(queries[:2]), reply)
    return answers
