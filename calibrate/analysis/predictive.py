"""The posterior predictive distribution of a test's readings, and how the real ones sit in it."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import chdtrc, logsumexp, ndtr

from reinforced_soil import Array

from ..likelihood.conditional import conditional_log_likelihood
from ..likelihood.forward import answered, forward
from ..likelihood.likelihood import Likelihood
from ..likelihood.model_error import with_prior_weights
from ..likelihood.posterior import Posterior
from ..likelihood.priors import with_prior_draws
from ..study.types import Draws, Observed, Test
from .marginal import band
from .smooth_shapes import smooth_shapes
from .streams import stream

FEW_READINGS = 8
"""Up to this many are shown one by one, and the model is drawn between them."""

_MAX_DRAWS, _MIN_DRAWS, _MAX_VALUES = 2000, 200, 600_000
_CURVE_POINTS, _CURVE_DRAWS = 61, 300


@dataclass(frozen=True)
class Bands:
    """The 5, 50 and 95 % points, as (3, readings), for the readings of one output."""

    model: Array
    new_reading: Array
    """The band of a new reading, including all its errors."""
    curve: Array | None = None
    """The model at evenly spaced values of the one input that varies, where the readings are too few to draw it."""

    def misses(self, observed: Observed) -> Array:
        """Return the residuals from the model's median to each reading, or to the nearer end of its range."""
        return np.clip(self.model[1], observed.low, observed.high) - self.model[1]


@dataclass(frozen=True)
class HeldOutScore:
    """How well the posterior predicts a test that was kept out of the fit."""

    log_predictive_density: float
    share_within_90: float
    tail_probability: float
    """The smallest tail probability among its readings."""
    agrees: bool


@dataclass(frozen=True)
class PosteriorPredictive:
    """A test's posterior predictive draws. Arrays are (draws, readings), and omit draws with no answer."""

    likelihood: Likelihood
    draws: Draws
    means: Array
    replicas: Array
    normal_scores: Array
    share_without_answer: float

    @classmethod
    def of(cls, test: Test, posterior: Draws, rng: np.random.Generator) -> "PosteriorPredictive":
        """Return the test's predictive distribution. `posterior` comes from `predictive_draws`."""
        likelihood = Likelihood(test)
        some = posterior.subset(max(_MAX_VALUES // test.size, _MIN_DRAWS))
        draws = with_prior_draws(some, [*test.parameters, *likelihood.effects], rng)
        draws = with_prior_weights(draws, likelihood.shapes, rng)
        means = likelihood.means(draws)
        possible = answered(means)
        draws, means = draws.take(possible), means[possible]
        if not draws.count:
            return cls(likelihood, draws, means, means, means, 1.0)
        replicas = likelihood.simulate(means, draws, rng)
        normal_scores = likelihood.normal_scores(means, draws, rng)
        return cls(likelihood, draws, means, replicas, normal_scores, float(1 - possible.mean()))

    @cached_property
    def bands(self) -> dict[str, Bands]:
        """The bands of each output, by name. There are none if no draw has an answer."""
        if not self.draws.count:
            return {}
        found = {}
        for observed, block in self.likelihood.blocks:
            model, new_reading = band(self.means[:, block]), band(self.replicas[:, block])
            found[observed.output.name] = Bands(model, new_reading, self._curve(observed))
        return found

    @cached_property
    def tail_probabilities(self) -> Array:
        """For each reading, the two-sided probability of a new one at least as far out."""
        tails = []
        for observed, block in self.likelihood.blocks:
            below = (self.replicas[:, block] <= observed.high).mean(axis=0)
            above = (self.replicas[:, block] >= observed.low).mean(axis=0)
            tails.append(2 * np.minimum(below, above))
        return np.minimum(np.concatenate(tails), 1)

    def size_p(self, block: slice = slice(None)) -> float:
        """Return the posterior predictive p-value for the size of the residuals."""
        return _chi_squared_p(self.normal_scores[:, block])

    def shape_p(self, block: slice = slice(None)) -> float | None:
        """Return the p-value for the smooth part of the residuals, or None if there are too few readings."""
        test = self.likelihood.test
        shapes = smooth_shapes(test.varying, test.size)[self.likelihood.rows[block]]
        if len(shapes) < max(2 * shapes.shape[1], 4):
            return None
        orthonormal, _ = np.linalg.qr(shapes)
        return _chi_squared_p(self.normal_scores[:, block] @ orthonormal)

    def weights_p(self, observed: Observed) -> float | None:
        """Return the p-value for the model error's standard normal weights, or None if there is no model error."""
        weights = [self.draws.values[name] for name in observed.shapes.counts] if observed.shapes else []
        return _chi_squared_p(np.hstack(weights)) if weights else None

    def held_out_score(self, posterior: Posterior, rng: np.random.Generator) -> HeldOutScore:
        """Return the predictive score of a test that `posterior` was not fitted to."""
        parameters = Draws({name: each for name, each in self.draws.values.items() if each.ndim == 1}, self.draws.count)
        fitted = [each.test for each in posterior.likelihoods]
        log_likelihood = conditional_log_likelihood(self.likelihood.test, fitted, posterior, parameters, rng)
        log_density = logsumexp(log_likelihood) - np.log(self.draws.count)
        tails = self.tail_probabilities
        # A long test may have a few stray readings. In a short one, each counts.
        surprising = tails < max(0.05 / len(tails), 0.01)
        return HeldOutScore(
            log_predictive_density=float(max(log_density, -1e300)),
            share_within_90=float(np.mean(tails >= 0.1)),
            tail_probability=float(tails.min()),
            agrees=bool(tails.min() * len(tails) >= 0.05 or surprising.mean() < 0.05),
        )

    def _curve(self, observed: Observed) -> Array | None:
        test = self.likelihood.test
        if len(test.varying) != 1 or not 3 <= len(observed.rows) <= FEW_READINGS:
            return None
        ((name, values),) = test.varying.items()
        tested = values[observed.rows]
        if not np.isfinite(tested).all():
            return None
        along = np.linspace(tested.min(), tested.max(), _CURVE_POINTS)
        fine = replace(test, inputs={**test.inputs, name: along}, size=_CURVE_POINTS)
        result = forward(fine, [observed.output.name], self.draws.subset(_CURVE_DRAWS))
        return band(result.values[observed.output.name])


def predictive_draws(posterior: Posterior, draws: Draws, seed: int) -> Draws:
    """Return enough posterior draws for the predictive checks, with the weights of their model errors."""
    return posterior.with_weights(draws.subset(_MAX_DRAWS), stream(seed, "model error"))


def _chi_squared_p(scores: Array) -> float:
    if scores.shape[1] == 1:
        return float(np.mean(2 * ndtr(-np.abs(scores))))  # the same, and far faster
    return float(np.mean(chdtrc(scores.shape[1], np.sum(scores**2, axis=1))))
