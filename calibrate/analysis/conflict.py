"""Whether a test asks for other parameter values than the rest of the study does.

Near the posterior's peak the problem is linear. There, the gap between a test's own estimate and that of the other
tests with the priors is chi-squared, with a degree of freedom for each direction that the test informs.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc

from reinforced_soil import Array

from ..inference.optimiser import Linearised, Objective
from ..likelihood.likelihood import weight_slices
from ..likelihood.posterior import Posterior
from ..study.types import Draws

_INFORMATIVE = 0.3


@dataclass(frozen=True)
class Conflict:
    p: float
    parameter: str
    """The one that the test moves most, in posterior standard deviations."""
    pull: float
    opposed_by: str | None


def conflicts(posterior: Posterior, mode: Linearised) -> dict[str, Conflict]:
    parameters = posterior.priors.parameters
    if not any(each.physical for each in parameters):
        return {}
    mode = _with_weights_as_unknowns(posterior, mode)
    free = [index for index, each in enumerate(parameters) if each.physical or each in posterior.effects]
    free += range(len(parameters), len(mode.point))
    physical = np.array([index < len(parameters) and parameters[index].physical for index in free], dtype=bool)
    jacobian = mode.jacobian[:, free]
    information = jacobian.T @ jacobian
    covariance = np.linalg.inv(information)
    ends = np.cumsum([0, *(len(each.rows) for each in posterior.likelihoods)])
    blocks = {each.test.name: slice(*ends[n : n + 2]) for n, each in enumerate(posterior.likelihoods)}
    gradients = {name: mode.residuals[block] @ jacobian[block] for name, block in blocks.items()}

    found = {}
    for name, block in blocks.items():
        directions, strengths, _ = np.linalg.svd(jacobian[block], full_matrices=False)
        informed = directions[:, strengths > _INFORMATIVE]
        if not informed.size:
            continue
        # The test's residuals where the rest of the study would put the parameters, and their covariance there.
        slopes = informed.T @ jacobian[block]
        spread = np.linalg.solve(information - jacobian[block].T @ jacobian[block], slopes.T)
        gap = informed.T @ mode.residuals[block] - (mode.residuals @ jacobian - gradients[name]) @ spread
        weighted = np.linalg.solve(np.eye(len(gap)) + slopes @ spread, gap)
        pulls = np.where(physical, -(spread @ weighted) / np.sqrt(np.diag(covariance)), 0)
        most = int(np.abs(pulls).argmax())
        tugs = {
            other: (covariance[most] @ gradients[name]) * (covariance[most] @ each) for other, each in gradients.items()
        }
        opponent = min(tugs, key=tugs.__getitem__)
        p = float(chdtrc(len(gap), gap @ weighted))
        found[name] = Conflict(
            p,
            parameters[free[most]].name,
            float(pulls[most]),
            opponent if opponent != name and tugs[opponent] < -0.25 * abs(tugs[name]) else None,
        )
    return found


def _with_weights_as_unknowns(posterior: Posterior, mode: Linearised) -> Linearised:
    """Given the weights of their model errors, which follow the parameters, the tests are independent."""
    counts = {name: count for shared in posterior.shared_errors for name, count in shared.counts.items()}
    if not counts:
        return mode
    size, best = posterior.dimension, posterior.with_weights(posterior.priors.at_normal(mode.point[None]), None)

    def draws_at(points: Array) -> Draws:
        weights = {name: points[:, size:][:, place] for name, place in weight_slices(counts).items()}
        return Draws({**posterior.priors.at_normal(points[:, :size]).values, **weights}, len(points))

    point = np.concatenate([mode.point, *(best.values[name][0] for name in counts)])
    unbounded = np.full(len(point), np.inf)
    return Objective(posterior, draws_at, np.ones(len(point), dtype=bool), -unbounded, unbounded).linearise(point)
