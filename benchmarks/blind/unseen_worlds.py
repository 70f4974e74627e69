"""Two simulated worlds that the models do not describe, and that played no part in the design of the model error.

Do not tune anything on these: they were written down first, so that they are an independent test.
"""

from typing import Any

import numpy as np

WORLDS = 100


def softening_pullout(rng: np.random.Generator) -> tuple[dict[str, Any], float]:
    """An interface that softens, so that a long sheet holds less for each metre than a short one.

    The peak is 2 L sigma tan(delta) [r + (1 - r) tanh(L / L0) / (L / L0)]. Sheets of 0.3 and 0.5 m are pulled at 30 and
    60 kPa, with 3 % noise, and fitted with plain friction. The question is the peak of a 2 m sheet at 60 kPa.
    """
    delta, residual, reach = rng.uniform(22, 36), rng.uniform(0.6, 0.9), rng.uniform(0.5, 2)

    def peak(length: Any, stress: Any) -> Any:
        share = residual + (1 - residual) * np.tanh(length / reach) / (length / reach)
        return 2 * length * stress * np.tan(np.radians(delta)) * share

    lengths, stresses = np.array([0.3, 0.3, 0.5, 0.5]), np.array([30, 60, 30, 60])
    readings = peak(lengths, stresses) * (1 + 0.03 * rng.standard_normal(4))
    sheet = {"model": "pullout", "variant": "load_transfer", "soil": "sand", "reinforcement": "grid"}
    sheet |= {"soil_height": "0.6 m", "sigma_3": "15 kPa"}
    box = {"length": _with_unit(lengths, "m"), "sigma_1": _with_unit(stresses, "kPa")}
    box["observed"] = {"peak_force_per_width": _with_unit(readings, "kN/m")}
    study = {
        "soils": {"sand": {"G_m": "10 MPa", "nu_m": 0.3}},
        "reinforcements": {"grid": {"stiffness": "1200 kN/m", "nu_f": 0.3, "thickness": "2 mm"}},
        "interfaces": {"sand": {"grid": {"delta": {"prior": "uniform", "low": "10 deg", "high": "45 deg"}}}},
        "tests": {"box": sheet | box},
        "predictions": {"field": sheet | {"length": "2 m", "sigma_1": "60 kPa", "output": "peak_force_per_width"}},
    }
    return study, peak(2, 60)


def curved_geogrid(rng: np.random.Generator) -> tuple[dict[str, Any], float]:
    """A geogrid whose load-strain line is a hyperbola, T = e / (1/J + e/T_lim), taken as linear.

    Two specimens, 3 % apart, are pulled to 20 kN/m with 2 % noise. The question is the strain at 40 kN/m.
    """
    stiffness, limit = rng.uniform(800, 2000), rng.uniform(60, 150)

    def strain(load: Any) -> Any:
        return load / stiffness / (1 - load / limit)

    loads, grid = np.linspace(2, 20, 10), {"model": "tension", "reinforcement": "grid"}
    tests = {}
    for name in ("one", "two"):
        readings = strain(loads) * (1 + 0.03 * rng.standard_normal()) * (1 + 0.02 * rng.standard_normal(len(loads)))
        tests[name] = grid | {"pull_force_per_width": _with_unit(loads, "kN/m"), "observed": {"strain": readings}}
    prior = {"prior": "lognormal", "median": "1000 kN/m", "gsd": 2.5}
    study = {
        "reinforcements": {"grid": {"stiffness": prior, "thickness": "2 mm"}},
        "tests": tests,
        "predictions": {"field": grid | {"pull_force_per_width": "40 kN/m", "output": "strain"}},
    }
    return study, strain(40)


def _with_unit(values: Any, unit: str) -> list[str]:
    return [f"{each} {unit}" for each in values]
