"""A proposal that is a product of mixtures, one for each group of parameters.

The noise of a long curve has a bent posterior of its own, nearly independent of all else. One mixture over several such
bends needs a piece for every combination of their pieces, and a product does not.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from reinforced_soil import Array

from ..fitting.modes import has_one_main_peak
from ..fitting.optimiser import Linearised
from . import components as pieces
from .mixture import GUARD_SHARE, Mixture
from .transport_map import Straightening

_MOST_CORRELATION = 0.7  # canonical, between a group and the rest
_MOST_PIECES = 48
_NEW_PIECES = 4


@dataclass(frozen=True)
class Factored:
    groups: tuple[Array, ...]
    """The indices of each factor's parameters."""
    factors: tuple[Mixture, ...]
    straightening: Straightening | None = None
    """The coordinates that the factors are in."""

    @classmethod
    def around(cls, modes: list[Linearised], separable: Sequence[Array] = ()) -> "Factored":
        """Laplace's approximation. Each `separable` group has a factor, unless the peaks tie it to the rest."""
        whole = Mixture.around(modes)
        apart = [each for each in separable if has_one_main_peak(modes) and _is_loose(whole.scales[0], each)]
        rest = np.setdiff1d(np.arange(whole.means.shape[1]), np.concatenate([[], *apart]))
        groups = tuple(each for each in (rest, *apart) if each.size)
        factors = [Mixture(whole.weights, whole.means[:, own], whole.scales[:, own[:, None], own]) for own in groups]
        return cls(groups, tuple(factors))

    @property
    def size(self) -> int:
        return sum(map(len, self.groups))

    @property
    def largest_size(self) -> int:
        return max(map(len, self.groups))

    def draw(self, count: int, random: np.random.RandomState) -> Array:
        points = np.empty((count, self.size))
        for group, factor in self._pairs:
            points[:, group] = factor.draw(count, random)
        return self.straightening.bent(points) if self.straightening else points

    def log_density(self, points: Array) -> Array:
        """Up to a constant, which depends only on the groups."""
        points, total = self._straight(points)
        for group, factor in self._pairs:
            total = total + factor.log_density(points[:, group])
        return total

    def guarded(self, peaks: "Factored") -> "Proposal":
        """With a little of the prior and of every peak."""
        if self.straightening:
            guard = peaks._with([each.with_prior() for each in peaks.factors])
            return Blend(((1 - GUARD_SHARE, self), (GUARD_SHARE, guard)))
        pairs = zip(self.factors, peaks.factors, strict=True)
        return self._with([own.guarded(theirs, GUARD_SHARE / len(self.factors)) for own, theirs in pairs])

    def reaching_further(self) -> "Factored":
        """With a wider copy of each piece. In many dimensions a little widening goes a long way."""
        wider = self.scaled(1 + 12 / self.size)
        pairs = zip(self.factors, wider.factors, strict=True)
        return self._with([Mixture.blend((0.6, own), (0.4, wide)) for own, wide in pairs])

    def straightened(self, points: Array) -> "Factored":
        """With its first group straightened along these points, the loosest parameter first, and so in one piece."""
        distinct, repeats = np.unique(points, axis=0, return_counts=True)
        own = self.groups[0]
        straightening = Straightening.fitted(distinct, repeats, own[np.argsort(-points[:, own].std(axis=0))])
        return Factored(self.groups, (Mixture.standard(len(own)), *self.factors[1:]), straightening)

    def scaled(self, variance_factor: float) -> "Factored":
        return self._with([replace(each, scales=variance_factor * each.scales) for each in self.factors])

    def refitted(self, points: Array, random: np.random.RandomState) -> "Factored":
        points, _ = self._straight(points)
        return self._with([factor.refitted(points[:, group], random) for group, factor in self._pairs])

    def with_pieces_at(self, neglected: Array) -> "Factored":
        """At the first few of these points, in each factor that has room."""
        neglected, _ = self._straight(neglected[:_NEW_PIECES])
        grown = [
            pieces.with_pieces_at(factor, neglected[:, group]) if len(factor.weights) < _MOST_PIECES else factor
            for group, factor in self._pairs
        ]
        return self._with(grown)

    def fitted(self, points: Array, weights: Array) -> "Factored":
        """The straightening too, if it has one."""
        new = self
        if self.straightening:
            new = replace(self, straightening=Straightening.fitted(points, weights, self.straightening.order))
        points, _ = new._straight(points)
        return new._with([pieces.fitted(factor, points[:, group], weights) for group, factor in self._pairs])

    def _straight(self, points: Array) -> tuple[Array, Array]:
        return self.straightening.straight(points) if self.straightening else (points, np.zeros(()))

    @property
    def _pairs(self) -> list[tuple[Array, Mixture]]:
        return list(zip(self.groups, self.factors, strict=True))

    def _with(self, factors: list[Mixture]) -> "Factored":
        return replace(self, factors=tuple(factors))


@dataclass(frozen=True)
class Blend:
    """Proposals with the same groups, each with its share."""

    parts: tuple[tuple[float, "Proposal"], ...]

    @property
    def size(self) -> int:
        return self.parts[0][1].size

    def draw(self, count: int, random: np.random.RandomState) -> Array:
        which = random.choice(len(self.parts), count, p=[share for share, _ in self.parts])
        points = np.empty((count, self.size))
        for index, (_, part) in enumerate(self.parts):
            points[which == index] = part.draw(int(np.sum(which == index)), random)
        return points

    def log_density(self, points: Array) -> Array:
        return np.logaddexp.reduce([np.log(share) + part.log_density(points) for share, part in self.parts], axis=0)


Proposal = Factored | Blend


def _is_loose(covariance: Array, group: Array) -> bool:
    """Whether knowing all the other parameters would leave the group nearly as uncertain in every direction."""
    own = np.ix_(group, group)
    narrowing = np.linalg.eigvals(covariance[own] @ np.linalg.inv(covariance)[own]).real.max()
    return bool(1 - 1 / narrowing < _MOST_CORRELATION**2)
