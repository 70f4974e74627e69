"""From short sheets to a long one, where finite elements are the truth. The loads are computed, not measured.

Bonded sheets of 0.3 to 1 times the soil's height are fitted at stress ratios of 4 and 6, with an assumed noise of 3 %.
The soil's modulus is known to 15 %. The question is the load in a sheet ten times as long as that height.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from reinforced_soil import Compression

from ..common import SAND
from .measured import Case

_G_M, _HEIGHT, _SIGMA_3, _THICKNESS, _LONG = 6000, 0.57, 31, 2.54e-4, 10


def short_sheets() -> Iterator[Case]:
    table = pd.read_csv(Path(__file__).with_name("short_sheets.csv"), comment="#")
    for _, case in table.iterrows():
        yield _case(case["stiffness"], case["nu_m"], case.iloc[3:].rename(float).astype(float))


def _case(stiffness: float, nu_m: float, shares: pd.Series) -> Case:
    """`shares` are of a long sheet's load, by the length over the soil's height."""
    sheet = {"E_f": stiffness * _G_M * _HEIGHT / _THICKNESS, "nu_f": 0.2, "thickness": _THICKNESS}
    soil = {"G_m": _G_M, "nu_m": nu_m, "soil_height": _HEIGHT, "sigma_3": _SIGMA_3}
    ratios = np.array([4, 6])
    long_loads = Compression(**sheet, **soil, length=np.inf, stress_ratio=ratios).force_per_width
    cell = {"model": "compression", "soil": "sand", "reinforcement": "sheet"}
    cell |= {"soil_height": f"{_HEIGHT} m", "sigma_3": f"{_SIGMA_3} kPa"}
    alone = {"model": "plane_strain", "soil": "sand", "observed": {"modulus": f"{2 * _G_M / (1 - nu_m)} kPa"}}
    tests = {"soil": alone | {"noise": {"modulus": {"cov": 0.15}}}}
    for length, share in shares.drop(_LONG).items():
        readings = {"force_per_width": [f"{share * each} kN/m" for each in long_loads]}
        test = {"length": f"{length * _HEIGHT} m", "stress_ratio": ratios, "observed": readings}
        tests[f"length {length}"] = cell | test | {"noise": {"force_per_width": {"cov": 0.03}}}
    question = {"length": f"{_LONG * _HEIGHT} m", "stress_ratio": 6, "output": "force_per_width"}
    study = {
        "origin": "simulated",
        "model_error": "inferred",
        "soils": {"sand": SAND},
        "reinforcements": {"sheet": {"E_f": f"{sheet['E_f']} kPa", "nu_f": 0.2, "thickness": f"{_THICKNESS} m"}},
        "tests": tests,
        "predictions": {"field": cell | question},
    }
    return study, [float(shares[_LONG] * long_loads[-1])]
