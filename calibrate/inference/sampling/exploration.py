"""Adaptive importance sampling, which follows a ridge to its ends when the walkers have not.

Each round draws from the proposal and puts new components where the weights are largest (Raftery and Bao 2010,
"Estimating and projecting trends in HIV/AIDS generalized epidemics using incremental mixture importance sampling").
The draws of all rounds are weighed together (Cornuet and others 2012, "Adaptive multiple importance sampling").
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import softmax

from reinforced_soil import Array

from ..proposals.factored import Factored, Proposal

LogDensity = Callable[[Array], Array]
_HEAVY = 8  # times the mean weight
_LITTLE_MASS = 0.01
_GOOD_ROUNDS = 4
_MILD_MASS = 0.08
_MILD_ROUNDS = 3
_MANY_PARAMETERS = 10
_MAX_ROUNDS = 24
_STILL_GROWING = 1.04
_STILL_GROWING_WITH_A_MAP = 1.09  # the map reaches ahead of the draws, so a slow creep hides no far end
_MAX_POOLED_VALUES = 4_000_000


@dataclass(frozen=True)
class Pool:
    """Equally many draws from each of several proposals."""

    proposals: tuple[Proposal, ...]
    points: Array
    log_densities: Array
    log_proposed: Array
    """The sum of all the proposals' densities."""

    @classmethod
    def empty(cls, size: int) -> "Pool":
        return cls((), np.empty((0, size)), np.empty(0), np.empty(0))

    def extended(self, proposal: Proposal, points: Array, log_densities: Array) -> "Pool":
        proposals = (*self.proposals, proposal)
        at_old = np.logaddexp(self.log_proposed, proposal.log_density(self.points))
        at_new = np.logaddexp.reduce([each.log_density(points) for each in proposals], axis=0)
        return Pool(
            proposals,
            np.vstack([self.points, points]),
            np.append(self.log_densities, log_densities),
            np.append(at_old, at_new),
        )

    def resampled(self, count: int, random: np.random.RandomState) -> Array:
        """Indices of draws from the posterior, by systematic resampling with truncated weights."""
        weights = softmax(self.log_densities - self.log_proposed)
        # Ionides 2008, "Truncated importance sampling": one lucky draw must not take everything.
        ladder = np.cumsum(np.minimum(weights, len(weights) ** -0.5))
        return np.searchsorted(ladder, (np.arange(count) + random.rand()) / count * ladder[-1])


def heavy_weights(log_weights: Array) -> Array:
    """Each draw's share of the posterior where the proposal was much too thin, and zero elsewhere."""
    if not np.isfinite(log_weights).any():
        return np.zeros(len(log_weights))  # no draw was possible, so the weights tell nothing
    weights = softmax(log_weights)
    return np.where(weights > _HEAVY / len(weights), weights, 0)


def explore(
    log_density: LogDensity, mixture: Factored, peaks: Factored, random: np.random.RandomState, *, thorough: bool
) -> tuple[Factored, Pool]:
    """Better `components`, and the draws that they were fitted to.

    It goes on until several rounds in a row find little new in any tail. Unless `thorough`, it ends early if the
    first rounds find the proposal only a little too thin. With many parameters no mixture fits closely, so it also
    ends once no interval is growing, and leaves the rest to the check on unvisited mass.
    """
    size = mixture.size
    count = min(1500 + 200 * mixture.largest_size, 12_000)
    # With few parameters a mixture can fit more closely, and rounds are cheap.
    allowance = min(size / _MANY_PARAMETERS, 1)
    pool, heavy_masses, in_tails, widths = Pool.empty(size), [], [], []
    for _ in range(np.clip(_MAX_POOLED_VALUES // (count * size), _MILD_ROUNDS, _MAX_ROUNDS)):
        proposal = mixture.widened().defensive(peaks)
        points = proposal.draw(count, random)
        log_densities = log_density(points)
        pool = pool.extended(proposal, points, log_densities)
        resampled = pool.resampled(count, random)
        heavy = heavy_weights(log_densities - proposal.log_density(points))
        low, high = np.quantile(pool.points[resampled], [0.05, 0.95], axis=0)
        heavy_masses.append(heavy.sum())
        in_tails.append(np.max([heavy @ (points < low), heavy @ (points > high)]))
        if len(in_tails) >= _GOOD_ROUNDS and max(in_tails[-_GOOD_ROUNDS:]) < allowance * _LITTLE_MASS:
            break
        widths.append(high - low)
        growth = _STILL_GROWING_WITH_A_MAP if mixture.transport_map else _STILL_GROWING
        if size > _MANY_PARAMETERS and _have_stopped_growing(widths, growth):
            break
        chosen, repeats = np.unique(resampled, return_counts=True)
        neglect = pool.log_densities[chosen] - proposal.log_density(pool.points[chosen])
        worst_first = np.argsort(-neglect - random.gumbel(size=len(chosen)))
        mixture = mixture.with_components_at(pool.points[chosen[worst_first]]).fitted(pool.points[chosen], repeats)
        is_mild = len(heavy_masses) == _MILD_ROUNDS and max(heavy_masses) < allowance * _MILD_MASS
        if is_mild and not thorough:
            break
    return mixture, pool


def _have_stopped_growing(widths: list[Array], growth: float) -> bool:
    """Of each parameter's 90 % interval, round by round. The first round's are too rough to count."""
    if len(widths) < _GOOD_ROUNDS + 2:
        return False
    return bool((widths[-1] < growth * np.min(widths[-_GOOD_ROUNDS - 1 : -1], axis=0)).all())
