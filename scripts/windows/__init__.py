"""The parts of windows_bundle.py and windows_check.py."""


class BuildError(Exception):
    """What went wrong, and what to do about it."""
