"""Everything that is worked out about a study's parameters and tests."""

from dataclasses import dataclass, replace

from ..inference.fitting.optimiser import Linearised
from ..inference.fitting.point_fit import Estimate, PointFit, point_fit
from ..likelihood.posterior import Posterior
from ..likelihood.priors import Priors
from ..study.types import Draws, Observed, Parameter, Study, Test
from .characteristic import Characteristic, characteristic_values
from .conflict import Conflict, conflicts
from .envelopes import StrengthEnvelope, envelopes
from .error_sizes import prior_errors
from .fit_statistics import FitStatistics, fit_statistics
from .identifiability import Combination, Identifiability, fixed_combinations, identify
from .misfit import Misfit, gather_evidence, misfits
from .predictive import Bands, HeldOutScore, PosteriorPredictive, predictive_draws
from .prior_conflict import PriorTail, prior_tails
from .sensitivity import Sensitivity, log_prior, power_scaling
from .streams import stream
from .validity import LimitShare, truncation, validity

_TRUNCATION_DRAWS, _VALIDITY_DRAWS = 1000, 500
_LEVEL_OF_A_STUDY, _LEVEL_OF_A_CHECK = 0.05, 0.01


@dataclass(frozen=True)
class ParameterFindings:
    """One parameter's point estimate, identifiability and prior checks."""

    parameter: Parameter
    estimate: Estimate
    identifiability: Identifiability
    prior_sensitivity: Sensitivity | None
    against_prior: PriorTail | None
    """Set only if the data put the parameter significantly far out in its prior."""


@dataclass(frozen=True)
class FitCheck:
    """The posterior predictive checks of a fitted test."""

    size_p: float
    shape_p: float | None
    relative_miss: float
    """The size of the residuals over that of the readings, for the output where that is greatest."""
    misfits: list[Misfit]
    conflict: Conflict | None
    in_conflict: bool
    truncation: list[LimitShare]
    not_described: tuple[Observed, ...]
    """The outputs that the model misfits, or fits poorly."""


@dataclass(frozen=True)
class HeldOutCheck:
    """How a test that was kept out of the fit was predicted."""

    score: HeldOutScore
    worst_output: Observed
    worst_reading: int


@dataclass(frozen=True)
class TestFindings:
    """One test's predictive bands and validity, with its checks as a fitted or a held-out test."""

    test: Test
    bands: dict[str, Bands]
    validity: list[LimitShare]
    share_without_answer: float
    fit: FitCheck | None = None
    held_out: HeldOutCheck | None = None


@dataclass(frozen=True)
class Findings:
    """The analysis of all of a study's parameters and tests."""

    parameters: dict[str, ParameterFindings]
    combinations: list[Combination]
    tests: dict[str, TestFindings]
    characteristic: dict[str, Characteristic]
    envelopes: list[StrengthEnvelope]
    fit_statistics: FitStatistics | None


def examine(study: Study, draws: Draws, modes: list[Linearised], seed: int) -> Findings:
    """Return the analysis of a study's parameters and tests.

    `modes` are the posterior's modes, the greatest first. There are none if nothing is uncertain.
    """
    posterior = Posterior.of(study)
    tests = _tests(study, posterior, draws, modes, seed)
    misfitting = [replace(each.test, observed=each.fit.not_described) for each in tests.values() if each.fit]
    fit = point_fit(posterior, modes) if modes else None
    parameters = _parameters(study, fit, draws, misfitting) if fit else {}
    identified = {name: each.identifiability for name, each in parameters.items()}
    return Findings(
        parameters=parameters,
        combinations=fixed_combinations(study, identified, draws),
        tests=tests,
        characteristic=characteristic_values(study, draws, seed),
        envelopes=envelopes(study, draws, seed) if modes else [],
        fit_statistics=fit_statistics(study, fit, draws) if fit and posterior.readings else None,
    )


def _level(count: int) -> float:
    """Return the significance level for each of `count` checks of one kind, with the Bonferroni correction."""
    return min(_LEVEL_OF_A_CHECK, _LEVEL_OF_A_STUDY / count)


def _tests(
    study: Study, posterior: Posterior, draws: Draws, modes: list[Linearised], seed: int
) -> dict[str, TestFindings]:
    in_conflict = conflicts(posterior, modes[0], draws) if modes else {}
    truncated = truncation(posterior, draws.subset(_TRUNCATION_DRAWS), stream(seed, "pressing"))
    some, prior = predictive_draws(posterior, draws, seed), prior_errors(study, stream(seed, "prior errors"))
    tests, p_values, evidence = {}, {}, []
    for test in study.tests:
        rng = stream(seed, test.name)
        predictive = PosteriorPredictive.of(test, some, rng)
        found = _test(predictive)
        if predictive.draws.count and test.role == "fit":
            p_values[test.name] = predictive.size_p(), predictive.shape_p()
            evidence += gather_evidence(predictive, prior, rng)
        elif predictive.draws.count:
            found = replace(found, held_out=_held_out(predictive, predictive.held_out_score(posterior, rng)))
        tests[test.name] = found
    for name, own in misfits(evidence).items():
        conflict = in_conflict.get(name)
        significant = conflict is not None and conflict.p < _level(len(in_conflict))
        outputs = [each for each in evidence if each.test.name == name]
        miss = max(each.relative_miss for each in outputs)
        faulty = {each.observed.output.name for each in own if each.faults_the_model}
        poor = tuple(each.observed for each in outputs if each.fits_poorly or each.observed.output.name in faulty)
        fit = FitCheck(*p_values[name], miss, own, conflict, significant, truncated[name], poor)
        tests[name] = replace(tests[name], fit=fit)
    return tests


def _parameters(study: Study, fit: PointFit, draws: Draws, misfitting: list[Test]) -> dict[str, ParameterFindings]:
    priors = Priors(study.parameters)
    identified = identify(study, fit, draws, misfitting)
    scaled, prior_density = priors.scaled(draws), log_prior(priors, draws)
    normal = zip(study.parameters, priors.scaled_to_normal(scaled).T, strict=True)
    tails = prior_tails(fit, {p.name: values for p, values in normal if p.physical and not identified[p.name].unused})
    against_prior = {name: tail for name, tail in tails.items() if tail.p < _level(len(tails))}
    return {
        parameter.name: ParameterFindings(
            parameter=parameter,
            estimate=fit.estimates[parameter.name],
            identifiability=identified[parameter.name],
            prior_sensitivity=power_scaling(scaled[:, index], prior_density),
            against_prior=against_prior.get(parameter.name),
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
