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
# An importance weight is heavy where the proposal is much thinner than the posterior.
_HEAVY = 8  # times the mean weight
# Exploration ends once heavy weights hold less than this mass in every parameter's tails, for this many rounds running.
_LITTLE_MASS = 0.01
_GOOD_ROUNDS = 4
# Unless it is thorough, it also ends if heavy weights hold less than this mass in each of this many first rounds.
_MILD_MASS = 0.08
_MILD_ROUNDS = 3
# With fewer parameters than this, both masses shrink in proportion. With more, exploration also ends once no 90 %
# interval has grown by the factor `_STILL_GROWING` in `_GOOD_ROUNDS` rounds.
_MANY_PARAMETERS = 10
_MAX_ROUNDS = 24
_STILL_GROWING = 1.04
_STILL_GROWING_WITH_A_MAP = 1.09  # the map extrapolates beyond the draws, so slow growth hides no long tail
_MAX_POOLED_VALUES = 4_000_000


@dataclass(frozen=True)
class Pool:
    """Pooled importance draws, with the same number from each of several proposals."""

    proposals: tuple[Proposal, ...]
    points: Array
    log_densities: Array
    log_proposed: Array
    """The logarithm of the sum of all the proposals' densities, at each point."""

    @classmethod
    def empty(cls, size: int) -> "Pool":
        """Return a pool with no draws, for `size` parameters."""
        return cls((), np.empty((0, size)), np.empty(0), np.empty(0))

    def extended(self, proposal: Proposal, points: Array, log_densities: Array) -> "Pool":
        """Return the pool with another proposal's draws added, and the proposal densities updated."""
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
        """Return indices of draws from the posterior, by systematic resampling with truncated weights."""
        weights = softmax(self.log_densities - self.log_proposed)
        # Ionides 2008, "Truncated importance sampling": a single large weight must not dominate.
        cumulative = np.cumsum(np.minimum(weights, len(weights) ** -0.5))
        return np.searchsorted(cumulative, (np.arange(count) + random.rand()) / count * cumulative[-1])


def heavy_weights(log_weights: Array) -> Array:
    """Return the normalised importance weights that are far above the mean, and zero for the other draws."""
    if not np.isfinite(log_weights).any():
        return np.zeros(len(log_weights))  # no draw was possible, so the weights tell nothing
    weights = softmax(log_weights)
    return np.where(weights > _HEAVY / len(weights), weights, 0)


def explore(
    log_density: LogDensity, mixture: Factored, peaks: Factored, random: np.random.RandomState, *, thorough: bool
) -> tuple[Factored, Pool]:
    """Return an improved proposal, and the pool of draws that it was fitted to.

    It continues until several rounds in a row find little new mass in any tail. Unless `thorough`, it stops early if
    the first rounds find few large weights. With many parameters no mixture fits closely, so it also stops once no
    interval is growing, and leaves the rest to the check on unvisited mass.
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
        log_weights_now = pool.log_densities[chosen] - proposal.log_density(pool.points[chosen])
        worst_first = np.argsort(-log_weights_now - random.gumbel(size=len(chosen)))
        mixture = mixture.with_components_at(pool.points[chosen[worst_first]]).fitted(pool.points[chosen], repeats)
        is_mild = len(heavy_masses) == _MILD_ROUNDS and max(heavy_masses) < allowance * _MILD_MASS
        if is_mild and not thorough:
            break
    return mixture, pool


def _have_stopped_growing(widths: list[Array], growth: float) -> bool:
    """Return whether every parameter's 90 % interval has stopped growing. The first round is too noisy to count."""
    if len(widths) < _GOOD_ROUNDS + 2:
        return False
    return bool((widths[-1] < growth * np.min(widths[-_GOOD_ROUNDS - 1 : -1], axis=0)).all())
