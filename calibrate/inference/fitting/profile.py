"""Profile-likelihood intervals: the range of a parameter that the data allow when the others are refitted."""

import numpy as np

from reinforced_soil import Array

from ...common.intervals import Z_90
from .optimiser import Linearised
from .point_fit import PointFit

_MAX_REFITS = 14
_LONGEST_STEP = 2.0


def profile_intervals(fit: PointFit, indices: list[int]) -> list[tuple[float | None, float | None]]:
    """Return 90 % intervals in physical units. An end is None where the data set no limit within the search range."""
    sides = [(index, side) for index in indices for side in (-1, 1)]
    ends = fit.objective.search_each(lambda each: _end(fit, *each), sides)
    return list(zip(ends[::2], ends[1::2], strict=True))


def _end(fit: PointFit, index: int, side: int) -> float | None:
    """Return the value at which the square root of the rise in deviance reaches Z_90, on the `side` -1 or 1.

    The search steps outwards until it has passed that point, and then closes in between `inner` and `outer`.
    """
    objective, origin = fit.objective, fit.best.point[index]
    room = abs((objective.high if side > 0 else objective.low)[index] - origin)
    inside, inner, inner_root = fit.best, 0.0, 0.0
    outer, outer_root = np.inf, np.inf
    distance = Z_90 * np.sqrt(fit.covariance[index, index])
    for _ in range(_MAX_REFITS):
        distance = min(distance, inner + _LONGEST_STEP, room)
        here = _refit(fit, inside, index, origin + side * distance)
        root = np.sqrt(max(here.deviance - fit.best.deviance, 0))
        if abs(root - Z_90) < 0.02:
            inside, distance = here, distance * Z_90 / root
            break
        if root > Z_90:
            outer, outer_root = distance, root
        elif distance == room:
            return None
        else:
            inside, inner, inner_root = here, distance, root
        if np.isinf(outer):
            distance *= min(Z_90 / max(root, 1e-9), 4)
        else:
            share = (Z_90 - inner_root) / (outer_root - inner_root) if np.isfinite(outer_root) else 0.5
            distance = inner + np.clip(share, 0.1, 0.9) * (outer - inner)
    else:
        if np.isinf(outer):
            return None
    if fit.on_ridge[index] and np.delete(_stopped_partners(fit, inside), index).any():
        return None  # the ridge goes on, and only a partner's search range ended
    point = fit.best.point.copy()
    point[index] = origin + side * min(distance, room)
    return float(objective.posterior.priors.scaled_to_physical(point)[index])


def _stopped_partners(fit: PointFit, here: Linearised) -> Array:
    """Return which parameters on the ridge the data push against the end of their range."""
    pushed = np.abs(here.residuals @ here.jacobian + here.scale_jacobian.sum(axis=0)) > 0.1
    return fit.on_ridge & fit.on_bound(here.point) & pushed & ~fit.objective.posterior.priors.flat


def _refit(fit: PointFit, nearby: Linearised, index: int, value: float) -> Linearised:
    """Refit with one parameter held at `value`.

    The others start at their first-order prediction, or where they were if that point is impossible.
    """
    covariance = np.linalg.inv(nearby.information + 1e-2 * np.eye(len(nearby.point)))
    for follow in (covariance[index] / covariance[index, index], np.eye(len(nearby.point))[index]):
        found = fit.objective.minimise(
            nearby.point + follow * (value - nearby.point[index]), hold=index, tolerance=5e-3
        )
        if np.isfinite(found.deviance):
            break
    return found
