"""The priors, as maps from standard normal variables. Sampling then sees no bounds and one scale."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np
from scipy.special import ndtr, ndtri

from reinforced_soil import Array

from ..common.blocks import blocks
from ..study.priors import ROOT_12
from ..study.types import Draws, Parameter

_SEARCH_SDS = 6.0
_STEP = 1e-5


class Priors:
    """The joint prior of some parameters. Points are arrays of (draws, parameters), in one of three coordinates.

    *Physical* is in kPa, m and so on. *Scaled* is the variable that each prior's family defines, before any
    truncation. *Normal* is where the prior is a standard normal.
    """

    def __init__(self, parameters: Sequence[Parameter]) -> None:
        self.parameters = tuple(parameters)
        self.names = [each.name for each in parameters]
        self.flat = np.array([each.prior.flat for each in parameters], dtype=bool)
        self.low, self.high = np.array([each.prior.scaled_range for each in parameters]).reshape(-1, 2).T
        self._bounded = np.flatnonzero(np.isfinite(self.low) | np.isfinite(self.high))
        # These arrays cover only the bounded priors.
        self._below, self._above = ndtr(self.low[self._bounded]), ndtr(-self.high[self._bounded])
        self._flat = self.flat[self._bounded]

    @property
    def search_range(self) -> tuple[Array, Array]:
        """The bounds of a fit without priors, in scaled coordinates."""
        return np.maximum(self.low, -_SEARCH_SDS), np.minimum(self.high, _SEARCH_SDS)

    def normal_to_scaled(self, normal: Array) -> Array:
        return self._where_bounded(self._normal_to_scaled, normal)

    def scaled_to_normal(self, scaled: Array) -> Array:
        return self._where_bounded(self._scaled_to_normal, scaled)

    def _where_bounded(self, function: Callable[[Array], Array], points: Array) -> Array:
        """Apply `function` to the bounded parameters. For the others, scaled and normal coordinates are the same.

        Blocks keep the working arrays smaller than the points.
        """
        mapped = np.array(points, dtype=float)
        rows = np.atleast_2d(mapped)
        for some in blocks(len(rows), len(self._bounded)):
            rows[some, self._bounded] = function(rows[some, self._bounded])
        return mapped

    def _normal_to_scaled(self, normal: Array) -> Array:
        # Work from the nearer tail, where the cumulative probability does not round to 1.
        upper = normal > 0
        tail = ndtr(-np.abs(normal))
        cut = ndtri(np.where(upper, self._above, self._below) + (1 - self._below - self._above) * tail)
        return np.where(upper, -1, 1) * np.where(self._flat, (tail - 0.5) * ROOT_12, cut)

    def _scaled_to_normal(self, scaled: Array) -> Array:
        mass = 1 - self._below - self._above
        below = np.where(self._flat, 0.5 + scaled / ROOT_12, (ndtr(scaled) - self._below) / mass)
        above = np.where(self._flat, 0.5 - scaled / ROOT_12, (ndtr(-scaled) - self._above) / mass)
        return np.where(below < above, 1, -1) * ndtri(np.maximum(np.minimum(below, above), 1e-300))

    def scaled_to_physical(self, scaled: Array) -> Array:
        physical = np.empty(np.shape(scaled))
        for index, each in enumerate(self.parameters):
            physical[..., index] = each.prior.from_scaled(scaled[..., index])
        return physical

    def physical_to_scaled(self, physical: Array) -> Array:
        scaled = np.empty(np.shape(physical))
        for index, each in enumerate(self.parameters):
            scaled[..., index] = each.prior.to_scaled(physical[..., index])
        return scaled

    def physical_step(self, scaled: Array) -> Array:
        """Return d(physical)/d(scaled)."""
        return (self.scaled_to_physical(scaled + _STEP) - self.scaled_to_physical(scaled - _STEP)) / (2 * _STEP)

    def at_scaled(self, scaled: Array) -> Draws:
        """Return the physical draws at points in scaled coordinates."""
        return Draws(dict(zip(self.names, self.scaled_to_physical(scaled).T, strict=True)), len(scaled))

    def at_normal(self, normal: Array) -> Draws:
        """Return the physical draws at points in normal coordinates."""
        return self.at_scaled(self.normal_to_scaled(normal))

    def scaled(self, draws: Draws) -> Array:
        """Return the draws as points in scaled coordinates."""
        return self.physical_to_scaled(np.array([draws.values[name] for name in self.names]).reshape(-1, draws.count).T)

    def normal(self, draws: Draws) -> Array:
        """Return the draws as points in normal coordinates."""
        return self.scaled_to_normal(self.scaled(draws))

    def draw(self, count: int, rng: np.random.Generator) -> Draws:
        """Return `count` independent draws from the priors."""
        return self.at_normal(rng.standard_normal((count, len(self.names))))


def with_prior_draws(draws: Draws, parameters: Iterable[Parameter], rng: np.random.Generator) -> Draws:
    """Return `draws`, with any of `parameters` that it lacks drawn from its prior."""
    lacking = Priors([each for each in parameters if each.name not in draws.values])
    return Draws({**draws.values, **lacking.draw(draws.count, rng).values}, draws.count)
