"""Everything that is worked out about a study's parameters and tests."""

from dataclasses import dataclass, replace

import numpy as np

from ..inference.fit import Estimate, point_fit
from ..inference.optimiser import Linearised
from ..likelihood.posterior import Posterior
from ..likelihood.priors import Priors
from ..study.types import Draws, Observed, Parameter, Study, Test
from .conflict import Conflict, conflicts
from .identifiability import Combination, Identifiability, fixed_combinations, identify
from .misfit import Misfit, misfits
from .predictive import Bands, HeldOutScore, PosteriorPredictive, predictive_draws
from .sensitivity import Sensitivity, log_prior, power_scaling
from .streams import stream
from .validity import LimitShare, truncation, validity

_TRUNCATION_DRAWS, _VALIDITY_DRAWS = 1000, 500
_END_OF_A_FLAT_PRIOR, _TAIL_OF_A_PRIOR = 1.75, 2.5


@dataclass(frozen=True)
class ParameterFindings:
    parameter: Parameter
    estimate: Estimate
    identifiability: Identifiability
    prior_sensitivity: Sensitivity | None
    prior_score: float
    """Where the posterior's median lies in the prior, as a standard normal variable."""

    @property
    def against_prior(self) -> bool:
        farthest = _END_OF_A_FLAT_PRIOR if self.parameter.prior.flat else _TAIL_OF_A_PRIOR
        return self.parameter.physical and abs(self.prior_score) >= farthest


@dataclass(frozen=True)
class FitCheck:
    """The posterior predictive checks of a fitted test."""

    size_p: float
    shape_p: float | None
    misfits: list[Misfit]
    conflict: Conflict | None
    truncation: list[LimitShare]


@dataclass(frozen=True)
class HeldOutCheck:
    """How a test that was kept out of the fit was predicted."""

    score: HeldOutScore
    worst_output: Observed
    worst_reading: int


@dataclass(frozen=True)
class TestFindings:
    test: Test
    bands: dict[str, Bands]
    validity: list[LimitShare]
    share_without_answer: float
    fit: FitCheck | None = None
    held_out: HeldOutCheck | None = None


@dataclass(frozen=True)
class Findings:
    parameters: dict[str, ParameterFindings]
    combinations: list[Combination]
    tests: dict[str, TestFindings]


def examine(study: Study, draws: Draws, modes: list[Linearised], seed: int) -> Findings:
    """`modes` are the posterior's peaks, the greatest first. There are none if nothing is uncertain."""
    posterior = Posterior.of(study)
    parameters = _parameters(study, posterior, draws, modes) if modes else {}
    identified = {name: each.identifiability for name, each in parameters.items()}
    in_conflict = conflicts(posterior, modes[0]) if modes else {}
    truncated = truncation(posterior, draws.subset(_TRUNCATION_DRAWS), stream(seed, "pressing"))
    tests, some = {}, predictive_draws(posterior, draws, seed)
    for test in study.tests:
        rng = stream(seed, test.name)
        predictive = PosteriorPredictive.of(test, some, rng)
        found = _test(predictive)
        if predictive.draws.count and test.role == "fit":
            checks = predictive.size_p(), predictive.shape_p(), misfits(predictive)
            found = replace(found, fit=FitCheck(*checks, in_conflict.get(test.name), truncated[test.name]))
        elif predictive.draws.count:
            found = replace(found, held_out=_held_out(predictive, predictive.held_out_score(posterior, rng)))
        tests[test.name] = found
    return Findings(parameters, fixed_combinations(study, identified, draws), tests)


def _parameters(
    study: Study, posterior: Posterior, draws: Draws, modes: list[Linearised]
) -> dict[str, ParameterFindings]:
    fit, priors = point_fit(posterior, modes), Priors(study.parameters)
    identified = identify(study, fit, draws)
    scaled, prior_density = priors.scaled(draws), log_prior(priors, draws)
    prior_scores = np.median(priors.scaled_to_normal(scaled), axis=0)
    return {
        parameter.name: ParameterFindings(
            parameter=parameter,
            estimate=fit.estimates[parameter.name],
            identifiability=identified[parameter.name],
            prior_sensitivity=power_scaling(scaled[:, index], prior_density),
            prior_score=float(prior_scores[index]),
        )
        for index, parameter in enumerate(study.parameters)
    }


def _test(predictive: PosteriorPredictive) -> TestFindings:
    test = predictive.likelihood.test
    if not predictive.draws.count:
        return TestFindings(test, {}, [], share_without_answer=1.0)
    few = predictive.draws.subset(_VALIDITY_DRAWS)
    limits = validity(test, few, predictive.likelihood.forward(few))
    return TestFindings(test, predictive.bands, limits, predictive.share_without_answer)


def _held_out(predictive: PosteriorPredictive, score: HeldOutScore) -> HeldOutCheck:
    worst = int(predictive.tail_probabilities.argmin())
    observed, block = next((each, block) for each, block in predictive.likelihood.blocks if worst < block.stop)
    return HeldOutCheck(score, observed, worst - block.start)
