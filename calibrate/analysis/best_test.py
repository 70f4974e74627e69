"""A quick choice of the one test that would narrow a prediction most, among those that the study lacks.

A test at the prediction's own conditions measures the answer itself, so it is chosen whenever the model's error
matters. Otherwise the standard tests are compared by a small regression of the prediction on their simulated readings.
`next_test.py` makes the full, slower ranking.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtri

from reinforced_soil import Array

from ..likelihood.forward import answered, forward
from ..likelihood.priors import with_prior_draws
from ..study.candidates import ASSUMED_NOISE, lacking_tests, tests_of_the_same_kind
from ..study.model_error.source import error_source
from ..study.types import Case, Draws, Prediction, Study, Test
from .drivers import Driver
from .extrapolation import ExtrapolationRange, extrapolation
from .streams import stream

_DRAWS, _MIN_DRAWS = 400, 100
_MODEL_ERROR_MATTERS = 0.15
"""The share of the variance from which a test of the parameters alone is taken to be second best."""
_WORTH_A_TEST = 0.1
"""The least share of the variance that a test must be able to remove."""
_NEARLY_AS_GOOD = 0.9
"""Of the tests that remove this fraction of what the best does, the one with the fewest inputs is chosen."""


@dataclass(frozen=True)
class StandardTest:
    """A standard laboratory test, of a kind that the study does not have on these materials."""

    case: Case


@dataclass(frozen=True)
class DirectTest:
    """A test that measures the predicted quantity itself, which none of the study's tests does."""

    case: Case


@dataclass(frozen=True)
class OtherConditions:
    """A test of a kind that the study has, but at the prediction's conditions."""

    like: Test
    changes: list[ExtrapolationRange]
    """The conditions that none of the study's tests of that kind reaches."""


@dataclass(frozen=True)
class AlreadyTested:
    """The study has a test of the predicted quantity at its conditions. It may be kept out of the fit."""

    test: Test


BestTest = StandardTest | DirectTest | OtherConditions | AlreadyTested


def best_test(
    prediction: Prediction, row: int, drivers: list[Driver], study: Study, sample: Draws, seed: int
) -> BestTest:
    """Return the test that would narrow one row of the prediction most. `drivers` are that row's variance shares."""
    rng, question = stream(seed, f"{prediction.name}: best test"), prediction.take(np.array([row]))
    draws = with_prior_draws(sample.subset(_DRAWS), question.parameters, rng)
    direct = _direct_test(question, study, draws, rng)
    is_fitted = isinstance(direct, AlreadyTested) and direct.test.role == "fit"
    if share_of_kinds(drivers, "model error") >= _MODEL_ERROR_MATTERS and not is_fitted:
        return direct
    of_parameters = share_of_kinds(drivers, "parameter", "field input")
    if of_parameters < _WORTH_A_TEST:
        return direct
    lacking = lacking_tests(study, question)
    if not lacking:
        return direct
    values = forward(question, [question.output.name], draws).values[question.output.name]
    gains = [of_parameters * _explained_share(values, case, draws, rng) for case in lacking]
    if max(gains) < _WORTH_A_TEST:
        return direct
    good = [case for case, gain in zip(lacking, gains, strict=True) if gain >= _NEARLY_AS_GOOD * max(gains)]
    return StandardTest(min(good, key=lambda case: len(case.inputs)))


def share_of_kinds(drivers: list[Driver], *kinds: str) -> float:
    """Return the total share of the variance that drivers of these kinds account for."""
    return sum(each.share for each in drivers if each.kind in kinds)


def untested_conditions(case: Case, tests: list[Test], study: Study, draws: Draws) -> list[ExtrapolationRange]:
    """Return the case's conditions that lie outside the range of these tests, whether they are fitted or not."""
    as_fitted = replace(study, tests=tuple(replace(test, role="fit") for test in tests))
    return [each for each in extrapolation(case, draws, as_fitted, draws) if each.beyond and each.tested]


def _direct_test(question: Prediction, study: Study, draws: Draws, rng: np.random.Generator) -> BestTest:
    """Return the test of the predicted quantity at its own conditions, as it relates to the study's tests."""
    case, output = error_source(question, question.output)
    alike = [
        test
        for test in tests_of_the_same_kind(study, case)
        if any(error_source(test, each.output)[1].kind == output.kind for each in test.observed)
    ]
    if not alike:
        return DirectTest(case)
    draws = with_prior_draws(draws, [each for test in alike for each in test.parameters], rng)
    fitted = [test for test in alike if test.role == "fit"]
    # The nearest measured test comes first.
    alike.sort(key=lambda test: (test.derived, len(untested_conditions(question, [test], study, draws))))
    if changes := untested_conditions(question, alike, study, draws):
        return OtherConditions(alike[0], changes)
    fit_covers_it = bool(fitted) and not untested_conditions(question, fitted, study, draws)
    return AlreadyTested(next(test for test in alike if (test.role == "fit") == fit_covers_it))


def _explained_share(values: Array, case: Case, draws: Draws, rng: np.random.Generator) -> float:
    """Return the share of the variance of `values` that the test's readings explain: an adjusted R squared."""
    assert case.model.typical_test
    name = case.model.typical_test.output
    means = forward(case, [name], with_prior_draws(draws, case.parameters, rng)).values[name]
    known = answered(means) & answered(values)
    count = int(known.sum())
    if count < _MIN_DRAWS:
        return 0.0
    readings = means[known] * (1 + ASSUMED_NOISE * rng.standard_normal(means[known].shape))
    design, target = _normal_scores(readings), _normal_scores(values[known])[:, 0]
    residuals = target - design @ np.linalg.lstsq(design, target)[0]
    return float(1 - residuals.var() / target.var() * (count - 1) / (count - 1 - case.size))


def _normal_scores(values: Array) -> Array:
    """Return the normal score of each value within its column, so that any monotonic relation becomes nearly linear."""
    return np.asarray(ndtri((values.argsort(axis=0).argsort(axis=0) + 0.5) / len(values)))
