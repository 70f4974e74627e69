"""The bundled studies and their data, damaged at random, through the reader and the checks before sampling."""

import sys
import tempfile
import traceback
import warnings
from pathlib import Path

from .common import Rows, for_seeds, timed


def _one(seed: int, damaged: str) -> tuple[float, str]:
    tests = str(Path(__file__).parents[1] / "tests")
    if tests not in sys.path:
        sys.path.append(tests)  # as under pytest, since its modules import each other
    from mutation import try_damaged, try_damaged_table

    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="error", category=RuntimeWarning):
        try:
            if damaged == "studies":
                seconds, accepted = timed(try_damaged, seed, Path(folder))
            else:
                seconds, accepted = timed(try_damaged_table, seed)
        except Exception:
            print(f"seed {seed}: {traceback.format_exc(limit=-2)}")
            return 0.0, "traceback"
    return seconds, "accepted" if accepted else "refused"


def measure() -> Rows:
    for damaged, count in (("studies", 3200), ("tables", 2000)):
        seconds, outcomes = zip(*for_seeds(_one, count, damaged), strict=True)
        counts = {name: outcomes.count(name) for name in ("accepted", "refused", "traceback")}
        yield {"damaged": damaged} | counts | {"slowest, s": max(seconds)}
