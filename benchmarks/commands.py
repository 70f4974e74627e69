"""Whole processes, report included: the median of several runs, or one run of a bundled study that is simulated."""

import compileall
import tempfile
from pathlib import Path
from statistics import median
from typing import Any

import calibrate
import reinforced_soil
from calibrate.study.source import bundled_studies

from .common import REFERENCE, Rows, whole_process
from .known_answers import FOLDER
from .raw_triaxial import drafted_study

_LIBRARIES = "import numpy, scipy.stats, pandas, emcee, lmfit, arviz, matplotlib.pyplot"
_WATCHED = ("run reference", "run apsr", "predict", "next-test")


def measure() -> Rows:
    # An installed package has its bytecode, as the libraries do. A checkout may not, with PYTHONDONTWRITEBYTECODE set.
    for package in (calibrate, reinforced_soil):
        compileall.compile_dir(package.__path__[0], quiet=1)
    with tempfile.TemporaryDirectory() as folder:
        files = (FOLDER / "geogrid.toml", FOLDER / "wall.toml", drafted_study(Path(folder)))
        runs = {
            f"run {Path(each).name}": ["run", each, "--out", Path(folder, Path(each).stem)]
            for each in (str(REFERENCE), *bundled_studies(), *map(str, files))
        }
        runs["predict, the reference's question"] = [
            "predict",
            Path(folder, "reference"),
            REFERENCE,
            "--out",
            Path(folder, "asked"),
        ]
        runs["next-test on apsr"] = ["next-test", Path(folder, "apsr")]
        seconds, megabytes = whole_process("-c", _LIBRARIES)
        yield {"command": "importing the libraries", "seconds": seconds, "MB": megabytes, "over the imports": 1.0}
        for name, words in ({"--help": ["--help"]} | runs).items():
            rounds = [beside_the_imports(words) for _ in range(_rounds(name))]
            seconds, megabytes, ratio = map(median, zip(*rounds, strict=True))
            yield {"command": name, "seconds": seconds, "MB": megabytes, "over the imports": ratio}


def _rounds(name: str) -> int:
    if name.endswith("-simulated"):
        return 1
    return 7 if name.startswith(_WATCHED) else 3


def beside_the_imports(words: list[Any]) -> tuple[float, float, float]:
    """A shared machine's speed drifts, so the imports are timed again just before."""
    imports, _ = whole_process("-c", _LIBRARIES, repeats=1)
    seconds, megabytes = whole_process("-m", "calibrate", *words, repeats=1)
    return seconds, megabytes, seconds / imports
