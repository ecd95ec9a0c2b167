"""When two typed names, numbers or addresses are the same."""

import unicodedata


def name_key(text: str) -> str:
    """Letter case, spaces, full-width forms and 台 for 臺 make no difference."""
    return "".join(unicodedata.normalize("NFKC", text).casefold().split()).replace("台", "臺")
