"""`direct_shear` on 100 measured shear-box series: which envelope predicts best, and which holds the reported angle.

Each end of a series is predicted from the other two stresses, with the model error's prior fitted to the other sites.
The laboratory's angle is compared with the posterior from all three.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

import calibrate
from calibrate.inference.sampling.chains import Budget
from calibrate.inference.sampling.result import sample_posterior
from calibrate.likelihood.posterior import Posterior
from calibrate.parallel import Workers

from .blind import scored
from .blind.measured import Case, laboratory_angles, shear_box_series
from .common import Rows

_ANGLE = {"phi_direct_shear": {"prior": "uniform", "low": "10 deg", "high": "60 deg"}}
FORMS = {
    "neither": _ANGLE,
    "cohesion": _ANGLE | {"cohesion": {"prior": "uniform", "low": "0 kPa", "high": "50 kPa"}},
    "phi_reduction": _ANGLE | {"phi_reduction": {"prior": "uniform", "low": "0 deg", "high": "20 deg"}},
}
_BOX = {"model": "direct_shear", "soil": "soil"}


def measure() -> Rows:
    _, series = shear_box_series()
    for name, soil in FORMS.items():
        calls = {str(seed): (_study(soil, *each), seed) for seed, each in enumerate(series)}
        low, high = np.array(list(Workers().gather(_angle_interval, calls, None, lambda _: None).values())).T
        reported = laboratory_angles()
        held = f"{np.sum((low <= reported) & (reported <= high))} of {np.isfinite(reported).sum()}"
        yield {"form": name, **scored(_blind(soil)), "laboratory's angle held": held}


def _study(soil: dict[str, Any], stresses: np.ndarray, peaks: np.ndarray) -> dict[str, Any]:
    test = _BOX | {"normal_stress": [f"{each} kPa" for each in stresses]}
    test["observed"] = {"shear_stress": [f"{each} kPa" for each in peaks]}
    return {"format": 1, "soils": {"soil": soil}, "tests": {"box": test}}


def _blind(soil: dict[str, Any]) -> Iterator[Case]:
    for asked in (0, 2):
        for file, (stresses, peaks) in zip(*shear_box_series(), strict=True):
            study = _study(soil, np.delete(stresses, asked), np.delete(peaks, asked))
            question = _BOX | {"normal_stress": f"{stresses[asked]} kPa", "output": "shear_stress"}
            yield study | {"predictions": {"blind": question}, "left_out": int(file)}, [peaks[asked]]


def _angle_interval(written: dict[str, Any], seed: int) -> list[float]:
    sample, _ = sample_posterior(Posterior.of(calibrate.check(written)), seed, Budget(ess=500))
    return np.quantile(sample.draws.values["soil.phi_direct_shear"], [0.05, 0.95]).tolist()
