"""The error functions of a study's fitted tests: one for each model, kind of output and set of materials."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from reinforced_soil import Array
from reinforced_soil.core.fields import Output

from ..types import Case, ErrorBasis, ErrorFunction, Observed, Parameter, Study, Test
from . import trends
from .basis import Rows, can_cross_zero, fitted_shapes
from .best_fit import best_fit, misfit, physical_parameters
from .coordinates import Locator, key_of
from .kernel import correlation, leading_modes
from .source import error_prior, function_name, shared_description
from .trends import AtTests

Readings = Sequence[tuple[Test, Observed]]

_MAX_INDUCING_POINTS = 200


def with_best_fit(study: Study) -> Study:
    """Return the study with the least-squares fit of its fitted tests."""
    return replace(study, best_fit=best_fit(study.fitted))


def with_error_functions(study: Study) -> Study:
    """Return the study with its error functions, and with their basis functions at each fitted reading."""
    sharing: dict[str, list[tuple[Test, Observed]]] = {}
    for test in sorted(study.fitted, key=lambda each: each.name):
        for observed in test.observed if test.model_error else ():
            sharing.setdefault(function_name(test, observed.output), []).append((test, observed))

    locator, functions = Locator.of(study), {}
    shapes: dict[str, dict[str, ErrorBasis]] = {}
    for name, readings in sharing.items():
        members = rows_of(readings, locator)
        functions[name] = _fitted_function(readings, members)
        specimens = sorted({(test.name, number) for test, each in readings for number in test.specimen[each.rows]})
        for rows in members:
            own = fitted_shapes(rows, name, functions[name], specimens)
            shapes.setdefault(rows.case.name, {})[rows.output.name] = own
    tests = [with_test_shapes(test, shapes[test.name]) if test.name in shapes else test for test in study.tests]
    return replace(study, tests=tuple(tests), error_functions=functions)


def with_test_shapes(test: Test, by_output: Mapping[str, ErrorBasis]) -> Test:
    """Return the test with an error basis for each observed output."""
    return replace(test, observed=tuple(replace(each, shapes=by_output[each.output.name]) for each in test.observed))


def rows_of(readings: Readings, locator: Locator) -> list[Rows]:
    """Return the `Rows` of each set of readings. They must all share one error function."""
    crosses_zero = any(can_cross_zero(test, observed.output) for test, observed in readings)
    return [Rows.of_readings(test, each, locator.place(test), locator, crosses_zero) for test, each in readings]


def prior_function(case: Case, output: Output, members: Sequence[Rows]) -> ErrorFunction:
    """Return the output's error function before conditioning on readings, with inducing points from `members`."""
    description = shared_description(case, output)
    centres = {name: each.centre for name, each in error_prior(case).trends.items() if each.centre is not None}
    declared = [name for name in centres if description.along is None or name in description.along]
    names = tuple(dict.fromkeys([*declared, *(name for each in members for name in each.place)]))
    exact_along = next((name for name in names if description.zero_at_end_of in (name, key_of(name))), None)
    for name in (each for each in names if each not in centres):
        tested = np.concatenate([each.place[name] for each in members if name in each.place])
        # An error at the end would only be another value of the parameter that the readings define there.
        centres[name] = tested.max() if name == exact_along else (tested.min() + tested.max()) / 2
    centre = np.array([centres[name] for name in names])

    inducing_points, projection, spans = np.empty((0, len(names))), np.empty((0, 0)), np.zeros(len(names))
    if members:
        inducing_points = _farthest_point_subset(np.vstack([each.points(names, centre) for each in members]))
        variances, modes = leading_modes(correlation(inducing_points, inducing_points))
        projection, spans = modes / np.sqrt(variances), np.ptp(inducing_points, axis=0)
    trend = trends.prior_trend(case, output, names, spans)
    if description.defines and not members:
        # The mean is measured from the conditions at which tests define the parameters, and there are no tests.
        trend = replace(trend, mean=np.zeros(len(trend.mean)))
    return ErrorFunction(names, inducing_points, projection, centre, trend, exact_along)


def _fitted_function(readings: Readings, members: list[Rows]) -> ErrorFunction:
    first = members[0]
    function = prior_function(first.case, first.output, members)
    description = shared_description(first.case, first.output)
    if trends.has_trend(first.case):
        if defined := _parameters(members, description.defines):
            priors = {name: each.prior for rows in members for name, each in physical_parameters(rows.case).items()}
            scores = {name: first.locator.best_fit.get(name, 0.0) for name in defined if not priors[name].flat}
            function = trends.projected(function, _at_tests(function, readings, members, defined), defined, scores)
        function = trends.with_free_parameters(function, _parameters(members, description.does_not_inform))
    terms = np.vstack([each.terms(function) for each in members])
    return replace(function, trend=trends.with_tested_weights_first(function.trend, terms))


def _at_tests(function: ErrorFunction, readings: Readings, members: list[Rows], names: tuple[str, ...]) -> AtTests:
    parts = []
    for (test, observed), rows in zip(readings, members, strict=True):
        model, size = rows.model(names), error_prior(test).size
        weights = misfit(observed, model.values, size).weights[:, None]
        relative = weights * rows.magnitude(model.values)[:, None]
        smooth = rows.factor * rows.taper(function) * rows.smooth(function)
        common = size * rows.factor
        parts.append((relative * rows.terms(function), relative * smooth, relative * common, weights * model.gradient))
    return AtTests(*map(np.vstack, zip(*parts, strict=True)))


def _parameters(members: list[Rows], inputs: tuple[str, ...]) -> tuple[str, ...]:
    """Return the names of the parameters that stand for these inputs."""
    values = [each.case.inputs.get(name) for each in members for name in inputs]
    return tuple(sorted({each.name for each in values if isinstance(each, Parameter)}))


def _farthest_point_subset(points: Array) -> Array:
    """Choose inducing points by farthest-point sampling, so that replicates and the order of rows have no effect."""
    if not points.size:
        return points[:1]
    points = np.unique(points.round(9), axis=0)
    chosen, gaps = [0], np.linalg.norm(points - points[0], axis=1)
    while len(chosen) < _MAX_INDUCING_POINTS and gaps.max() > 0:
        chosen.append(int(gaps.argmax()))
        gaps = np.minimum(gaps, np.linalg.norm(points - points[chosen[-1]], axis=1))
    return points[chosen]
