"""A proposal that is a product of mixtures, one for each group of parameters.

The noise of a long curve has a bent posterior of its own, nearly independent of all else. One mixture over several such
bends needs a component for every combination of their components, and a product does not.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import softmax

from reinforced_soil import Array

from ..fitting.modes import log_mass
from ..fitting.optimiser import Linearised
from . import mixture_fit
from .mixture import DEFENSIVE_SHARE, Mixture
from .transport_map import TransportMap

_MAX_CORRELATION = 0.7  # canonical, between a group and the rest
_MAX_COMPONENTS = 48
_NEW_COMPONENTS = 4


@dataclass(frozen=True)
class Factored:
    """A product of independent mixtures, one for each group of parameters, with an optional transport map."""

    groups: tuple[Array, ...]
    """The indices of each factor's parameters."""
    factors: tuple[Mixture, ...]
    transport_map: TransportMap | None = None
    """The map to the coordinates in which the factors are defined."""

    @classmethod
    def around(cls, modes: list[Linearised], separable: Sequence[Array] = ()) -> "Factored":
        """Return the Laplace approximation at the `modes`.

        Each `separable` group gets its own factor, unless it is strongly correlated with the other parameters, within
        a mode or between modes.
        """
        whole = Mixture.around(modes)
        masses = softmax([log_mass(each) for each in modes])
        offsets = whole.means - masses @ whole.means
        covariance = np.tensordot(masses, whole.scales, 1) + offsets.T * masses @ offsets
        apart = [each for each in separable if _is_nearly_independent(covariance, each)]
        rest = np.setdiff1d(np.arange(whole.means.shape[1]), np.concatenate([[], *apart]))
        groups = tuple(each for each in (rest, *apart) if each.size)
        return cls(groups, tuple(map(whole.marginal, groups)))

    @property
    def size(self) -> int:
        """The number of parameters."""
        return sum(map(len, self.groups))

    @property
    def largest_size(self) -> int:
        """The number of parameters in the largest group."""
        return max(map(len, self.groups))

    def draw(self, count: int, random: np.random.RandomState) -> Array:
        """Return `count` random points, shaped (count, parameters)."""
        points = np.empty((count, self.size))
        for group, factor in self._pairs:
            points[:, group] = factor.draw(count, random)
        return self.transport_map.inverse(points) if self.transport_map else points

    def log_density(self, points: Array) -> Array:
        """Return the log density at each point, up to a constant that depends only on the groups."""
        points, total = self._mapped(points)
        for group, factor in self._pairs:
            total = total + factor.log_density(points[:, group])
        return total

    def defensive(self, peaks: "Factored") -> "Proposal":
        """Return a defensive mixture, which gives a small weight to the prior and to every mode."""
        if self.transport_map:
            defensive_part = peaks._with([each.with_prior() for each in peaks.factors])
            return Blend(((1 - DEFENSIVE_SHARE, self), (DEFENSIVE_SHARE, defensive_part)))
        pairs = zip(self.factors, peaks.factors, strict=True)
        return self._with([own.defensive(theirs, DEFENSIVE_SHARE / len(self.factors)) for own, theirs in pairs])

    def widened(self) -> "Factored":
        """Return the proposal with a wider copy of each component. In many dimensions less widening is needed."""
        wider = self.scaled(1 + 12 / self.size)
        pairs = zip(self.factors, wider.factors, strict=True)
        return self._with([Mixture.blend((0.6, own), (0.4, wide)) for own, wide in pairs])

    def with_transport_map(self, points: Array) -> "Factored":
        """Return it with a map of its first group, fitted to these points. That group then needs one component."""
        distinct, repeats = np.unique(points, axis=0, return_counts=True)
        own = self.groups[0]
        transport_map = TransportMap.fitted(distinct, repeats, own[np.argsort(-points[:, own].std(axis=0))])
        return Factored(self.groups, (Mixture.standard(len(own)), *self.factors[1:]), transport_map)

    def scaled(self, variance_factor: float) -> "Factored":
        """Return the proposal with every scale matrix multiplied by `variance_factor`."""
        return self._with([replace(each, scales=variance_factor * each.scales) for each in self.factors])

    def refitted(self, points: Array, random: np.random.RandomState) -> "Factored":
        """Return the proposal with each factor refitted to unweighted `points`, and given a few small components."""
        points, _ = self._mapped(points)
        return self._with([mixture_fit.refitted(factor, points[:, group], random) for group, factor in self._pairs])

    def with_components_at(self, neglected: Array) -> "Factored":
        """Return the proposal with new components at the first few points, in each factor that has room."""
        neglected, _ = self._mapped(neglected[:_NEW_COMPONENTS])
        grown = [
            mixture_fit.with_components_at(factor, neglected[:, group])
            if len(factor.weights) < _MAX_COMPONENTS
            else factor
            for group, factor in self._pairs
        ]
        return self._with(grown)

    def fitted(self, points: Array, weights: Array) -> "Factored":
        """Return the proposal fitted to weighted points. Its transport map, if any, is refitted too."""
        new = self
        if self.transport_map:
            new = replace(self, transport_map=TransportMap.fitted(points, weights, self.transport_map.order))
        points, _ = new._mapped(points)
        return new._with([mixture_fit.fitted(factor, points[:, group], weights) for group, factor in self._pairs])

    def _mapped(self, points: Array) -> tuple[Array, Array]:
        return self.transport_map.forward(points) if self.transport_map else (points, np.zeros(()))

    @property
    def _pairs(self) -> list[tuple[Array, Mixture]]:
        return list(zip(self.groups, self.factors, strict=True))

    def _with(self, factors: list[Mixture]) -> "Factored":
        return replace(self, factors=tuple(factors))


@dataclass(frozen=True)
class Blend:
    """A weighted mixture of proposals that have the same groups."""

    parts: tuple[tuple[float, "Proposal"], ...]

    @property
    def size(self) -> int:
        return self.parts[0][1].size

    def draw(self, count: int, random: np.random.RandomState) -> Array:
        """Return `count` random points, shaped (count, parameters)."""
        which = random.choice(len(self.parts), count, p=[share for share, _ in self.parts])
        points = np.empty((count, self.size))
        for index, (_, part) in enumerate(self.parts):
            points[which == index] = part.draw(int(np.sum(which == index)), random)
        return points

    def log_density(self, points: Array) -> Array:
        """Return the log density at each point, up to a constant."""
        return np.logaddexp.reduce([np.log(share) + part.log_density(points) for share, part in self.parts], axis=0)


Proposal = Factored | Blend


def _is_nearly_independent(covariance: Array, group: Array) -> bool:
    """Return whether knowing all the other parameters would leave the group nearly as uncertain in every direction."""
    own = np.ix_(group, group)
    narrowing = np.linalg.eigvals(covariance[own] @ np.linalg.inv(covariance)[own]).real.max()
    return bool(1 - 1 / narrowing < _MAX_CORRELATION**2)
