"""The cost of one step of 124 walkers as a study grows, and of sampling to convergence as its parameters do."""

from typing import Any

import numpy as np

import calibrate
from calibrate.inference.sampling.chains import Budget
from calibrate.inference.sampling.result import sample_posterior
from calibrate.likelihood.posterior import Posterior

from .common import CELL, SAND, STEEL, Rows, steel_study, timed


def _curve(rows: int, soil: str = "sand") -> dict[str, Any]:
    noise = {"force": {"sd": "25 N", "correlation": 0.2, "correlated_share": 0.8}}
    inputs = {
        "soil": soil,
        "half_length": "0.36 m",
        "stress_ratio": np.linspace(2, 6, rows),
        "rows": {"points": 10_000},
    }
    return CELL | inputs | {"noise": noise, "scatter": 0.05, "model_error": {"cov": 0.05}}


def _simulated(study: dict[str, Any]) -> Posterior:
    truth = {f"{soil}.{name}": value for soil in study["soils"] for name, value in (("G_m", "6 MPa"), ("nu_m", 0.35))}
    truth |= {"steel.E_f": "207 GPa"} if isinstance(study["reinforcements"]["steel"]["E_f"], dict) else {}
    return Posterior.of(calibrate.simulate(study, truth))


def _step_ms(posterior: Posterior) -> float:
    points = np.random.default_rng(0).standard_normal((124, posterior.dimension))
    return 1e3 * min(timed(posterior.log_density, points)[0] for _ in range(15))


def measure() -> Rows:
    for tests, rows in ((1, 40), (10, 40), (100, 40), (1, 400), (1, 4000)):
        posterior = _simulated(steel_study({f"t{number}": _curve(rows) for number in range(tests)}))
        yield {
            "tests": tests,
            "rows each": rows,
            "parameters": 2,
            "ms a step": _step_ms(posterior),
            "steps": "",
            "seconds": "",
            "ESS": "",
        }
    for soils in (2, 5, 10, 25):
        names = ["sand", *(f"sand{number}" for number in range(1, soils))]
        alone = {"model": "plane_strain", "noise": {"modulus": {"cov": 0.1}}}
        tests = {f"{name} cell": _curve(12, name) for name in names} | {name: alone | {"soil": name} for name in names}
        steel = STEEL | {"E_f": {"prior": "lognormal", "median": "200 GPa", "gsd": 1.2}}
        posterior = _simulated(steel_study(tests, soils=dict.fromkeys(names, SAND), reinforcements={"steel": steel}))
        seconds, (sample, _) = timed(sample_posterior, posterior, 0, Budget())
        row = {
            "tests": 2 * soils,
            "rows each": "12 or 1",
            "parameters": posterior.dimension,
            "ms a step": _step_ms(posterior),
        }
        steps = f"{sample.settings.steps}{'' if sample.converged else ', not converged'}"
        least_ess = min(each.ess_bulk for each in sample.diagnostics.values())
        yield row | {"steps": steps, "seconds": seconds, "ESS": least_ess}
