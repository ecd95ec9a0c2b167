"""What goes wrong for the user of the simulator, and for a client of a simulated instrument."""

from enum import IntEnum


def N_(template: str) -> str:
    """Mark a text, so that an application can find it and translate it."""
    return template


class SimulatorError(Exception):
    """An English sentence, kept apart from its `{values}` so that it can be translated."""

    def __init__(self, template: str, /, **values: object) -> None:
        super().__init__(template)
        self.template = template
        self.values = {name: str(value) for name, value in values.items()}

    def __str__(self) -> str:
        return self.template.format(**self.values)


class Code(IntEnum):
    """SCPI's standard error numbers."""

    DATA_TYPE_ERROR = -104
    PARAMETER_NOT_ALLOWED = -108
    MISSING_PARAMETER = -109
    UNDEFINED_HEADER = -113
    HEADER_SUFFIX_OUT_OF_RANGE = -114
    INVALID_SUFFIX = -131
    EXECUTION_ERROR = -200
    SETTINGS_CONFLICT = -221
    DATA_OUT_OF_RANGE = -222
    ILLEGAL_PARAMETER_VALUE = -224
    QUEUE_OVERFLOW = -350

    @property
    def text(self) -> str:
        return self.name.replace("_", " ").capitalize()


class CommandError(Exception):
    """A command that the instrument refuses. Each family reports it in its own way."""

    def __init__(self, code: Code) -> None:
        super().__init__(code.text)
        self.code = code
