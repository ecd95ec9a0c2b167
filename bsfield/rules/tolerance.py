"""The test equipment's error, which §8.4 adds to a limit."""

from collections.abc import Iterator

from bsfield.i18n import msg
from bsfield.model.findings import Code, Finding

WITHOUT_BUDGET_DB = 3.0


def tolerance_doubts(
    needed_db: float, uncertainty_db: float = WITHOUT_BUDGET_DB
) -> Iterator[Finding]:
    """An error that the equipment cannot have is no ground for a pass."""
    if needed_db > uncertainty_db + 1e-9:
        text = msg(
            "A pass would need {needed} dB of tolerance, and the measurement's uncertainty "
            "supports {supported} dB (§8.4). Check the equipment error, and measure again.",
            needed=f"{needed_db:.2f}",
            supported=f"{uncertainty_db:.2f}",
        )
        yield Code.TOLERANCE_TOO_LARGE.found(text)
