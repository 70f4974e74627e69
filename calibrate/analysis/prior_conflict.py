"""How far out in its prior the data put a parameter."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, softmax

from reinforced_soil import Array

from ..inference.fitting.point_fit import PointFit

_GRID = np.linspace(-6, 6, 601)
_AT_THE_END = 2e-3


@dataclass(frozen=True)
class PriorTail:
    """How far out in its prior a parameter lies, and in which tail."""

    p: float
    """The two-sided probability of data that put it as far out, if the truth were drawn from the prior."""
    upper: bool


def prior_tails(fit: PointFit, normal: dict[str, Array]) -> dict[str, PriorTail]:
    """Return each parameter's prior tail probability.

    `normal` holds its draws, in the coordinates where its prior is a standard normal.
    """
    found = {}
    for name, draws in normal.items():
        score = float(np.median(draws))
        past_the_end = _past_the_end(fit, fit.objective.posterior.priors.names.index(name), upper=score > 0)
        found[name] = PriorTail(2 * min(float(ndtr(-abs(score))), past_the_end), upper=score > 0)
    return found


def _past_the_end(fit: PointFit, index: int, upper: bool) -> float:
    """Return the probability of an estimate this far past an end of the prior, or 1 if the fit is not at that end.

    A posterior cannot leave its prior, so its median alone hardly tells a truth near the end from one beyond it.
    """
    priors, best = fit.objective.posterior.priors, fit.best
    if abs(best.point[index] - (priors.high if upper else priors.low)[index]) > _AT_THE_END:
        return 1.0
    gradient = best.residuals @ best.jacobian + best.scale_jacobian.sum(axis=0)
    unbounded = best.point[index] - fit.covariance[index] @ gradient  # one Gauss-Newton step
    truths = priors.normal_to_scaled(np.outer(_GRID, np.ones(len(best.point))))[:, index]
    distances = (unbounded - truths) / np.sqrt(fit.covariance[index, index])
    return float(softmax(-(_GRID**2) / 2) @ ndtr(-distances if upper else distances))
