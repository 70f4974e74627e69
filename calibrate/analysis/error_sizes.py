"""Whether the errors that a fit needs are larger than their priors expect. A misfit can hide in them."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from reinforced_soil import Array

from ..likelihood.model_error import ScaledShapes, with_prior_weights
from ..likelihood.priors import Priors
from ..study.types import Draws, Observed, Parameter, Study, Test

_PRIOR_DRAWS, _MOST_READINGS = 4000, 60


@dataclass(frozen=True)
class AgainstPrior:
    """A measure of an error: its posterior median, and its value at each draw of the priors."""

    found: float
    expected: Array

    @classmethod
    def of(cls, measure: Callable[[Draws], Array], posterior: Draws, prior: Draws) -> "AgainstPrior | None":
        """None if the priors leave it no room to vary."""
        expected = measure(prior)
        if not np.quantile(expected, 0.9) > np.median(expected):
            return None
        return cls(float(np.median(measure(posterior))), expected)

    def score(self, value: Array | float) -> Array:
        """0 at the prior's median and 1 at its 90 % point, so that different measures can be compared."""
        median, high = np.quantile(self.expected, [0.5, 0.9])
        return (value - median) / (high - median)


def prior_errors(study: Study, rng: np.random.Generator) -> Draws:
    """The fitted tests' errors, drawn from their priors."""
    sizes = dict.fromkeys(each for test in study.fitted for each in test.parameters if not each.physical)
    shapes = [each.shapes for test in study.fitted for each in test.observed]
    return with_prior_weights(Priors(list(sizes)).draw(_PRIOR_DRAWS, rng), shapes, rng)


def surprising(measures: list[AgainstPrior | None], level: float) -> list[bool]:
    """Those that pass what the greatest of them all reaches in only `level` of the priors' draws.

    Unlike Bonferroni's rule, that does not count an error twice when two tests share it.
    """
    scores = [each.score(each.expected) for each in measures if each]
    limit = np.quantile(np.max(scores, axis=0), 1 - level) if scores else np.inf
    return [each is not None and bool(each.score(each.found) > limit) for each in measures]


def error_size(test: Test, observed: Observed, model: Array, posterior: Draws, prior: Draws) -> AgainstPrior | None:
    """The logarithm of the mean square of the model error and of any inferred noise and scatter, at `model` values."""
    some = np.unique(np.linspace(0, len(model) - 1, _MOST_READINGS).astype(int))
    observed, model = observed.take(some), model[some]

    def measure(draws: Draws) -> Array:
        squares = np.zeros((draws.count, len(model)))
        if not observed.noise.size.stated:
            squares += observed.noise.size.at(model, draws) ** 2
        if isinstance(test.scatter, Parameter):
            squares += (draws.of(test.scatter) * model) ** 2
        if test.model_error and observed.shapes:
            least = np.sqrt(np.mean(model**2)) if observed.shapes.floor is None else observed.shapes.floor
            values = np.broadcast_to(model, squares.shape)
            squares += ScaledShapes.of(test.model_error, observed.shapes, values, least, draws).known_part(draws) ** 2
        return np.log(squares.mean(axis=1) + 1e-300)

    return AgainstPrior.of(measure, posterior, prior)


def neighbour_correlation(observed: Observed, posterior: Draws, prior: Draws) -> AgainstPrior | None:
    """-ln(1 - r), where r is a correlation between neighbouring readings that nobody stated."""
    noise = observed.noise
    gaps = np.diff(observed.position)[np.diff(observed.series) == 0]
    if not (isinstance(noise.correlation, Parameter) and noise.correlation.assumed and gaps.size):
        return None

    def measure(draws: Draws) -> Array:
        correlation = draws.of(noise.correlated_share) * np.exp(-np.median(gaps) / draws.of(noise.correlation))
        return -np.log1p(-correlation[:, 0])

    return AgainstPrior.of(measure, posterior, prior)
