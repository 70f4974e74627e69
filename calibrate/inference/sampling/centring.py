"""The centred form of a hierarchical model, for the members of a population that their own tests fix well.

The normal coordinate of a pooled parameter is its score within its population. That suits a member with few data. But
if its tests fix its value, its score must change whenever the population's mean or spread does, along a narrow curved
ridge. Such a member is sampled by its own value instead (Papaspiliopoulos, Roberts and Sköld 2007, "A general framework
for the parametrization of hierarchical models").
"""

from dataclasses import replace

import numpy as np

from reinforced_soil import Array

from ...likelihood.likelihood import Terms
from ...likelihood.posterior import Posterior
from ...study.pooling import hyperparameters
from ...study.types import Draws
from ..fitting.optimiser import Linearised, Objective
from .exploration import LogDensity

_WELL_FIXED = 2.0  # a member's precision over that which its population alone gives it
_STEP = 1e-4


class Centred(Posterior):
    """A posterior in coordinates where the `members`, by their places, have their marginal priors' normal scores."""

    def __init__(self, posterior: Posterior, members: list[int]) -> None:
        self._pooled, self._members = posterior.priors, members
        parameters = [
            replace(each, pooling=None) if place in members else each
            for place, each in enumerate(posterior.priors.parameters)
        ]
        super().__init__(parameters, [each.test for each in posterior.likelihoods])

    def terms(self, draws: Draws) -> Terms:
        """Return the tests' terms, followed by those of the members' prior."""
        scores, log_slopes = self._scores(self.priors.normal(draws))
        return Terms.joined([super().terms(draws), Terms(scores[:, self._members], -log_slopes)], draws.count)

    def density_from(self, log_density: LogDensity) -> LogDensity:
        """Return the log density in these coordinates, given the one in the posterior's normal coordinates."""

        def centred(points: Array) -> Array:
            scores, log_slopes = self._scores(points)
            possible = np.isfinite(np.abs(np.hstack([scores, log_slopes])).sum(axis=1))
            densities = log_density(np.where(possible[:, None], scores, 0)) + log_slopes.sum(axis=1)
            return np.where(possible, densities, -np.inf)

        return centred

    def mode_near(self, mode: Linearised) -> Linearised:
        """Return the mode in these coordinates that a fit from the posterior's `mode` leads to."""
        penalised, unbounded = ~np.isin(np.arange(self.dimension), self._members), np.full(self.dimension, np.inf)
        objective = Objective(self, self.priors.at_normal, penalised, -unbounded, unbounded)
        return objective.minimise(self.priors.scaled_to_normal(self._pooled.normal_to_scaled(mode.point)))

    def suits(self, mode: Linearised) -> bool:
        """Return whether the typical member is still well fixed. If not, the population's spread has collapsed."""
        _, log_slopes = self._scores(mode.point[None])
        return bool(np.median(np.diag(mode.information)[self._members] / np.exp(2 * log_slopes[0])) > _WELL_FIXED)

    def _scores(self, points: Array) -> tuple[Array, Array]:
        """Return the points in the posterior's normal coordinates, and the logarithm of each member's slope."""
        step = _STEP * np.isin(np.arange(self.dimension), self._members)
        with np.errstate(all="ignore"):
            below, scores, above = (
                self._pooled.scaled_to_normal(self.priors.normal_to_scaled(points + each)) for each in (-step, 0, step)
            )
            return scores, np.log((above - below)[:, self._members] / (2 * _STEP))


def centred_form(posterior: Posterior, modes: list[Linearised]) -> tuple[Centred, list[Linearised]] | None:
    """Return the posterior with its well-fixed members centred, and its modes there; or None if that would not help."""
    parameters, precisions = posterior.priors.parameters, np.diag(modes[0].information)
    populations = hyperparameters(parameters)
    members = [
        place
        for place, each in enumerate(parameters)
        if each.pooling and each not in populations and precisions[place] > _WELL_FIXED
    ]
    if not members:
        return None
    centred = Centred(posterior, members)
    moved = [centred.mode_near(each) for each in modes]
    return (centred, moved) if all(map(centred.suits, moved)) else None
