"""Which test would narrow a prediction most: simulate its readings, and reweight the posterior by each outcome."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import softmax

from reinforced_soil import Array

from ..common.errors import InputError
from ..likelihood.forward import answered
from ..likelihood.likelihood import Likelihood
from ..likelihood.model_error import with_prior_weights
from ..likelihood.priors import with_prior_draws
from ..parallel import Work, parallel_map
from ..study.candidates import tests_of_the_same_kind
from ..study.model_error import Evidence, shaped_test
from ..study.types import Draws, Prediction, Study, Test
from .best_test import untested_conditions
from .forecast import MAX_DRAWS, Forecast
from .streams import stream
from .synthetic import with_readings

_OUTCOMES = 300
_MIN_DRAWS = 500


@dataclass(frozen=True)
class Preposterior:
    """What one more test is expected to leave of a prediction's uncertainty."""

    test: Test
    sd_after: float
    """The root of the expected variance."""
    effective_draws: float
    """The effective number of draws after reweighting by a typical outcome."""
    share_impossible: float
    """The fraction of the draws for which the test's model has no answer."""
    like: str = ""
    """The name of a test in the study that has the same model and materials, if there is one."""
    is_repeat: bool = False
    """Whether the study's tests of that kind also cover its conditions."""


@dataclass(frozen=True)
class Ranking:
    """The candidates, the best first. Standard deviations are of the prediction's headline row."""

    prediction: Prediction
    sd_now: float
    share_without_answer: float
    candidates: list[Preposterior]


def rank_tests(
    prediction: Prediction, candidates: list[Test], study: Study, posterior: Draws, seed: int, row: int | None
) -> Ranking:
    """Rank the candidates by the prediction's expected standard deviation after each.

    `posterior` comes from `forecast_draws`. `row` is the headline row, if the prediction has been answered.
    """
    forecast = Forecast.of(prediction, posterior.subset(MAX_DRAWS), stream(seed, prediction.name))
    values = forecast.values[:, forecast.headline if row is None else row]
    known = ~np.isnan(values)
    if known.sum() < _MIN_DRAWS or np.ptp(values[known]) == 0:
        raise InputError(f"prediction {prediction.name} has no uncertainty to narrow, or too few draws with an answer")
    if not candidates:
        raise InputError(f"no standard test bears on {prediction.name}; describe your own candidates in a file")
    draws, values = forecast.draws.take(known), values[known]
    evidence = Evidence(study)
    candidates = [shaped_test(test, evidence, beside=prediction) for test in candidates]
    found = [_preposterior(test, draws, values, stream(seed, test.name)) for test in candidates]
    found = [_compared_with_study(each, study, draws, stream(seed, each.test.name)) for each in found]
    found.sort(key=lambda each: each.sd_after)
    return Ranking(prediction, float(values.std()), float(1 - known.mean()), found)


def _compared_with_study(found: Preposterior, study: Study, draws: Draws, rng: np.random.Generator) -> Preposterior:
    """Return the result, marked if the study already has a test of that kind."""
    alike = tests_of_the_same_kind(study, found.test)
    if not alike:
        return found
    draws = with_prior_draws(draws, [each for test in (found.test, *alike) for each in test.parameters], rng)
    return replace(found, like=alike[0].name, is_repeat=not untested_conditions(found.test, alike, study, draws))


def _preposterior(test: Test, draws: Draws, values: Array, rng: np.random.Generator) -> Preposterior:
    likelihood, sd_now = Likelihood(test), float(values.std())
    draws = with_prior_draws(draws, [*test.parameters, *likelihood.effects], rng)
    draws = with_prior_weights(draws, likelihood.shapes, rng)
    means = likelihood.means(draws)
    possible = answered(means)
    if not possible.any():
        return Preposterior(test, sd_now, np.inf, 1.0)
    # That the test cannot be done, as with a locked interface, is an outcome too.
    if_impossible = 0.0 if possible.all() else (1 - possible.mean()) * values[~possible].var()
    draws, means, values = draws.take(possible), means[possible], values[possible]

    evenly_spaced = ((np.arange(_OUTCOMES) + 0.5) * draws.count / _OUTCOMES).astype(int)
    truths = np.argsort(values)[evenly_spaced]
    outcomes = likelihood.simulate(means[truths], draws.take(truths), rng)
    errors = likelihood.errors(means, draws)

    def after(number: int) -> tuple[float, float]:
        log_weights = Likelihood(with_readings(test, outcomes[number])).terms(means, draws, errors).log_likelihood
        return _reweighted_variance(values, log_weights, truths[number])

    variances, effective = zip(*parallel_map(after, range(_OUTCOMES), Work.ARRAYS), strict=True)
    # No test is expected to widen a prediction, but a few outcomes in a heavy tail can make it seem so.
    sd_after = min(np.sqrt(possible.mean() * np.mean(variances) + if_impossible), sd_now)
    return Preposterior(test, float(sd_after), float(np.median(effective)), float(1 - possible.mean()))


def _reweighted_variance(values: Array, log_weights: Array, truth: int) -> tuple[float, float]:
    """Return the weighted variance and the effective number of draws.

    `truth` is the index of the draw that the outcome was simulated from.
    """
    weights = softmax(log_weights)
    effective = 1 / (weights @ weights)
    if effective > 2:
        return weights @ (values - weights @ values) ** 2 / (1 - 1 / effective), effective
    # Too few draws for a variance: use the error of the others in finding this one's value.
    others = np.arange(len(values)) != truth
    return (softmax(log_weights[others]) @ values[others] - values[truth]) ** 2, effective
