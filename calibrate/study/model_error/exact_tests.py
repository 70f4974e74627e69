"""The model error of a prediction whose tests were fitted as if the model were exact.

Their posterior stays as it is. The prediction gets what a model error would have changed: in a linear approximation
about the best fit, the difference between the posteriors with and without it, in both mean and covariance.
"""

from dataclasses import replace

import numpy as np
from scipy.linalg import block_diag

from reinforced_soil import Array

from ..types import ErrorFunction, Observed, Parameter, Study, Test
from .best_fit import Misfit, describes_its_error, misfit, weighted_gradient
from .coordinates import Locator
from .functions import Readings, prior_function, rows_of
from .source import error_prior

_NEGLIGIBLE = 1e-10
_RMS_OVER_MEDIAN = float(np.exp(np.log(2) ** 2))
"""The root mean square over the median of a default error size, whose prior is a lognormal with a gsd of 2."""


def conditioned_function(readings: Readings, study: Study, locator: Locator) -> ErrorFunction:
    """Return the prediction's error function, conditioned on `readings` that were fitted with no model error.

    The caller gives their tests the prediction's model error, for this calculation only.
    """
    members, names = rows_of(readings, locator), tuple(study.best_fit)
    function = prior_function(members[0].case, members[0].output, members)
    smooth_count = function.projection.shape[1]
    size = _RMS_OVER_MEDIAN * error_prior(members[0].case).size
    prior_root = block_diag(function.trend.mixing, size * np.eye(smooth_count))
    prior_mean = np.concatenate([function.trend.mean, np.zeros(smooth_count)])
    function = replace(function, trend=replace(function.trend, holds_smooth=True))

    terms, gradients, scatters, residuals, as_sampled = [], [], [], [], []
    for (test, observed), rows in zip(readings, members, strict=True):
        model = rows.model(names)
        found = misfit(observed, model.values, 0)
        terms.append((found.weights * rows.magnitude(model.values))[:, None] * rows.terms(function))
        gradients.append(found.weights[:, None] * model.gradient)
        scatters.append((found.weights * model.values)[:, None] * _scatter_shapes(test, observed))
        residuals.append(found.residuals)
        as_sampled.append(_residuals_as_sampled(observed, model.values, found))
    all_terms, all_residuals = np.vstack(terms), np.concatenate(residuals)
    without_error = np.hstack([np.vstack(gradients), block_diag(*scatters)])
    with_error = np.hstack([all_terms @ prior_root, without_error])

    others = _other_information(study, readings)
    weights, kept = len(prior_root), len(prior_root) + len(names)
    exact_mean, exact_covariance = _posterior(without_error, np.concatenate(as_sampled), others, 0)
    mean, covariance = _posterior(with_error, all_residuals - all_terms @ prior_mean, others, weights)
    mean, covariance = mean[:kept], covariance[:kept, :kept]
    mean[weights:] -= exact_mean[: len(names)]
    covariance[weights:, weights:] -= exact_covariance[: len(names), : len(names)]

    variances, modes = np.linalg.eigh(covariance)
    root = modes[:, variances > _NEGLIGIBLE] * np.sqrt(variances[variances > _NEGLIGIBLE])
    to_terms = block_diag(prior_root, np.eye(len(names)))
    mean = np.concatenate([prior_mean, np.zeros(len(names))]) + to_terms @ mean
    return replace(function, trend=replace(function.trend, parameters=names, mixing=to_terms @ root, mean=mean))


def _residuals_as_sampled(observed: Observed, values: Array, found: Misfit) -> Array:
    """Return residuals that give a linear model the same bias as the likelihood with no model error.

    There, residuals are differences and a relative noise grows with the model's value, which pulls the fit above the
    middle of readings that disagree.
    """
    differences = np.where(found.weights > 0, observed.middle - values, 0)
    is_relative = observed.noise.size.sd is None
    ratios = np.divide(observed.middle, values, out=np.ones(len(values)), where=is_relative & (values != 0))
    return found.weights * differences * np.clip(ratios, 0.5, 2) ** 0.5


def _other_information(study: Study, readings: Readings) -> tuple[Array, Array]:
    """Return the precision, and precision times mean, of a step from the best fit, given priors and other readings."""
    taken = {(test.name, observed.output.name) for test, observed in readings}
    others = [
        replace(test, observed=tuple(each for each in test.observed if (test.name, each.output.name) not in taken))
        for test in filter(describes_its_error, study.fitted)
    ]
    gradient, residuals = weighted_gradient(others, study.best_fit)
    point = np.array(list(study.best_fit.values()))
    return np.eye(len(point)) + gradient.T @ gradient, gradient.T @ residuals - point


def _posterior(design: Array, residuals: Array, others: tuple[Array, Array], first: int) -> tuple[Array, Array]:
    """Return the posterior mean and covariance of a linear model whose coefficients have standard normal priors.

    The parameters are an exception: they start at column `first`, and `others` gives their prior in information form.
    """
    precision, pull = np.eye(design.shape[1]), design.T @ residuals
    parameters = slice(first, first + len(others[1]))
    precision[parameters, parameters] = others[0]
    pull[parameters] += others[1]
    covariance = np.linalg.inv(precision + design.T @ design)
    return covariance @ pull, covariance


def _scatter_shapes(test: Test, observed: Observed) -> Array:
    """Return the basis of the scatter as (readings, specimens), relative to the model's values."""
    if test.scatter is None:
        return np.empty((len(observed.rows), 0))
    size = test.scatter.prior.middle if isinstance(test.scatter, Parameter) else float(test.scatter)
    return size * (test.specimen[observed.rows, None] == np.arange(len(test.specimens)))
