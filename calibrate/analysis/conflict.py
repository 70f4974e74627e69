"""Whether a test asks for other parameter values than the rest of the study does.

Near the posterior's peak the problem is linear. There, the gap between a test's own estimate and that of the other
tests with the priors is chi-squared, with a degree of freedom for each direction that the test informs.
That holds for given sizes of the errors, so its tail probability is averaged over their posterior.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import chdtrc

from reinforced_soil import Array

from ..inference.fitting.optimiser import Linearised, Objective
from ..likelihood.likelihood import weight_slices
from ..likelihood.posterior import Posterior
from ..study.types import Draws

_INFORMATIVE = 0.3
_DRAWS_OF_THE_ERRORS = 12


@dataclass(frozen=True)
class Conflict:
    """The p-value of the conflict between one test and the rest of the study, and the parameter most affected."""

    p: float
    parameter: str
    """The parameter that the test moves most, in posterior standard deviations."""
    pull: float
    opposed_by: str | None


def conflicts(posterior: Posterior, mode: Linearised, draws: Draws) -> dict[str, Conflict]:
    """Return each informative test's conflict with the other tests and the priors, by the test's name."""
    priors = posterior.priors
    if not any(each.physical for each in priors.parameters):
        return {}
    points = mode.point[None]
    sizes = np.array([not each.physical and each not in posterior.effects for each in priors.parameters])
    if sizes.any():
        drawn = priors.normal(draws.subset(_DRAWS_OF_THE_ERRORS))
        points = np.vstack([points, np.where(sizes, drawn, mode.point)])
    best = posterior.with_weights(priors.at_normal(points), None)
    objective, points = _with_weights_as_unknowns(posterior, points, best)
    scales = _places_of_scales(posterior, best.subset(1))
    at_peak, *at_draws = objective.search_each(
        lambda point: _conflicts_at(posterior, objective.linearise(point), scales), list(points)
    )
    p_values = {name: [each[name].p for each in at_draws if name in each] for name in at_peak}
    return {name: replace(each, p=float(np.mean(p_values[name] or each.p))) for name, each in at_peak.items()}


def _conflicts_at(posterior: Posterior, mode: Linearised, scales: dict[str, slice]) -> dict[str, Conflict]:
    parameters = posterior.priors.parameters
    free = [index for index, each in enumerate(parameters) if each.physical or each in posterior.effects]
    free += range(len(parameters), len(mode.point))
    physical = np.array([index < len(parameters) and parameters[index].physical for index in free], dtype=bool)
    jacobian = mode.jacobian[:, free]
    information = jacobian.T @ jacobian
    covariance = np.linalg.inv(information)
    ends = np.cumsum([0, *(len(each.rows) for each in posterior.likelihoods)])
    blocks = {each.test.name: slice(*ends[n : n + 2]) for n, each in enumerate(posterior.likelihoods)}
    # Noise that grows with the model's value pulls on the parameters through its scale too.
    of_scales = {name: mode.scale_jacobian[rows].sum(axis=0)[free] for name, rows in scales.items()}
    gradients = {name: mode.residuals[block] @ jacobian[block] + of_scales[name] for name, block in blocks.items()}
    whole_gradient = mode.residuals @ jacobian + sum(of_scales.values())

    found = {}
    for name, block in blocks.items():
        directions, strengths, _ = np.linalg.svd(jacobian[block], full_matrices=False)
        informed = directions[:, strengths > _INFORMATIVE]
        if not informed.size:
            continue
        # The test's residuals where the rest of the study would put the parameters, and their covariance there.
        slopes = informed.T @ jacobian[block]
        spread = np.linalg.solve(information - jacobian[block].T @ jacobian[block], slopes.T)
        own = slopes @ gradients[name] / strengths[strengths > _INFORMATIVE] ** 2
        gap = own - (whole_gradient - gradients[name]) @ spread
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


def _places_of_scales(posterior: Posterior, draw: Draws) -> dict[str, slice]:
    """Return the slice of each test's log scales within those of all tests."""
    return weight_slices(
        {each.test.name: each.terms(each.means(draw), draw).log_scales.size for each in posterior.likelihoods}
    )


def _with_weights_as_unknowns(posterior: Posterior, normal: Array, best: Draws) -> tuple[Objective, Array]:
    """Return an objective with the model errors' weights as unknowns, and the points with the `best` weights added.

    Given those weights, the tests are independent.
    """
    counts = {name: count for shared in posterior.shared_errors for name, count in shared.counts.items()}
    size = posterior.dimension

    def draws_at(points: Array) -> Draws:
        weights = {name: points[:, size:][:, place] for name, place in weight_slices(counts).items()}
        return Draws({**posterior.priors.at_normal(points[:, :size]).values, **weights}, len(points))

    points = np.hstack([normal, *(best.values[name] for name in counts)])
    unbounded = np.full(points.shape[1], np.inf)
    return Objective(posterior, draws_at, np.ones(points.shape[1], dtype=bool), -unbounded, unbounded), points
