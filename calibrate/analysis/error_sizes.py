"""Whether the errors that a fit needs are larger than their priors expect. A misfit can hide in them."""

from dataclasses import dataclass, replace

import numpy as np

from reinforced_soil import Array

from ..likelihood.likelihood import Likelihood
from ..likelihood.model_error import with_prior_weights
from ..likelihood.priors import Priors
from ..study.types import Draws, Observed, Parameter, Study, Test

_PRIOR_DRAWS, _MAX_READINGS = 4000, 60
_MIN_FLOOR = 0.1


@dataclass(frozen=True)
class AgainstPrior:
    """A measure of an error: its posterior median, and its value at each draw of the priors."""

    found: float
    expected: Array

    @classmethod
    def of(cls, found: Array, expected: Array) -> "AgainstPrior | None":
        """Return the measure from its posterior and prior draws, or None if it hardly varies under the priors."""
        if not np.quantile(expected, 0.9) > np.median(expected):
            return None
        return cls(float(np.median(found)), expected)

    def score(self, value: Array | float) -> Array:
        """Return `value` rescaled to 0 at the prior's median and 1 at its 90 % point, to make measures comparable."""
        median, high = np.quantile(self.expected, [0.5, 0.9])
        return (value - median) / (high - median)


def prior_errors(study: Study, rng: np.random.Generator) -> Draws:
    """Return the fitted tests' errors, drawn from their priors."""
    sizes = dict.fromkeys(each for test in study.fitted for each in test.parameters if not each.physical)
    shapes = [each.shapes for test in study.fitted for each in test.observed]
    return with_prior_weights(Priors(list(sizes)).draw(_PRIOR_DRAWS, rng), shapes, rng)


def surprising(measures: list[AgainstPrior | None], level: float) -> list[bool]:
    """Return which measures exceed the 1 - `level` quantile of the maximum score under the priors.

    Unlike Bonferroni's rule, that does not count an error twice when two tests share it.
    """
    scores = [each.score(each.expected) for each in measures if each]
    limit = np.quantile(np.max(scores, axis=0), 1 - level) if scores else np.inf
    return [each is not None and bool(each.score(each.found) > limit) for each in measures]


def miss_size(
    test: Test, observed: Observed, means: Array, prior: Draws, rng: np.random.Generator
) -> AgainstPrior | None:
    """Return the log mean square by which the bare model misses. `means` are its values at the posterior's draws.

    None where noise and scatter are stated and there is no model error, since no error can then grow.
    """
    if observed.noise.size.stated and not isinstance(test.scatter, Parameter) and test.model_error is None:
        return None
    some = np.unique(np.linspace(0, len(observed.rows) - 1, _MAX_READINGS).astype(int))
    observed, means = observed.take(some), means[:, some]
    model = np.tile(np.median(means, axis=0), (prior.count, 1))
    simulated = Likelihood(replace(test, observed=(observed,))).simulate(model, prior, rng)

    def measure(readings: Array, values: Array) -> Array:
        misses = readings - values
        if observed.shapes and observed.shapes.floor is not None:
            # The error is a factor, so half the model's value is as far from it as twice.
            floor = np.hypot(observed.shapes.floor, _MIN_FLOOR * np.abs(observed.middle).max() + 1e-100)
            misses = np.arcsinh(readings / floor) - np.arcsinh(values / floor)
        return np.log(np.mean(misses**2, axis=1) + 1e-300)

    return AgainstPrior.of(measure(np.clip(means, observed.low, observed.high), means), measure(simulated, model))


def noise_size(observed: Observed, model: Array, posterior: Draws, prior: Draws) -> AgainstPrior | None:
    """Return the logarithm of an inferred noise at the `model` values.

    Beside a wide model error, the miss would hide it.
    """
    if observed.noise.size.stated:
        return None
    size, typical = observed.noise.size, np.sqrt(np.mean(model**2))
    found, expected = (np.log(size.at(typical, each).mean(axis=1) + 1e-300) for each in (posterior, prior))
    return AgainstPrior.of(found, expected)


def neighbour_correlation(observed: Observed, posterior: Draws, prior: Draws) -> AgainstPrior | None:
    """Return -ln(1 - r), where r is the inferred correlation between neighbouring readings.

    It is None unless the correlation has its default prior.
    """
    noise = observed.noise
    gaps = np.diff(observed.position)[np.diff(observed.series) == 0]
    if not (isinstance(noise.correlation, Parameter) and noise.correlation.assumed and gaps.size):
        return None

    def measure(draws: Draws) -> Array:
        correlation = draws.of(noise.correlated_share) * np.exp(-np.median(gaps) / draws.of(noise.correlation))
        return -np.log1p(-correlation[:, 0])

    return AgainstPrior.of(measure(posterior), measure(prior))
