"""The SCPI language: lines, chained commands and blocks."""

from __future__ import annotations

from collections.abc import Sequence

from .framing import split_block
from .interface import Identity
from .link import Framing
from .replies import printable, unexpected
from .session import PROBE_TIMEOUT_S, Session

# Every analyser answers this, and never with a semicolon in the reply.
KNOWN_QUERY = "SENS:FREQ:STAR?"


def parse_identity(reply: str) -> Identity:
    fields = [printable(field) for field in reply.split(",")]
    if len(fields) < 4 or not fields[1] or fields[0].lstrip("#+-")[:1].isdigit():
        raise unexpected("*IDN?", reply.strip())
    return Identity(fields[0], fields[1], fields[2], ",".join(fields[3:]))


def _chain(commands: Sequence[str]) -> str:
    first, *rest = commands
    return ";".join([first, *(c if c.startswith("*") else f":{c}" for c in rest)]) + "\n"


class ScpiSession(Session):
    chained = False
    """Whether several commands go in one message, which saves a round trip for each."""
    may_probe = True
    """Not where one unanswered query would hang the instrument."""

    def identify(self) -> Identity:
        return parse_identity(self.query("*IDN?"))

    def query(self, command: str, extra_s: float = 0.0) -> str:
        reply = self.link.ask(f"{command}\n", Framing.LINE, self.timeout_s + extra_s)
        return reply.decode("latin-1").strip()

    def try_chaining(self, commands: Sequence[str], wait_s: float = PROBE_TIMEOUT_S) -> None:
        """Chain from now on only if each query among these, in one message, gets its answer."""
        self.chained = False
        reply = self.probe(_chain(commands).strip(), wait_s)
        queries = sum("?" in command for command in commands)
        self.chained = reply is not None and reply.count(";") + 1 == queries
        if reply is not None and not self.chained:
            self.reconnect()  # the other answers may be coming on lines of their own

    def probe(self, command: str, wait_s: float = PROBE_TIMEOUT_S) -> str | None:
        if not self.may_probe:
            return None
        if not self.chained:
            return super().probe(command, wait_s)
        # Behind a query that is always answered, an unknown one costs no timeout.
        reply = super().probe(_chain([KNOWN_QUERY, command]).strip(), wait_s)
        return (reply or "").partition(";")[2].strip() or None

    def send(self, *commands: str) -> None:
        for group in [commands] if self.chained and commands else [[c] for c in commands]:
            self.link.write(_chain(group), self.timeout_s)

    def run(self, commands: Sequence[str], extra_s: float = 0.0) -> list[str]:
        """Send commands and queries in order, and give the answer to each query."""
        if self.chained and any("?" in command for command in commands):
            return _answers(commands, self.query(_chain(commands).strip(), extra_s))
        answers = []
        for command in commands:
            if "?" in command:
                answers.append(self.query(command, extra_s))
            else:
                self.send(command)
        return answers

    def run_for_block(
        self, commands: Sequence[str], extra_s: float = 0.0
    ) -> tuple[list[str], bytes]:
        """As `run`, where the last query gives a trace: a block, or else plain text."""
        *before, last = commands
        answers = [] if self.chained else self.run(before, extra_s)
        message = _chain(commands if self.chained else [last])
        text, data = split_block(self.link.ask(message, Framing.BLOCK, self.timeout_s + extra_s))
        if data is None:
            text, _, data = text.rpartition(b";")
        if self.chained:
            answers = _answers(before, text.decode("latin-1"))
        return answers, data


def _answers(commands: Sequence[str], reply: str) -> list[str]:
    queries = [command for command in commands if "?" in command]
    answers = [answer.strip() for answer in reply.split(";")] if reply else []
    if len(answers) != len(queries):
        raise unexpected(";".join(queries[:2]), reply)
    return answers
