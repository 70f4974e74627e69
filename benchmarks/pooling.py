"""Pools the measured shear-box samples of a site, and predicts the peaks of samples that were left out.

Each site with six or more samples is split into three folds, and each fold is predicted from the other two.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from .blind import scored
from .blind.measured import Case, shear_box_series
from .common import Rows

_FOLDS, _MIN_SAMPLES = 3, 6
_POPULATION = {
    "site_angle": {"prior": "uniform", "low": "20 deg", "high": "50 deg"},
    "site_spread": {"prior": "lognormal", "median": "3 deg", "gsd": 2},
    "reduction": {"prior": "uniform", "low": "0 deg", "high": "20 deg"},
    "scatter": {"prior": "lognormal", "median": 0.05, "gsd": 2},
}
_SAMPLE = {
    "phi_direct_shear": {"prior": "normal", "mean": {"parameter": "site_angle"}, "sd": {"parameter": "site_spread"}},
    "phi_reduction": {"parameter": "reduction"},
}


def measure() -> Rows:
    yield {"case": "a left-out sample's three peaks", **scored(_cases())}


def _cases() -> Iterator[Case]:
    files, series = shear_box_series()
    for file in np.unique(files):
        samples = series[files == file]
        for fold in range(_FOLDS if len(samples) >= _MIN_SAMPLES else 0):
            yield _case(samples, np.arange(len(samples)) % _FOLDS == fold)


def _case(samples: np.ndarray, is_left_out: np.ndarray) -> Case:
    tests: dict[str, Any] = {}
    predictions: dict[str, Any] = {}
    for number, (stresses, peaks) in enumerate(samples):
        name = f"sample_{number}"
        box = {"model": "direct_shear", "soil": name, "normal_stress": stresses, "scatter": {"parameter": "scatter"}}
        if is_left_out[number]:
            predictions[name] = box | {"output": "shear_stress"}
        else:
            tests[name] = box | {"observed": {"shear_stress": peaks}, "noise": {"shear_stress": {"cov": 0.01}}}
    soils = dict.fromkeys([*tests, *predictions], _SAMPLE)
    study = {"model_error": "inferred", "parameters": _POPULATION, "soils": soils, "tests": tests}
    return study | {"predictions": predictions}, samples[is_left_out, 1].ravel().tolist()
