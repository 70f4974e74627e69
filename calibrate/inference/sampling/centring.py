"""The partially centred form of a hierarchical model, in which the sampler works.

The normal coordinate of a pooled parameter is its score within its population. That suits a member with no data. But if
its tests fix its value, its score must change whenever the population's mean or spread does, along a narrow curved
ridge. So each member is standardised by its approximate distribution given both the population and its own tests
(Papaspiliopoulos, Roberts and Sköld 2007, "A general framework for the parametrization of hierarchical models").
That is an exact change of variables: the approximation affects only the sampler's speed.
"""

import numpy as np

from reinforced_soil import Array

from ...likelihood.likelihood import Terms
from ...likelihood.posterior import Posterior
from ...study.pooling import hyperparameters
from ...study.types import Draws
from ..fitting.optimiser import Linearised, Objective
from .exploration import LogDensity


def pooled_members(posterior: Posterior) -> list[int]:
    """Return the places of the pooled parameters that are not themselves the arguments of a prior."""
    parameters = posterior.priors.parameters
    populations = hyperparameters(parameters)
    return [place for place, each in enumerate(parameters) if each.pooling and each not in populations]


class Centred(Posterior):
    """A posterior whose pooled members are standardised with a normal approximation to their likelihood at a `mode`."""

    def __init__(self, posterior: Posterior, mode: Linearised) -> None:
        super().__init__(posterior.priors.parameters, [each.test for each in posterior.likelihoods])
        self._members = pooled_members(posterior)
        mean, sd = self._population(mode.point[None])
        precision, score = np.diag(mode.information)[self._members], mode.point[self._members]
        # Each member's own likelihood in its scaled coordinate: a precision, and that times its mean.
        self._precision = np.maximum(precision - 1, 0) / sd**2
        self._pull = self._precision * mean + score * precision / sd

    def to_normal(self, points: Array) -> tuple[Array, Array]:
        """Return the points in the posterior's normal coordinates, and the log Jacobian of that change."""
        mean, sd = self._conditional(points)
        normal = points.copy()
        normal[:, self._members] = mean + sd * points[:, self._members]
        return normal, np.log(sd).sum(axis=1)

    def density_from(self, log_density: LogDensity) -> LogDensity:
        """Return the log density in these coordinates, given the one in the posterior's normal coordinates."""

        def centred(points: Array) -> Array:
            normal, log_jacobian = self.to_normal(points)
            return log_density(normal) + log_jacobian

        return centred

    def terms(self, draws: Draws) -> Terms:
        """Return the tests' terms, followed by those of the members' prior and of the change of variables."""
        normal = self.priors.normal(draws)
        of_members = Terms(normal[:, self._members], -np.log(self._conditional(normal)[1]))
        return Terms.joined([super().terms(draws), of_members], draws.count)

    def mode_near(self, mode: Linearised) -> Linearised:
        """Return the mode in these coordinates that a fit from the posterior's `mode` leads to."""
        mean, sd = self._conditional(mode.point[None])
        start = mode.point.copy()
        start[self._members] = (start[self._members] - mean[0]) / sd[0]
        penalised, unbounded = ~np.isin(np.arange(self.dimension), self._members), np.full(self.dimension, np.inf)

        def draws_at(points: Array) -> Draws:
            return self.priors.at_normal(self.to_normal(points)[0])

        return Objective(self, draws_at, penalised, -unbounded, unbounded).minimise(start)

    @np.errstate(all="ignore")
    def _conditional(self, points: Array) -> tuple[Array, Array]:
        """Return the mean and standard deviation of each member's score, given its population and its own tests."""
        mean, sd = self._population(points)
        precision = 1 + self._precision * sd**2
        score = sd * (self._pull - self._precision * mean) / precision
        is_finite = np.isfinite(score * precision)
        return np.where(is_finite, score, 0), np.where(is_finite, precision**-0.5, 1)

    def _population(self, points: Array) -> tuple[Array, Array]:
        """Return the mean and standard deviation of each member's population, in its scaled coordinate."""
        ends = []
        for score in (-1, 1):
            at_score = points.copy()
            at_score[:, self._members] = score
            ends.append(self.priors.normal_to_scaled(at_score)[:, self._members])
        return (ends[1] + ends[0]) / 2, (ends[1] - ends[0]) / 2
