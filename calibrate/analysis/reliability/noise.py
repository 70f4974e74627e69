"""Proposals for the noise parameters of the tests' curves, where failure does not depend on them.

Their posterior is strongly curved, so a component that is centred on a design point fits it badly. If no design point
moves a curve's noise, that noise is proposed from a mixture fitted to the posterior's draws instead. The importance
weights still use the exact joint density.
"""

from dataclasses import dataclass

import numpy as np

from reinforced_soil import Array

from ...inference.proposals.factored import Factored
from ...inference.proposals.mixture import Mixture
from ...inference.proposals.mixture_fit import fitted, with_components_at
from .design_points import DesignPoint
from .space import Space

_MAX_POINTS = 4000
_FITTING_ROUNDS, _NEW_COMPONENTS = 3, 4
_WIDE_SHARE, _WIDE_VARIANCE = 0.05, 6.0
_CENTRAL_SHARE = 0.25  # of the draws: a design point among the most probable ones has not moved the noise


@dataclass(frozen=True)
class NoiseProposal:
    """A mixture for each of some groups of a space's coordinates."""

    groups: list[Array]
    mixtures: list[Mixture]

    @classmethod
    def of(cls, space: Space, found: list[DesignPoint]) -> "NoiseProposal":
        """Return the proposal for each curve's noise that keeps its usual values at all the design points."""
        draws, random = space.stored[:: len(space.stored) // _MAX_POINTS + 1], np.random.RandomState(0)
        groups, mixtures = [], []
        for group in space.noise_groups:
            mixture = _mixture_like(draws[:, group], random)
            central = np.quantile(mixture.log_density(draws[:, group]), 1 - _CENTRAL_SHARE)
            if all(mixture.log_density(each.point[None, group])[0] > central for each in found):
                groups.append(group)
                mixtures.append(mixture)
        return cls(groups, mixtures)

    @property
    def coordinates(self) -> Array:
        """The indices of all the coordinates that it proposes."""
        return np.concatenate([[], *self.groups]).astype(int)

    def joined_to(self, mixture: Mixture) -> Factored:
        """Return a proposal that takes these coordinates from here, and all the others from `mixture`."""
        others = np.setdiff1d(np.arange(mixture.means.shape[1]), self.coordinates)
        return Factored((others, *self.groups), (mixture.marginal(others), *self.mixtures))


def _mixture_like(points: Array, random: np.random.RandomState) -> Mixture:
    mixture = standard = Mixture.standard(points.shape[1])
    for _ in range(_FITTING_ROUNDS):
        starts = points[random.choice(len(points), _NEW_COMPONENTS)]
        mixture = fitted(with_components_at(mixture, starts), points, np.ones(len(points)))
    wide = Mixture(standard.weights, standard.means, _WIDE_VARIANCE * standard.scales)
    return Mixture.blend((1 - _WIDE_SHARE, mixture), (_WIDE_SHARE, wide))
