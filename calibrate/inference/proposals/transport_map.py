"""A change of coordinates that straightens a posterior's bends and evens out its funnels.

Each parameter is standardised by its conditional mean and standard deviation, given those before it. The mean is a
polynomial and the standard deviation an exponential, so curvature is extrapolated into the tails, which no mixture
does. It is a triangular transport map (Parno and Marzouk 2018, "Transport map accelerated Markov chain Monte
Carlo").
"""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from reinforced_soil import Array

Term = tuple[int, ...]
"""A product of coordinates, by their indices. The empty one is a constant."""

_REACH = 6.0  # standard deviations, beyond which the map bends no further
_MIN_CHI_SQUARED = 12.0  # the chi-squared that a term must gain; each parameter tries dozens
_MAX_TERMS = 6
_PAIRED_PARENTS = 4
_SCORING_STEPS = 4
_MIN_SPREAD = 1e-9


@dataclass(frozen=True)
class _Conditional:
    """The conditional mean and log standard deviation of one coordinate, given those before it."""

    slopes: Array
    bends: list[Term]
    bend_weights: Array
    spreads: list[Term]
    spread_weights: Array

    def mean_and_log_spread(self, standard: Array) -> tuple[Array, Array]:
        mean = standard[:, : len(self.slopes)] @ self.slopes + _columns(standard, self.bends) @ self.bend_weights
        return mean, _columns(standard, self.spreads) @ self.spread_weights


@dataclass(frozen=True)
class TransportMap:
    """A triangular map that takes the posterior to approximately independent standard normal coordinates."""

    order: Array
    """The indices of the parameters that it changes, in turn. It leaves any others as they are."""
    centre: Array
    sd: Array
    conditionals: list[_Conditional]

    @classmethod
    def fitted(cls, points: Array, weights: Array, order: Array) -> "TransportMap":
        """Return the map fitted to weighted points, conditioning the parameters in the given `order`."""
        weights = weights / weights.sum()
        centre = weights @ points[:, order]
        sd = np.sqrt(weights @ (points[:, order] - centre) ** 2) + _MIN_SPREAD
        standard = np.asfortranarray((points[:, order] - centre) / sd)
        return cls(order, centre, sd, [_conditional(standard, index, weights) for index in range(len(order))])

    def forward(self, points: Array) -> tuple[Array, Array]:
        """Return the points in the new coordinates, and the logarithm of the Jacobian of that change."""
        standard = np.asfortranarray((points[:, self.order] - self.centre) / self.sd)
        mapped, log_jacobian = points.copy(), np.full(len(points), -np.log(self.sd).sum())
        for index, each in enumerate(self.conditionals):
            mean, log_spread = each.mean_and_log_spread(standard)
            mapped[:, self.order[index]] = (standard[:, index] - mean) * np.exp(-log_spread)
            log_jacobian -= log_spread
        return mapped, log_jacobian

    def inverse(self, mapped: Array) -> Array:
        """Return the points in the original coordinates. This is the inverse of `forward`."""
        standard = np.zeros((len(mapped), len(self.order)), order="F")
        for index, each in enumerate(self.conditionals):
            mean, log_spread = each.mean_and_log_spread(standard)
            standard[:, index] = mean + mapped[:, self.order[index]] * np.exp(log_spread)
        points = mapped.copy()
        points[:, self.order] = self.centre + self.sd * standard
        return points


def _conditional(standard: Array, index: int, weights: Array) -> _Conditional:
    """Fit one coordinate's conditional by weighted least squares, keeping only the significant terms."""
    earlier, own, count = standard[:, :index], standard[:, index], 1 / (weights @ weights)
    root = np.sqrt(weights)[:, None]
    linear = np.column_stack([earlier, np.ones(len(own))]) * root
    slopes = np.linalg.lstsq(linear, own * root[:, 0])[0][:index]
    parents = np.argsort(-np.abs(slopes))[:_PAIRED_PARENTS].tolist()
    powers: list[Term] = [(each,) * power for each in range(index) for power in (2, 3)]
    candidates = [*powers, *combinations(parents, 2)]
    bends = [(), *_select_terms(candidates, _columns(standard, candidates) * root, linear, own * root[:, 0], count)]
    terms = np.column_stack([earlier, _columns(standard, bends)])
    mean_weights = np.linalg.lstsq(terms * root, own * root[:, 0])[0]

    residuals = own - terms @ mean_weights
    spread = np.sqrt(weights @ residuals**2) + _MIN_SPREAD
    candidates = [(each,) for each in range(index)]
    sizes = np.sqrt(np.abs(residuals)) * root[:, 0]
    spreads = [(), *_select_terms(candidates, _columns(standard, candidates) * root, root, sizes, count)]
    terms = _columns(standard, spreads)
    spread_weights = np.append(np.log(spread), np.zeros(len(spreads) - 1))
    for _ in range(_SCORING_STEPS):
        excess = np.minimum((residuals * np.exp(-terms @ spread_weights)) ** 2, _REACH**2) - 1
        spread_weights += np.linalg.lstsq(terms * root, excess * root[:, 0] / 2)[0]
    return _Conditional(mean_weights[:index], bends, mean_weights[index:], spreads, spread_weights)


def _select_terms(terms: list[Term], columns: Array, given: Array, target: Array, count: float) -> list[Term]:
    """Return the terms that explain significantly more of `target` than the `given` columns, by forward selection."""
    basis, _ = np.linalg.qr(given)
    columns, target = columns - basis @ (basis.T @ columns), target - basis @ (basis.T @ target)
    chosen = []
    for _ in range(min(_MAX_TERMS, len(terms))):
        lengths = np.sum(columns**2, axis=0) + _MIN_SPREAD
        gains = (target @ columns) ** 2 / lengths
        best = int(gains.argmax())
        if count * gains[best] <= _MIN_CHI_SQUARED * (target @ target):
            break
        chosen.append(terms[best])
        unit = columns[:, best] / np.sqrt(lengths[best])
        columns, target = columns - np.outer(unit, unit @ columns), target - unit * (unit @ target)
    return chosen


def _columns(standard: Array, terms: list[Term]) -> Array:
    columns = np.ones((len(standard), len(terms)), order="F")
    for column, term in zip(columns.T, terms, strict=True):
        for index in term:
            column *= standard[:, index].clip(-_REACH, _REACH)
    return columns
