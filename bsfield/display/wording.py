"""What an import of the official wording has found."""

from collections.abc import Iterator

from bsfield.i18n import Message, msg
from bsfield.model.wording import Passage, Wording


def summary(wording: Wording) -> Iterator[Message]:
    yield msg("Official passages: {found} of {all}.", found=len(wording.found), all=len(Passage))
    if wording.missing:
        yield msg(
            "The others print in bsfield's own words, and their pages say so. To add them, fill "
            "in the file that `bsfield wording export` writes, and import it."
        )
