"""A plain least-squares fit of the tests, and the models' gradients there.

The model error is set up at this point before sampling. Parameters are in normal coordinates, in which every prior is a
standard normal.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from reinforced_soil import Array, Model
from reinforced_soil.core.fields import Output

from ..types import Case, Draws, Observed, Parameter, Test
from .coordinates import PRIOR_DRAWS, prior_scores

_STEP = 0.01
_MAX_DISTANCE = 5.0
_FLOOR_SHARE = 0.1
"""A share of the largest reading. Below it, residuals are absolute and not relative."""
_READINGS_IN_A_CURVE = 4
"""The rows of one curve are not independent, and weigh no more than this many readings."""
_WEIGHT_OF_A_PEAK = 2
"""The last reading of a curve that defines a strength there counts as this many times as precise."""
_SEPARATE_SIZE = 1.0
"""The log sd for an output such as volume change, so that it barely moves parameters that other outputs define."""


@dataclass(frozen=True)
class Linearised:
    """An output at each row, with its derivatives as (rows, parameters). Both are 0 where the model has no answer."""

    values: Array
    gradient: Array


@dataclass(frozen=True)
class Misfit:
    """For each reading, the standardised residual, and its decrease per unit increase in the model's value."""

    residuals: Array
    weights: Array


def best_fit(tests: Sequence[Test]) -> dict[str, float]:
    """Return the least-squares parameters of those tests whose models describe their errors.

    The result is empty if no trial point gives an answer for all the tests.
    """
    tests = sorted(filter(describes_its_error, tests), key=lambda each: each.name)
    names = sorted({name for test in tests for name in physical_parameters(test)})
    if not names:
        return {}
    trials = np.vstack([np.zeros(len(names)), np.column_stack([prior_scores(name) for name in names])])
    costs = np.sum(_residuals(tests, names, trials) ** 2, axis=1)
    if not np.isfinite(costs).any():
        return {}

    from scipy.optimize import least_squares  # slow to import, and a study with no model error does not need it

    found = least_squares(
        lambda point: _residuals(tests, names, point[None])[0],
        trials[np.nanargmin(costs)],
        lambda point: (
            -np.vstack([weighted_gradient(tests, dict(zip(names, point, strict=True)))[0], -np.eye(len(names))])
        ),
        bounds=(-_MAX_DISTANCE, _MAX_DISTANCE),
        ftol=1e-6,
        max_nfev=2 * PRIOR_DRAWS,
    )
    return dict(zip(names, found.x.tolist(), strict=True))


def describes_its_error(test: Test) -> bool:
    """Return whether the test's model declares an error prior, or an observed output defines a parameter.

    Other models are left out of the fit: they may be slow, and their error does not depend on it.
    """
    return test.model.error_prior is not Model.error_prior or any(each.output.error.defines for each in test.observed)


def physical_parameters(case: Case) -> dict[str, Parameter]:
    """Return the parameters among the case's model inputs, by name."""
    return {each.name: each for each in case.inputs.values() if isinstance(each, Parameter)}


def linearised(case: Case, output: Output, point: Mapping[str, float], names: Sequence[str]) -> Linearised:
    """Return an output and its central-difference gradient in the parameters `names`, at `point`.

    A parameter that is not in `point` is at its median.
    """
    own = physical_parameters(case)
    moved = [name for name in names if name in own]
    scores = {name: np.full(1 + 2 * len(moved), point.get(name, 0.0)) for name in own}
    for index, name in enumerate(moved):
        scores[name][1 + 2 * index : 3 + 2 * index] += (_STEP, -_STEP)
    values = _values(case, [output.name], scores, 1 + 2 * len(moved))[output.name]
    gradient = np.zeros((case.size, len(names)))
    gradient[:, [names.index(name) for name in moved]] = (values[1::2] - values[2::2]).T / (2 * _STEP)
    return Linearised(np.nan_to_num(values[0]), np.nan_to_num(gradient))


def weighted_gradient(tests: Sequence[Test], point: Mapping[str, float]) -> tuple[Array, Array]:
    """Return the weighted Jacobian of all the tests' readings in the parameters of `point`, and the residuals."""
    gradients, residuals = [np.empty((0, len(point)))], [np.empty(0)]
    for test in tests:
        for observed in test.observed:
            model = linearised(test, observed.output, point, list(point))
            found = misfit(observed, model.values[observed.rows], _fitting_size(test, observed))
            gradients.append(found.weights[:, None] * model.gradient[observed.rows])
            residuals.append(found.residuals)
    return np.vstack(gradients), np.concatenate(residuals)


def _fitting_size(test: Test, observed: Observed) -> float:
    """Return the relative model error by which the fit weights these readings."""
    return _SEPARATE_SIZE if observed.output.error.separate_size else test.model.error_prior.size


def misfit(observed: Observed, values: Array, relative_error: float) -> Misfit:
    """Return the misfit of the model's `values` at the readings, given their noise and a further `relative_error`."""
    middles = Draws({each.name: np.array([each.prior.middle]) for each in observed.noise.parameters}, 1)
    is_open = np.isinf(observed.high - observed.low)
    of_range = np.where(is_open, 0, observed.high - observed.low) / np.sqrt(12)
    noise = np.hypot(np.ravel(observed.noise.size.at(observed.middle, middles)), of_range)
    floor = max(_FLOOR_SHARE * np.abs(observed.middle).max(), noise.min()) or 1.0
    sd = np.maximum(np.hypot(relative_error, noise / np.hypot(observed.middle, floor)), 1e-4)
    if relative_error or observed.noise.correlation is not None:
        sd = sd * np.sqrt(np.maximum(np.bincount(observed.series)[observed.series] / _READINGS_IN_A_CURVE, 1))
    if relative_error and observed.output.error.zero_at_end_of:
        sd = np.where(observed.position == 1, sd / _WEIGHT_OF_A_PEAK, sd)
    readings = np.where(is_open, np.clip(values, observed.low, observed.high), observed.middle)
    residuals = (np.arcsinh(readings / floor) - np.arcsinh(values / floor)) / sd
    return Misfit(residuals, np.where(is_open & (readings == values), 0, 1 / (np.hypot(values, floor) * sd)))


def _residuals(tests: Sequence[Test], names: Sequence[str], points: Array) -> Array:
    """Return the residuals with a row for each point: first those of the readings, then those of the priors."""
    scores, parts = dict(zip(names, points.T, strict=True)), []
    for test in tests:
        values = _values(test, test.output_names, scores, len(points))
        for each in test.observed:
            parts.append(misfit(each, values[each.output.name][:, each.rows], _fitting_size(test, each)).residuals)
    return np.hstack([*parts, points])


def _values(case: Case, outputs: Sequence[str], scores: Mapping[str, Array], count: int) -> dict[str, Array]:
    values = {name: each.prior.quantile(ndtr(scores[name])) for name, each in physical_parameters(case).items()}
    outcome = case.model.attempt(outputs, case.resolved(Draws(values, count)))
    return {name: np.broadcast_to(outcome.answers(name), (count, case.size)) for name in outputs}
