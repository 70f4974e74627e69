"""How many runs draw each warning: on data simulated from the study itself, as `verify` does, and with a fault planted.

Each run draws true values and errors from the priors of a world, simulates its tests, and fits the study to them.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

import calibrate
from calibrate.analysis.findings import examine
from calibrate.analysis.synthetic import with_readings
from calibrate.inference.sampling.chains import Budget
from calibrate.inference.sampling.result import sample_posterior
from calibrate.likelihood.model_error import with_prior_weights
from calibrate.likelihood.posterior import Posterior
from calibrate.report.summarise import unfinished_summary, with_findings
from calibrate.study.types import Study
from reinforced_soil import Array

from .common import CELL, REFERENCE, SAND, Rows, for_seeds, steel_study

CODES = ("misfit", "against_prior", "conflict", "wide_miss", "noise_overstated")
_BUDGET = Budget(ess=100, max_steps=400)
_RATIOS = np.linspace(2.5, 6, 15)
_STATED = {"noise": {"force": {"cov": 0.03}}}
Fault = Callable[[list[Array]], list[Array]]


def _curves(*half_lengths: str, **settings: Any) -> dict[str, Any]:
    """The forces only set the scale of the default errors: each run replaces them."""
    curve = CELL | {"stress_ratio": _RATIOS, "observed": {"force": [f"{0.5 * (r - 1.8)} kN" for r in _RATIOS]}}
    return steel_study({f"cell_{n}": curve | {"half_length": each} | settings for n, each in enumerate(half_lengths)})


def _with_nu_m(study: dict[str, Any], low: float, high: float) -> dict[str, Any]:
    """With G_m known, so that it cannot make up for nu_m."""
    return study | {"soils": {"sand": {"G_m": "6 MPa", "nu_m": SAND["nu_m"] | {"low": low, "high": high}}}}


def _unchanged(readings: list[Array]) -> list[Array]:
    return readings


def _levelling_off(readings: list[Array]) -> list[Array]:
    """The load stops rising half way along the curve."""
    return [each * np.minimum(1, (4.25 - 1.8) / (_RATIOS - 1.8)) for each in readings]


def _dropping(readings: list[Array]) -> list[Array]:
    """The load drops to a third half way along the curve."""
    return [each * np.where(_RATIOS > 4.25, 1 / 3, 1) for each in readings]


def _second_reads_high(readings: list[Array]) -> list[Array]:
    return [readings[0], 1.2 * readings[1]]


def cases() -> dict[str, tuple[int, Any, Any, Fault]]:
    """By name: the number of runs, the study, the world that its data come from, and what is then done to them."""
    defaults, three = _curves("0.36 m"), _curves("0.18 m", "0.27 m", "0.36 m")
    stated, twins = _curves("0.36 m", **_STATED), _curves("0.36 m", "0.36 m", **_STATED)
    usual = _with_nu_m(stated, 0.32, 0.38)  # whose curves are of the size that scaled the default errors
    noisier = _curves("0.36 m", noise={"force": {"cov": 0.09}})
    return {
        "no fault: reference.toml": (40, REFERENCE, REFERENCE, _unchanged),
        "no fault: one curve, default errors": (40, defaults, defaults, _unchanged),
        "no fault: three curves, default errors": (20, three, three, _unchanged),
        "no fault: apsr": (30, "apsr", "apsr", _unchanged),
        "no fault: apsr-simulated": (20, "apsr-simulated", "apsr-simulated", _unchanged),
        "the curve levels off; noise stated": (10, stated, stated, _levelling_off),
        "the curve levels off; default errors": (10, defaults, usual, _levelling_off),
        "noise three times that stated": (10, stated, noisier, _unchanged),
        "nu_m is 0.36 to 0.4; its prior ends at 0.35": (
            10,
            _with_nu_m(stated, 0.1, 0.35),
            _with_nu_m(stated, 0.36, 0.4),
            _unchanged,
        ),
        "one of two like tests reads 20 % high": (10, twins, twins, _second_reads_high),
        "the load drops to a third; default errors": (10, defaults, usual, _dropping),
    }


def simulated(seed: int, study: Study, world: Study, fault: Fault) -> Study:
    rng, prior = np.random.default_rng(seed), Posterior.of(world)
    shapes = [each for likelihood in prior.likelihoods for each in likelihood.shapes]
    candidates = with_prior_weights(prior.priors.draw(500, rng), shapes, rng)
    truth = candidates.take(np.flatnonzero(np.isfinite(prior.log_likelihood(candidates)))[:1])
    readings = fault([each.simulate(each.means(truth), truth, rng)[0] for each in prior.likelihoods])
    return replace(study, tests=tuple(map(with_readings, study.fitted, readings)), predictions=())


def warnings_of_one_run(seed: int, study: Study, world: Study, fault: Fault) -> list[str]:
    study = simulated(seed, study, world, fault)
    sample, modes = sample_posterior(Posterior.of(study), seed, _BUDGET)
    summary = with_findings(unfinished_summary(study, sample), study, examine(study, sample.draws, modes, seed))
    return [each.code for each in summary.warnings]


def measure() -> Rows:
    for name, (count, study, world, fault) in cases().items():
        runs = for_seeds(warnings_of_one_run, count, calibrate.load_study(study), calibrate.load_study(world), fault)
        yield {"case": name, "runs": count} | {code: sum(code in run for run in runs) for code in CODES}
