"""How much is read before a file is refused. Each limit is well above real use."""

from bsfield.errors import InputError
from bsfield.i18n import msg

MEGABYTE = 1_000_000

TRACE_BYTES = 200 * MEGABYTE
TRACE_POINTS = 2_000_000
"""Also the lines of a trace file."""
TRACE_NUMBERS = 30_000_000
"""In all the columns of one table."""
TRACES = 500
"""In one file. A recording's sweeps count as two: the first, and the maximum."""
SHEET_BYTES = 30 * MEGABYTE
SHEET_ROWS = 200_000
SHEET_COLUMNS = 500
WORKBOOK_CELLS = 2_000_000
WORKBOOK_UNPACKED_BYTES = 100 * MEGABYTE
DESCRIPTION_BYTES = 1 * MEGABYTE
PROBLEMS_SHOWN = 20


def require_rows(source: str, rows: int, limit: int) -> None:
    if rows > limit:
        raise InputError(
            msg(
                "{file} has more than {limit} rows or points, which is the limit. "
                "Save a smaller part.",
                file=source,
                limit=f"{limit:,}",
            )
        )


def too_large(source: str, limit_bytes: int) -> InputError:
    return InputError(
        msg(
            "{file} holds more than {limit} MB, which is the limit for its kind. "
            "Check that it is the right file, or save a smaller part.",
            file=source,
            limit=limit_bytes // MEGABYTE,
        )
    )
