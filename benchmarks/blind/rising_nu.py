"""A soil that the model does not describe: its nu_m rises with the stress ratio.

Each of 100 simulated soils starts from a nu_m of 0.28 to 0.36 at a ratio of 2, and gains 0.005 to 0.02 for each unit.
Two APSR curves, of half lengths 18 and 36 cm, run to a ratio of 6 or 4, and the soil's modulus is measured to 15 %. The
question is the load in a 6 m sheet at a ratio of 6.
"""

from typing import Any

import numpy as np

import reinforced_soil

from ..common import CELL, steel_study

_SHEET = {
    "G_m": 6000,
    "E_f": 207e6,
    "nu_f": 0.2,
    "thickness": 0.254e-3,
    "width": 0.133,
    "soil_height": 0.57,
    "sigma_3": 31,
}


def rising_nu(rng: np.random.Generator, tested_to: float, model_error: str) -> tuple[dict[str, Any], float]:
    ratio = np.linspace(2, tested_to, 20)
    start, gain = rng.uniform(0.28, 0.36), rng.uniform(0.005, 0.02)
    nu_m = start + gain * (ratio - 2)
    modulus = 2 * 6 / (1 - nu_m[0]) * (1 + 0.15 * rng.standard_normal())
    alone = {"model": "plane_strain", "soil": "sand", "observed": {"modulus": f"{modulus} MPa"}}
    tests = {"soil": alone | {"noise": {"modulus": {"cov": 0.15}}}}
    for half in (0.18, 0.36):
        force = reinforced_soil.Compression(**_SHEET, nu_m=nu_m, stress_ratio=ratio, half_length=half).force
        readings = force + np.hypot(0.015, 0.02 * force) * rng.standard_normal(len(ratio))
        curve = {
            "half_length": f"{half} m",
            "stress_ratio": ratio,
            "observed": {"force": [f"{each} kN" for each in readings]},
        }
        tests[f"half {half}"] = CELL | curve | {"noise": {"force": {"sd": "15 N", "cov": 0.02}}}
    truth = reinforced_soil.Compression(**_SHEET, nu_m=start + 4 * gain, stress_ratio=6, length=6).force_per_width
    return steel_study(tests, model_error=model_error), float(truth)
