"""A mixture of Student-t distributions that approximates the posterior, for independence proposals."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import softmax

from reinforced_soil import Array

from ..fitting.modes import log_mass
from ..fitting.optimiser import Linearised

DEFENSIVE_SHARE = 0.08  # of every proposal: 3 % for the prior, and 5 % for the modes, however many they are
_CACHED_VALUES = 100_000


@dataclass(frozen=True)
class Mixture:
    """A mixture of multivariate Student-t distributions. Arrays have a leading axis of components."""

    weights: Array
    means: Array
    scales: Array

    @classmethod
    def around(cls, modes: list[Linearised]) -> "Mixture":
        """Return the Laplace approximation at the `modes`, with enough weight on each for it to be visited."""
        weights = 0.8 * softmax([log_mass(mode) for mode in modes]) + 0.2 / len(modes)
        return cls(weights, np.array([m.point for m in modes]), np.linalg.inv([m.information for m in modes]))

    @classmethod
    def standard(cls, size: int) -> "Mixture":
        """Return a single component with zero mean and an identity scale matrix, in `size` dimensions."""
        return cls(np.ones(1), np.zeros((1, size)), np.eye(size)[None])

    @classmethod
    def blend(cls, *parts: tuple[float, "Mixture"]) -> "Mixture":
        """Return one mixture with the components of all the `parts`, each given as (weight, mixture)."""
        return cls(
            np.concatenate([share * part.weights for share, part in parts]),
            np.concatenate([part.means for _, part in parts]),
            np.concatenate([part.scales for _, part in parts]),
        )

    def defensive(self, peaks: "Mixture", share: float = DEFENSIVE_SHARE) -> "Mixture":
        """Return a defensive mixture, which gives a `share` of the weight to the prior and to every mode.

        Regions that the warm-up missed can then still be proposed.
        """
        return Mixture.blend((1 - share, self), (share, peaks.with_prior()))

    def with_prior(self) -> "Mixture":
        """Return the mixture with an added component that covers the prior."""
        return Mixture.blend((5 / 8, self), (3 / 8, Mixture.standard(self.means.shape[1])))

    def marginal(self, indices: Array) -> "Mixture":
        """Return the mixture of only these coordinates."""
        return Mixture(self.weights, self.means[:, indices], self.scales[:, indices[:, None], indices])

    def draw(self, count: int, random: np.random.RandomState) -> Array:
        """Return `count` random points, shaped (count, parameters)."""
        which = random.choice(len(self.weights), count, p=self.weights)
        steps = random.standard_normal((count, self.means.shape[1]))
        stretch = np.sqrt(self._degrees / random.chisquare(self._degrees, (count, 1)))
        for component, root in enumerate(self._roots):
            own = np.flatnonzero(which == component)
            steps[own] = steps[own] @ root.T
        return self.means[which] + stretch * steps

    def log_density(self, points: Array) -> Array:
        """Return the log density at each point, up to a constant."""
        parts = self._log_parts(points)
        greatest = parts.max(axis=0)
        return greatest + np.log(np.exp(parts - greatest).sum(axis=0))

    def shares(self, points: Array) -> Array:
        """Return each component's responsibility for each point, shaped (components, points)."""
        return softmax(self._log_parts(points), axis=0)

    @property
    def _degrees(self) -> float:
        """Heavy tails waste more proposals in more dimensions."""
        return 6.0 + self.means.shape[1]

    @cached_property
    def _roots(self) -> Array:
        return np.linalg.cholesky(self.scales)

    @cached_property
    def _whiteners(self) -> tuple[Array, Array]:
        log_heights = np.log(self.weights) - np.log(np.diagonal(self._roots, axis1=1, axis2=2)).sum(axis=1)
        return np.linalg.inv(self._roots), log_heights[:, None]

    def _log_parts(self, points: Array) -> Array:
        whiteners, log_heights = self._whiteners
        distances = np.empty((len(self.weights), len(points)))
        centres = whiteners @ self.means[..., None]
        # One product for all components, on few enough points at a time to stay in the processor's cache.
        stacked, step = whiteners.reshape(self.means.size, -1), max(_CACHED_VALUES // self.means.size, 32)
        for first in range(0, len(points), step):
            white = (stacked @ points[first : first + step].T).reshape(*self.means.shape, -1)
            white -= centres
            distances[:, first : first + step] = np.einsum("kip,kip->kp", white, white)
        return log_heights - (self._degrees + points.shape[1]) / 2 * np.log1p(distances / self._degrees)
