"""The noise parameters of the tests' curves, which are kept out of the search for failure.

They hardly affect a prediction, but their posterior is strongly curved, so that a proposal which is centred on a design
point fits it badly. Each group of them gets its own proposal instead, fitted to the posterior's draws. The importance
weights still use the exact joint density, so any dependence on the other parameters costs efficiency but no accuracy.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reinforced_soil import Array

from ...inference.proposals.factored import is_nearly_independent
from ...inference.proposals.mixture import Mixture
from ...inference.proposals.mixture_fit import fitted, with_components_at

_MAX_POINTS = 4000
_FITTING_ROUNDS, _NEW_COMPONENTS = 3, 4
_PRIOR_SHARE = 0.03


@dataclass(frozen=True)
class NoiseProposal:
    """Independent proposals for groups of noise parameters, in normal coordinates."""

    indices: Array
    """The places of these parameters among the posterior's, group after group."""
    mixtures: list[Mixture]
    usual: Array
    """Their most probable values."""

    @classmethod
    def of(cls, draws: Array, groups: Sequence[Array]) -> "NoiseProposal":
        """Return a proposal for those of the `groups` that are nearly independent of the other parameters."""
        draws, random = draws[:: len(draws) // _MAX_POINTS + 1], np.random.RandomState(0)
        groups = [each for each in groups if _is_separable(draws, each)]
        mixtures = [_mixture_like(draws[:, each], random) for each in groups]
        usual = [
            draws[mixture.log_density(draws[:, each]).argmax(), each]
            for each, mixture in zip(groups, mixtures, strict=True)
        ]
        return cls(np.concatenate([[], *groups]).astype(int), mixtures, np.concatenate([[], *usual]))

    def draw(self, count: int, random: np.random.RandomState) -> tuple[Array, Array]:
        """Return `count` draws as (draws, parameters), and the log density of each, up to a constant."""
        values, log_density = [np.empty((count, 0))], np.zeros(count)
        for mixture in self.mixtures:
            values.append(mixture.draw(count, random))
            log_density += mixture.log_density(values[-1])
        return np.hstack(values), log_density


def _is_separable(draws: Array, group: Array) -> bool:
    covariance = np.atleast_2d(np.cov(draws.T))
    # A run that was stopped early may have too few distinct draws to tell.
    return np.linalg.matrix_rank(covariance) == len(covariance) and is_nearly_independent(covariance, group)


def _mixture_like(points: Array, random: np.random.RandomState) -> Mixture:
    mixture = Mixture(np.ones(1), points.mean(axis=0)[None], np.atleast_2d(np.cov(points.T))[None])
    for _ in range(_FITTING_ROUNDS):
        starts = points[random.choice(len(points), _NEW_COMPONENTS)]
        mixture = fitted(with_components_at(mixture, starts), points, np.ones(len(points)))
    return Mixture.blend((1 - _PRIOR_SHARE, mixture), (_PRIOR_SHARE, Mixture.standard(points.shape[1])))
