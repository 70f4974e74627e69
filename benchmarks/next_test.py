"""The narrowing of reference.toml's field load that `next-test` forecasts, against 100 simulations and refits."""

from dataclasses import replace
from typing import Any

import numpy as np

import calibrate
from calibrate.analysis.forecast import Forecast
from calibrate.analysis.synthetic import with_readings
from calibrate.inference.sampling.chains import Budget
from calibrate.inference.sampling.result import sample_posterior
from calibrate.likelihood.likelihood import Likelihood
from calibrate.likelihood.posterior import Posterior
from calibrate.study.loading import extend
from calibrate.study.types import Draws, Study, Test

from .common import CELL, REFERENCE, Rows, for_seeds

_CANDIDATES = {
    "APSR, three loads to 5 %": CELL
    | {"half_length": "0.36 m", "stress_ratio": [3, 4, 5], "noise": {"force": {"cov": 0.05}}},
    "APSR, one load to 20 %": CELL | {"half_length": "0.36 m", "stress_ratio": 4, "noise": {"force": {"cov": 0.2}}},
    "strain ratio to 0.03": {"model": "plane_strain", "noise": {"strain_ratio": {"sd": 0.03}}},
}


def _variance_after(seed: int, study: Study, test: Test, draws: Draws) -> float:
    rng, likelihood = np.random.default_rng(seed), Likelihood(test)
    truth = draws.take(rng.integers(draws.count, size=1))
    done = with_readings(test, likelihood.simulate(likelihood.means(truth), truth, rng)[0])
    sample, _ = sample_posterior(Posterior.of(replace(study, tests=(*study.tests, done))), seed, Budget(ess=500))
    return float(Forecast.of(study.predictions[0], sample.draws, rng).values.var())


def measure() -> Rows:
    run = calibrate.run(REFERENCE)
    candidates: Any = {"tests": {name: each | {"soil": "dense"} for name, each in _CANDIDATES.items()}}
    table = calibrate.next_test(run, candidates=candidates)
    draws = Draws({name: column.to_numpy() for name, column in run.draws.items()}, len(run.draws))
    for test in extend(run.study, candidates, "tests").tests:
        after = np.sqrt(np.mean(for_seeds(_variance_after, 100, run.study, test, draws)))
        forecast, real = table.loc[test.name, "narrowing"], 1 - after / table.loc[test.name, "sd_now"]
        yield {"candidate": test.name, "forecast, %": 100 * float(forecast), "refitted, %": 100 * float(real)}
