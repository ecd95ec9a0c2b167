"""A GUM budget, in decibels, for a total that several carriers add up to."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

from bsfield.i18n import Message

COVERAGE_FACTOR = 1.96


class Distribution(StrEnum):
    NORMAL = "normal"
    """Stated at k = 2, as certificates do."""
    RECTANGULAR = "rectangular"
    U_SHAPED = "u_shaped"
    STANDARD = "standard"
    """Stated as one standard deviation."""


_DIVISORS = {
    Distribution.NORMAL: 2.0,
    Distribution.RECTANGULAR: math.sqrt(3),
    Distribution.U_SHAPED: math.sqrt(2),
    Distribution.STANDARD: 1.0,
}


@dataclass(frozen=True)
class Term:
    name: Message
    stated_db: float
    distribution: Distribution
    assumed: bool
    """The kit gives no value, so a typical one stands in."""
    shared: bool
    """One error for all the carriers that it touches, instead of one of its own for each."""
    sensitivity: float
    """Decibels of the total for each decibel of this term."""

    @property
    def standard_db(self) -> float:
        return self.stated_db / _DIVISORS[self.distribution]

    @property
    def contribution_db(self) -> float:
        return self.sensitivity * self.standard_db


def sensitivity(shares: Sequence[float], *, shared: bool) -> float:
    """Correlated errors add as they are, independent ones as squares."""
    return sum(shares) if shared else math.hypot(*shares)


@dataclass(frozen=True)
class Budget:
    terms: tuple[Term, ...]

    @property
    def combined_db(self) -> float:
        return math.hypot(*(term.contribution_db for term in self.terms))

    @property
    def expanded_db(self) -> float:
        """At 95 % confidence."""
        return COVERAGE_FACTOR * self.combined_db

    @property
    def assumed(self) -> bool:
        return any(term.assumed for term in self.terms)
