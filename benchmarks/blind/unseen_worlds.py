"""Simulated worlds that the models do not describe. Each was written down before the model error was run on it.

Tune nothing on them. The first two were known when the present defaults were chosen, so only the last two are
independent tests.
"""

from typing import Any

import numpy as np

from reinforced_soil import Compression

from ..common import SAND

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


def accelerating_creep(rng: np.random.Generator) -> tuple[dict[str, Any], float]:
    """A geogrid that creeps by Findley's law, e = (T / J) (1 + b t^n), fitted with a plain power of time.

    Three specimens, 3 % apart, are held for 1,000 hours with 1 % noise. The question is the strain after 10 years.
    """
    stiffness, share, power = rng.uniform(800, 2000), rng.uniform(0.1, 0.4), rng.uniform(0.08, 0.2)

    def strain(load: float, hours: Any) -> Any:
        return load / stiffness * (1 + share * hours**power)

    hours, grid = np.geomspace(1, 1000, 7), {"model": "tension", "reinforcement": "grid"}
    tests = {}
    for load in (8, 12, 16):
        readings = strain(load, hours) * (1 + 0.03 * rng.standard_normal()) * (1 + 0.01 * rng.standard_normal(7))
        held = {"pull_force_per_width": f"{load} kN/m", "time": _with_unit(hours, "h")}
        tests[f"at {load}"] = grid | held | {"observed": {"strain": readings}}
    law = {
        "stiffness": {"prior": "lognormal", "median": "1000 kN/m", "gsd": 2.5},
        "creep_exponent": {"prior": "uniform", "low": 0, "high": 0.15},
    }
    question = grid | {"pull_force_per_width": "12 kN/m", "time": "87660 h", "output": "strain"}
    study = {"reinforcements": {"grid": law}, "tests": tests, "predictions": {"field": question}}
    return study, strain(12, 87660)


def stiffening_soil(rng: np.random.Generator) -> tuple[dict[str, Any], float]:
    """A sand whose modulus grows with the confining stress and falls with the stress ratio R, taken as one G_m.

    G = G_31 (sigma_3 / 31 kPa)^n / (1 + c (R - 1)). The soil's secant modulus is measured to 10 % at R = 3. A 0.72 m
    sheet is loaded to R = 5 under 31 kPa, with 3 % noise. The question is the load in a 6 m sheet at R = 5 and 80 kPa.
    """
    modulus, exponent, softening = rng.uniform(6000, 15000), rng.uniform(0.4, 0.7), rng.uniform(0.05, 0.25)
    nu_m, stiffness = rng.uniform(0.3, 0.38), np.exp(rng.uniform(np.log(2000), np.log(50_000)))

    def shear_modulus(sigma_3: float, ratio: Any) -> Any:
        return modulus * (sigma_3 / 31) ** exponent / (1 + softening * (ratio - 1))

    def load(length: float, sigma_3: float, ratio: Any) -> Any:
        stresses = {"sigma_3": sigma_3, "stress_ratio": ratio, "G_m": shear_modulus(sigma_3, ratio)}
        return Compression(nu_m=nu_m, stiffness=stiffness, length=length, soil_height=0.57, **stresses).force_per_width

    ratios = np.array([3, 3.5, 4, 4.5, 5])
    secant = 2 * shear_modulus(31, 3) / (1 - nu_m) * (1 + 0.1 * rng.standard_normal())
    readings = load(0.72, 31, ratios) * (1 + 0.03 * rng.standard_normal(len(ratios)))
    alone = {"model": "plane_strain", "soil": "sand", "sigma_3": "31 kPa", "observed": {"modulus": f"{secant} kPa"}}
    sheet = {"model": "compression", "soil": "sand", "reinforcement": "sheet", "soil_height": "0.57 m"}
    cell = {"length": "0.72 m", "sigma_3": "31 kPa", "stress_ratio": ratios}
    question = {"length": "6 m", "sigma_3": "80 kPa", "stress_ratio": 5, "output": "force_per_width"}
    study = {
        "soils": {"sand": SAND},
        "reinforcements": {"sheet": {"stiffness": f"{stiffness} kN/m"}},
        "tests": {
            "soil": alone | {"noise": {"modulus": {"cov": 0.1}}},
            "cell": sheet | cell | {"observed": {"force_per_width": _with_unit(readings, "kN/m")}},
        },
        "predictions": {"field": sheet | question},
    }
    return study, float(load(6, 80, 5))


def _with_unit(values: Any, unit: str) -> list[str]:
    return [f"{each} {unit}" for each in values]
