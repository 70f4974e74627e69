"""How much of the posterior the walkers have missed, which their own draws can never show.

The independence proposals are importance draws too. A point's weight is its posterior density over its proposal
density. Where that is w times the mean, walkers take about w steps to arrive in their right numbers (Liu 1996,
"Metropolized independent sampling with comparisons to rejection sampling and importance sampling").
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy.special import logsumexp

from reinforced_soil import Array

_LEVELS = (0.05, 0.5, 0.95)
_VISITS = 10  # to a region in a run, for it to count as well visited
_MAX_SAMPLING_ERROR = 0.015


@dataclass(frozen=True)
class Weighted:
    """Points, with the logarithms of their importance weights."""

    points: Array
    log_weights: Array

    @classmethod
    def joined(cls, parts: Iterable["Weighted"]) -> "Weighted":
        """Return the points and weights of all the `parts`, concatenated."""
        points, log_weights = zip(*((part.points, part.log_weights) for part in parts), strict=True)
        return cls(np.concatenate(points), np.concatenate(log_weights))


def unvisited_mass(proposed: Weighted, visited: Weighted, steps: int) -> Array:
    """Return, for each parameter, the mass that the walkers put on the wrong side of a quantile, less sampling error.

    In regions that walkers are slow to reach in `steps` steps, the mass estimated from fresh draws is compared with the
    fraction of their time that the walkers spent there. The median is less precise than the ends of a 90 % interval, so
    its figure is scaled down to match theirs.
    """
    log_total = logsumexp(proposed.log_weights)
    if not np.isfinite(log_total):
        return np.zeros(visited.points.shape[1])  # no proposal was possible, so the weights tell nothing
    slow = log_total - np.log(len(proposed.points)) + np.log(max(steps / _VISITS, 2))
    fresh, seen = proposed.log_weights > slow, visited.log_weights > slow
    masses = np.exp(proposed.log_weights[fresh] - log_total)
    # The largest sampling error grows with the number of parameters.
    multiplicity = np.sqrt(max(np.log2(visited.points.shape[1]), 1))
    moved = []
    for level, quantiles in zip(_LEVELS, np.quantile(visited.points, _LEVELS, axis=0), strict=True):
        # Mass that is missed in the right proportion on both sides of a quantile does not move it.
        fresh_pull = (proposed.points[fresh] < quantiles) - level
        seen_pull = (visited.points[seen] < quantiles) - level
        shift = masses @ fresh_pull - seen_pull.sum(axis=0) / len(visited.points)
        # The error is capped: one very large weight would count as pure error, although it proves a missed region.
        sampling_error = np.minimum(multiplicity * np.sqrt(masses**2 @ fresh_pull**2), _MAX_SAMPLING_ERROR)
        moved.append(np.maximum(np.abs(shift) - sampling_error, 0) * np.sqrt(0.05 * 0.95 / (level * (1 - level))))
    return np.max(moved, axis=0)
