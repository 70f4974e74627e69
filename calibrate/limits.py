"""The largest inputs that are read: well above real use, and small enough to refuse a mistake at once."""

from .errors import InputError

STUDY_BYTES = 1_000_000
DATA_BYTES = 200_000_000
UNPACKED_BYTES = 400_000_000
ROWS = 2_000_000
COLUMNS = 2_000
CELLS = 40_000_000
FITTED_READINGS = 20_000
PARAMETERS = 200
SWEEP_ROWS = 1_000


def within(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise InputError(f"too many {what}: the limit is {limit:,}")
