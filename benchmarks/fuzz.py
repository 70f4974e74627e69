"""The bundled studies and their data, damaged at random, through the reader and the checks before sampling."""

import tempfile
import traceback
import warnings
from pathlib import Path

from tests.mutation import try_damaged

from .common import Rows, for_seeds, timed


def _one(seed: int) -> tuple[float, str]:
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="error", category=RuntimeWarning):
        try:
            seconds, accepted = timed(try_damaged, seed, Path(folder))
        except Exception:
            print(f"seed {seed}: {traceback.format_exc(limit=-2)}")
            return 0.0, "traceback"
    return seconds, "accepted" if accepted else "refused"


def measure() -> Rows:
    seconds, outcomes = zip(*for_seeds(_one, 3200), strict=True)
    yield {name: outcomes.count(name) for name in ("accepted", "refused", "traceback")} | {"slowest, s": max(seconds)}
