"""Adaptive importance sampling, which follows a ridge to its ends when the walkers have not.

Each round draws from the proposal and puts new pieces where the weights are largest (Raftery and Bao 2010,
"Estimating and projecting trends in HIV/AIDS generalized epidemics using incremental mixture importance sampling").
The draws of all rounds are weighed together (Cornuet and others 2012, "Adaptive multiple importance sampling").
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import softmax

from reinforced_soil import Array

from .pieces import fitted, with_pieces_at
from .proposal import Mixture

LogDensity = Callable[[Array], Array]
_MOST_ROUNDS = 10
_NEW_PIECES = 4
_MOST_PIECES = 48
_HEAVY = 8  # times the mean weight
_LITTLE_MASS = 0.003
_GOOD_ROUNDS = 2


@dataclass(frozen=True)
class Pool:
    """Equally many draws from each of several proposals."""

    proposals: tuple[Mixture, ...]
    points: Array
    log_densities: Array
    log_proposed: Array
    """The sum of all the proposals' densities."""

    @classmethod
    def empty(cls, size: int) -> "Pool":
        return cls((), np.empty((0, size)), np.empty(0), np.empty(0))

    def extended(self, proposal: Mixture, points: Array, log_densities: Array) -> "Pool":
        proposals = (*self.proposals, proposal)
        at_old = np.logaddexp(self.log_proposed, proposal.log_density(self.points))
        at_new = np.logaddexp.reduce([each.log_density(points) for each in proposals], axis=0)
        return Pool(
            proposals,
            np.vstack([self.points, points]),
            np.append(self.log_densities, log_densities),
            np.append(at_old, at_new),
        )

    def resampled(self, count: int, random: np.random.RandomState, power: float = 1.0) -> Array:
        """Indices of draws from the posterior to this `power`, by systematic resampling with truncated weights."""
        weights = softmax(power * self.log_densities - self.log_proposed)
        # Ionides 2008, "Truncated importance sampling": one lucky draw must not take everything.
        ladder = np.cumsum(np.minimum(weights, len(weights) ** -0.5))
        return np.searchsorted(ladder, (np.arange(count) + random.rand()) / count * ladder[-1])


def explore(
    log_density: LogDensity, pieces: Mixture, completed: Callable[[Mixture], Mixture], random: np.random.RandomState
) -> tuple[Mixture, Pool]:
    """Better `pieces`, and the draws that they were fitted to. `completed` makes a whole proposal of some pieces."""
    size = pieces.means.shape[1]
    count = min(1500 + 250 * size, 12_000)
    # A flattened posterior reaches further along a ridge. In many dimensions a little flattening goes a long way.
    power = 1.0
    pool, good_rounds = Pool.empty(size), 0
    for _ in range(_MOST_ROUNDS):
        proposal = completed(Mixture.blend((0.6, pieces), (0.4, Mixture(pieces.weights, pieces.means, pieces.scales * (1 + 12 / size)))))
        points = proposal.draw(count, random)
        log_densities = log_density(points)
        pool = pool.extended(proposal, points, log_densities)
        log_weights = log_densities - proposal.log_density(points)
        weights = softmax(log_weights)
        good_rounds = good_rounds + 1 if weights[weights > _HEAVY / count].sum() < _LITTLE_MASS else 0
        if good_rounds == _GOOD_ROUNDS:
            break
        chosen, repeats = np.unique(pool.resampled(count, random, power), return_counts=True)
        if len(pieces.weights) < _MOST_PIECES:
            neglect = pool.log_densities[chosen] - proposal.log_density(pool.points[chosen])
            worst = np.argsort(-neglect - random.gumbel(size=len(chosen)))[:_NEW_PIECES]
            pieces = with_pieces_at(pieces, pool.points[chosen[worst]])
        pieces = fitted(pieces, pool.points[chosen], repeats)
    return pieces, pool
