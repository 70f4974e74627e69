"""Simulation-based calibration (Talts and others 2018).

Draw true values from the priors, simulate the study's tests, and sample. If the whole calculation is right, the truth
has a uniform rank among the draws, and 90 % intervals contain it 90 % of the time.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from reinforced_soil import Array

from ..common.errors import InputError
from ..common.progress import Progress
from ..inference.sampling.chains import Budget
from ..inference.sampling.result import sample_posterior
from ..likelihood.model_error import with_prior_weights
from ..likelihood.posterior import Posterior
from ..parallel import Workers
from ..study.provenance import fingerprint
from ..study.types import Draws, Study
from .forecast import Forecast
from .synthetic import with_readings

BUDGET = Budget(ess=400, max_steps=2000)
_FALSE_ALARM_RATE = 0.01
_DRAWS = 2000
_JOINT = "log-likelihood"


@dataclass(frozen=True)
class Verification:
    """The result of `verify`: a simulation-based calibration of a study.

    Attributes:
        title: The study's title.
        ranks: A table with a row for each simulated data set: the fraction of the posterior below each true value.
        unconverged: The number of data sets whose sampling did not converge. They are counted with the rest.
        impossible_share: The prior probability that a model has no answer, so that no data set can be drawn.
    """

    title: str
    ranks: pd.DataFrame
    unconverged: int
    impossible_share: float

    @cached_property
    def table(self) -> pd.DataFrame:
        """A table with a row for each quantity.

        It gives the coverage of the 90 % interval (`coverage_90`), the p-value of a binomial test of that coverage
        (`coverage_p`), the p-value of a Kolmogorov-Smirnov test that the ranks are uniform (`rank_p`), and `passed`.
        """
        from scipy import stats

        rows = {}
        for name, column in self.ranks.items():
            ranks = column.dropna()
            inside, count = int(ranks.between(0.05, 0.95).sum()), len(ranks)
            rows[name] = {
                "simulations": count,
                "coverage_90": inside / count,
                "binomial_sd": np.sqrt(0.9 * 0.1 / count),
                "coverage_p": stats.binomtest(inside, count, 0.9).pvalue,
                "rank_p": stats.kstest(ranks, "uniform").pvalue,
            }
        table = pd.DataFrame.from_dict(rows, orient="index").rename_axis("quantity")
        return table.assign(passed=table[["coverage_p", "rank_p"]].min(axis=1) >= _FALSE_ALARM_RATE / (2 * len(table)))

    @property
    def passed(self) -> bool:
        """Whether every quantity passed. A correct calculation fails at most 1 time in 100."""
        return bool(self.table["passed"].all())

    def _repr_html_(self) -> str:
        return self.table.to_html()


def verify_study(
    study: Study, world: Study, simulations: int, seed: int, workers: Workers, journal: Path | None, progress: Progress
) -> Verification:
    """Run simulation-based calibration of `study`, and return the ranks of the true values.

    `world` is the study that the data are simulated from: `study` itself, or another to test its robustness.
    """
    if simulations < 10:
        raise InputError(f"it takes at least 10 simulations to tell anything, not {simulations}")
    if not study.parameters:
        raise InputError(f"{study.label}: there is no uncertain parameter to verify")
    if _layout(study) != _layout(world):
        raise InputError(f"{world.label} must have the same fitted tests, outputs and rows as {study.label}")
    key = fingerprint(study, seed, fingerprint(world))[:24]
    calls = {f"{key}-{number}": (study, world, seed, number) for number in range(simulations)}
    results = list(workers.gather(_one_simulation, calls, journal, progress).values())
    return Verification(
        study.title,
        pd.DataFrame([each["ranks"] for each in results]),
        sum(not each["converged"] for each in results),
        float(np.mean([each["impossible"] for each in results])),
    )


def _layout(study: Study) -> list[Any]:
    return [(test.name, each.output.name, each.rows.tolist()) for test in study.fitted for each in test.observed]


def _one_simulation(study: Study, world: Study, seed: int, number: int) -> dict[str, Any]:
    rng, prior = np.random.default_rng([seed, number]), Posterior.of(world)
    shapes = [each for likelihood in prior.likelihoods for each in likelihood.shapes]
    candidates = with_prior_weights(prior.priors.draw(500, rng), shapes, rng)
    possible = np.isfinite(prior.log_likelihood(candidates))
    if not possible.any():
        raise InputError(f"{world.label}: the models have no answer over nearly all of the priors; narrow them")
    truth = candidates.take(np.flatnonzero(possible)[:1])
    readings = [each.simulate(each.means(truth), truth, rng)[0] for each in prior.likelihoods]
    posterior = Posterior.of(replace(study, tests=tuple(map(with_readings, study.fitted, readings))))
    sample, _ = sample_posterior(posterior, int(rng.integers(2**62)), BUDGET)
    draws = sample.draws.take(np.sort(rng.permutation(sample.draws.count)[:_DRAWS]))

    pairs = {p.name: (truth.values[p.name], draws.values[p.name]) for p in study.parameters if p.name in truth.values}
    real, with_errors = {each.name: each for each in world.predictions}, posterior.with_weights(draws, rng)
    for each in (each for each in study.predictions if each.name in real):
        # One of the [parameters] may have the same name.
        pairs[f"prediction {each.name}" if each.name in pairs else each.name] = (
            Forecast.of(real[each.name], truth, rng).values[:, -1],
            Forecast.of(each, with_errors, rng).values[:, -1],
        )
    # Parameters alone would pass a posterior that ignored the data (Modrák and others 2023).
    if study.fitted and draws.values.keys() <= truth.values.keys() and not posterior.effects:
        pairs[_JOINT] = _joint(posterior, truth, draws)
    ranks = {name: _rank(float(true[0]), drawn, rng) for name, (true, drawn) in pairs.items() if np.isfinite(true[0])}
    return {"ranks": ranks, "converged": sample.converged, "impossible": float(1 - possible.mean())}


def _joint(posterior: Posterior, truth: Draws, draws: Draws) -> tuple[Array, Array]:
    parameters = Draws({name: truth.values[name] for name in draws.values}, 1)
    return posterior.log_likelihood(parameters), posterior.log_likelihood(draws.subset(500))


def _rank(truth: float, draws: Array, rng: np.random.Generator) -> float:
    draws = draws[~np.isnan(draws)]
    return float((np.sum(draws < truth) + rng.random() * (np.sum(draws == truth) + 1)) / (len(draws) + 1))
