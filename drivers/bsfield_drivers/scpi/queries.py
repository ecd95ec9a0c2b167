"""Which queries an analyser answers. A manual's word is not taken for it."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from ..interface import N_, InstrumentError
from ..link import SilenceError
from .session import ScpiSession

# A query that a manual lists gets longer than one that is only guessed at.
LISTED_TIMEOUT_S = 3.0


class UnansweredError(InstrumentError):
    """An essential query got no answer."""


class Queries:
    def __init__(self, session: ScpiSession, avoided: Collection[str]) -> None:
        """`avoided` are not asked where a silence would hang the instrument."""
        self._session, self._avoided = session, avoided
        self._known: dict[str, bool] = {}

    def forget(self) -> None:
        self._known.clear()

    def knows(self, query: str) -> bool:
        """For a query that the analyser may well lack."""
        if query not in self._known:
            self._known[query] = self._session.probe(query) is not None
        return self._known[query]

    def check(self, listed: Sequence[str], essential: Collection[str]) -> None:
        """Try what the analyser should know. Only an essential query may not go unanswered."""
        session = self._session
        session.unanswered.difference_update(essential)
        asked = [q for q in listed if self._known.get(q, q not in session.unanswered)]
        asked += [query for query in essential if query not in asked]
        all_answer = session.chained and session.answers_all(asked, LISTED_TIMEOUT_S)
        for query in asked:
            self._known[query] = all_answer or self._answers(query)
            if query in essential and not self._known[query]:
                raise UnansweredError(
                    N_(
                        "The {model} does not answer {query}, without which its levels cannot be "
                        "trusted. Update its firmware, or use another analyser."
                    ),
                    model=session.identity.model,
                    query=query,
                )

    def _answers(self, query: str) -> bool:
        session = self._session
        if session.may_probe:
            return session.probe(query, LISTED_TIMEOUT_S) is not None
        if query in self._avoided:
            return False
        try:
            session.query(query)
        except SilenceError:
            session.drop(query)
            self._known[query] = False
            self._regain(query)
            return False
        return True

    def _regain(self, query: str) -> None:
        try:
            self._session.reconnect()
        except SilenceError:
            raise InstrumentError(
                N_(
                    "The {model} did not answer {query}, and its socket now hangs. Switch it off "
                    "and on, and connect again: that query will be left out."
                ),
                model=self._session.identity.model,
                query=query,
            ) from None
