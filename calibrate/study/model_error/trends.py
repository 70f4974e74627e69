"""The trend of a model error: its slopes and basis functions, and what is done to their weights before sampling.

The trend is a sum of *terms*, each with a coefficient. The coefficients are `mean + mixing @ weights`, where the
weights are standard normal.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import block_diag

from reinforced_soil import Array, BasisFunction, Trend
from reinforced_soil.core.fields import Output

from ..types import EVERY_COORDINATE, Case, ErrorFunction, ErrorTrend, Parameter
from .coordinates import key_of
from .source import error_prior, error_source, shared_description

_NEGLIGIBLE = 1e-6


def has_trend(case: Case) -> bool:
    """Return whether the case's model error has a trend by default.

    A size that is stated as a number holds over the whole tested range, so it leaves no room for a trend there.
    """
    error = case.model_error
    return error is not None and (error.own is not None or isinstance(error.cov, Parameter))


def stated_along(stated: Mapping[str, float] | None, coordinate: str) -> float | None:
    """Return what a study's `trend` or `drift` says of this coordinate, if anything."""
    return stated.get(key_of(coordinate), stated.get(EVERY_COORDINATE)) if stated else None


def trend_along(case: Case, output: Output, coordinate: str) -> Trend:
    """Return the model's declared trend along a coordinate, with any slope that the study or the output states."""
    assert case.model_error
    declared = error_prior(case).trends.get(coordinate, Trend())
    slopes = (stated_along(case.model_error.trend, coordinate), shared_description(case, output).slope, declared.slope)
    return replace(declared, slope=next(each for each in slopes if each is not None))


def prior_trend(case: Case, output: Output, coordinates: tuple[str, ...], spans: Array) -> ErrorTrend:
    """Return the prior trend. A slope centred on the tests is included only if they span its coordinate."""
    assert case.model_error
    slopes = {}
    for name, span in zip(coordinates, spans, strict=True):
        trend = trend_along(case, output, name)
        is_wanted = has_trend(case) or stated_along(case.model_error.trend, name) is not None
        is_placed = trend.centre is not None or (
            span > 0 and shared_description(case, output).zero_at_end_of not in (name, key_of(name))
        )
        if is_wanted and is_placed and trend.slope:
            slopes[name] = trend.slope
    basis = _basis_functions(case, output, coordinates)
    sds = np.array([*slopes.values(), *(each.sd for each in basis)])
    mean = np.array([0.0] * len(slopes) + [each.mean for each in basis])
    return ErrorTrend(tuple(slopes), tuple(each.attribute for each in basis), (), np.diag(sds), mean)


@dataclass(frozen=True)
class AtTests:
    """The parts of an error function at its readings, weighted as a least-squares fit weights them."""

    terms: Array
    smooth: Array
    common: Array
    """One column: a factor on all the readings, of the size that the model's prior expects."""
    gradient: Array
    """The model's gradient in the parameters that the readings define."""


def projected(
    function: ErrorFunction, at_tests: AtTests, parameters: tuple[str, ...], scores: Mapping[str, float]
) -> ErrorFunction:
    """Return the function less the change in `parameters` that would mimic it in a least-squares fit (Plumlee 2017).

    An error that is common to all the readings cannot be seen in them, so the parameters stay uncertain by that much.
    The `scores` are the fitted values of those parameters whose priors are normal or lognormal, in standard deviations.
    """
    gradient = at_tests.gradient
    solver = np.linalg.solve(gradient.T @ gradient + np.eye(len(parameters)), gradient.T)
    response = solver @ at_tests.terms
    with_scores = [parameters.index(name) for name in scores]
    trend = _condition_on_priors(function.trend, response[with_scores], np.array(list(scores.values())))
    mixing = np.block(
        [[trend.mixing, np.zeros((len(trend.mixing), 1))], [-response @ trend.mixing, solver @ at_tests.common]]
    )
    mean = np.concatenate([trend.mean, -response @ trend.mean])
    trend = replace(trend, parameters=parameters, mixing=mixing, mean=mean)
    return replace(function, trend=trend, response=solver @ at_tests.smooth)


def with_free_parameters(function: ErrorFunction, parameters: tuple[str, ...]) -> ErrorFunction:
    """Return the function with terms that can mimic any change in `parameters` that their priors allow.

    The readings then cannot inform those parameters.
    """
    trend, count = function.trend, len(parameters)
    mixing, mean = block_diag(trend.mixing, np.eye(count)), np.pad(trend.mean, (0, count))
    trend = replace(trend, parameters=trend.parameters + parameters, mixing=mixing, mean=mean)
    response = None if function.response is None else np.pad(function.response, ((0, count), (0, 0)))
    return replace(function, trend=trend, response=response)


def with_tested_weights_first(trend: ErrorTrend, terms: Array) -> ErrorTrend:
    """Return the trend rotated so that the weights the tests depend on come first. The sampler can omit the rest."""
    at_tests = terms @ trend.mixing
    variances, modes = np.linalg.eigh(at_tests.T @ at_tests / len(terms))
    tested = int(np.sum(variances > _NEGLIGIBLE))
    return replace(trend, mixing=trend.mixing @ modes[:, ::-1], tested=tested)


def _condition_on_priors(trend: ErrorTrend, response: Array, scores: Array) -> ErrorTrend:
    """Condition the trend on the parameters' priors.

    A prior describes a parameter at the model's centre, so its fitted value at the tests informs the trend in between.
    Projection alone would lose that, and a first test far from the centre could then widen an interval.
    """
    design = response @ trend.mixing
    covariance = np.linalg.inv(np.eye(design.shape[1]) + design.T @ design)
    weights = covariance @ design.T @ (scores - response @ trend.mean)
    return replace(
        trend, mixing=trend.mixing @ np.linalg.cholesky(covariance), mean=trend.mean + trend.mixing @ weights
    )


def _basis_functions(case: Case, output: Output, coordinates: tuple[str, ...]) -> list[BasisFunction]:
    assert case.model_error
    if not has_trend(case):
        return []
    kind = error_source(case, output)[1].kind
    return [
        each
        for each in error_prior(case).basis
        if each.along in coordinates
        and (not each.outputs or kind in each.outputs)
        and stated_along(case.model_error.trend, each.along) is None
    ]
