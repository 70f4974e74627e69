"""The priors, as maps from standard normal variables. Sampling then sees no bounds and one scale."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

import numpy as np
from scipy.special import ndtr

from reinforced_soil import Array

from ..common.blocks import blocks
from ..study.priors import ROOT_12, Prior, finite_score, truncated, untruncated
from ..study.types import Draws, Parameter

_SEARCH_SDS = 6.0
_STEP = 1e-5
_NONE: Mapping[str, Array] = {}


class Priors:
    """The joint prior of some parameters. Points are arrays of (draws, parameters), in one of three coordinates.

    *Physical* is in kPa, m and so on. *Scaled* is the variable that each prior's family defines, before any
    truncation. *Normal* is where the prior is a standard normal.

    A pooled parameter's normal coordinate is its score within its population. That is the non-centred form of a
    hierarchical model, which has no funnel where the population's spread is small. The sampler partly centres each
    member, by what its own tests say.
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
        pooled = [index for index, each in enumerate(self.parameters) if each.pooling]
        self._pooled_places = sorted(pooled, key=lambda index: len(self.parameters[index].with_its_population))

    @property
    def search_range(self) -> tuple[Array, Array]:
        """The bounds of a fit without priors, in scaled coordinates."""
        return np.maximum(self.low, -_SEARCH_SDS), np.minimum(self.high, _SEARCH_SDS)

    @np.errstate(all="ignore")  # a search may try a population of no spread, or of an infinite one
    def normal_to_scaled(self, normal: Array, known: Mapping[str, Array] = _NONE) -> Array:
        """Return the scaled points. `known` has draws of any arguments of pooled priors that are not among these."""
        scaled = self._where_bounded(self._normal_to_scaled, normal)
        for index, parameter, prior in self._pooled(scaled, known):
            scaled[..., index] = parameter.prior.to_scaled(prior.from_normal(normal[..., index]))
        return scaled

    def scaled_to_normal(self, scaled: Array) -> Array:
        """Return the inverse of `normal_to_scaled`."""
        normal = self._where_bounded(self._scaled_to_normal, scaled)
        for index, parameter, prior in self._pooled(scaled, _NONE):
            conditional = prior.to_scaled(parameter.prior.from_scaled(scaled[..., index]))
            normal[..., index] = untruncated(conditional, *prior.tails())
        return normal

    def _pooled(self, scaled: Array, known: Mapping[str, Array]) -> Iterator[tuple[int, Parameter, Prior]]:
        """Yield each pooled parameter with its place, and with its prior given the `scaled` values of its arguments.

        Those above it in the hierarchy come first. One whose arguments are not to hand keeps its marginal prior.
        """
        for index in self._pooled_places:
            parameter = self.parameters[index]
            assert parameter.pooling
            values = dict(known)
            for each in (each for each in parameter.pooling.parameters if each.name in self.names):
                values[each.name] = each.prior.from_scaled(scaled[..., self.names.index(each.name)])
            if all(each.name in values for each in parameter.pooling.parameters):
                yield index, parameter, parameter.pooling.given(values)

    def log_density(self, physical: Array) -> Array:
        """Return the normalised log density of points in physical units. It is minus infinity outside the support."""
        with np.errstate(all="ignore"):
            scaled = self.physical_to_scaled(physical)
            priors = [each.prior for each in self.parameters]
            for index, _, conditional in self._pooled(scaled, _NONE):
                priors[index] = conditional
            terms = [_log_density(prior, physical[..., index]) for index, prior in enumerate(priors)]
            total = np.sum(terms, axis=0) + np.zeros(np.shape(physical)[:-1])
        return np.where(np.isfinite(total), total, -np.inf)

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
        flat = np.sign(normal) * (0.5 - ndtr(-np.abs(normal))) * ROOT_12
        return np.where(self._flat, flat, truncated(normal, self._below, self._above))

    def _scaled_to_normal(self, scaled: Array) -> Array:
        flat = finite_score(0.5 + scaled / ROOT_12, 0.5 - scaled / ROOT_12)
        return np.where(self._flat, flat, untruncated(scaled, self._below, self._above))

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

    def at_normal(self, normal: Array, known: Mapping[str, Array] = _NONE) -> Draws:
        """Return the physical draws at points in normal coordinates."""
        return self.at_scaled(self.normal_to_scaled(normal, known))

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
    added = lacking.at_normal(rng.standard_normal((draws.count, len(lacking.names))), draws.values)
    return Draws({**draws.values, **added.values}, draws.count)


def _log_density(prior: Prior, values: Array) -> Array:
    scaled = prior.to_scaled(values)
    slope = (prior.from_scaled(scaled + _STEP) - prior.from_scaled(scaled - _STEP)) / (2 * _STEP)
    if prior.flat:
        of_scaled = np.asarray(-np.log(ROOT_12))
    else:
        of_scaled = -0.5 * (scaled**2 + np.log(2 * np.pi)) - np.log(1 - np.add(*prior.tails()))
    return np.where((values >= prior.low) & (values <= prior.high), of_scaled - np.log(slope), -np.inf)
