"""What several benchmarks need."""

import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from calibrate.parallel import Workers

REFERENCE = Path(__file__).parents[1] / "tests" / "fixtures" / "reference.toml"
Rows = Iterator[dict[str, Any]]

STEEL = {"E_f": "207 GPa", "nu_f": 0.2, "thickness": "0.254 mm", "width": "133 mm"}
SAND = {
    "G_m": {"prior": "lognormal", "median": "10 MPa", "gsd": 2.5},
    "nu_m": {"prior": "uniform", "low": 0.1, "high": 0.49},
}
CELL = {"model": "compression", "soil": "sand", "reinforcement": "steel", "soil_height": "0.57 m", "sigma_3": "31 kPa"}
LONG_SHEET = CELL | {"length": "6 m", "stress_ratio": 6, "output": "force_per_width"}

# Started from a small process, since Linux counts a parent's memory at the fork into the child's peak.
_MEASURE = (
    "import resource, subprocess, sys, time; start = time.perf_counter();"
    "subprocess.run(sys.argv[1:], check=True, capture_output=True);"
    "print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024)"
)


def steel_study(tests: dict[str, Any], **more: Any) -> dict[str, Any]:
    materials = {"soils": {"sand": SAND}, "reinforcements": {"steel": STEEL}}
    return {
        "format": 1,
        "origin": "simulated",
        **materials,
        "tests": tests,
        "predictions": {"field": LONG_SHEET},
    } | more


def whole_process(*arguments: object, repeats: int = 3) -> tuple[float, float]:
    """The median seconds and megabytes of a Python process with these arguments. Needs Linux."""
    command = [sys.executable, "-c", _MEASURE, sys.executable, *map(str, arguments)]
    seconds, megabytes = sorted(tuple(map(float, subprocess.check_output(command).split())) for _ in range(repeats))[
        repeats // 2
    ]
    return seconds, megabytes


def timed(function: Callable[..., Any], *arguments: Any) -> tuple[float, Any]:
    start = time.perf_counter()
    result = function(*arguments)
    return time.perf_counter() - start, result


def for_seeds(function: Callable[..., Any], count: int, *arguments: Any) -> list[Any]:
    """`function(seed, *arguments)` for each seed, on all cores."""
    calls = {str(seed): (seed, *arguments) for seed in range(count)}
    return list(Workers().gather(function, calls, None, lambda _: None).values())
