"""The largest inputs that are read: well above real use, and small enough to run in 3 GB of memory."""

from .errors import InputError

STUDY_BYTES = 1_000_000

# Of one data file.
DATA_BYTES = 200_000_000
UNPACKED_BYTES = 400_000_000
WORKBOOK_PART_BYTES = 40_000_000
LINE_CHARACTERS = 1_000_000
ROWS = 2_000_000
COLUMNS = 2_000
CELLS = 40_000_000

# Of one test, over all its curves.
TEST_ROWS = 4_000_000
TEST_VALUES = 20_000_000

# Of one prediction.
OPTIONS = 100
SWEEP_ROWS = 1_000

# Of a whole study.
ALL_DATA_BYTES = 400_000_000
FITTED_READINGS = 20_000
PREDICTED_ROWS = 2_000
SHARED_VALUES = 1_000_000
PARAMETERS = 200
INCLUDED_STUDIES = 50


class LimitError(InputError):
    """An input is too large. Reading stops there, since to go on would take yet more memory."""


def within(count: int, limit: int, what: str) -> None:
    """Raise a `LimitError` if the `count` of `what` exceeds the `limit`."""
    if count > limit:
        raise LimitError(f"too many {what}: the limit is {limit:,}")
