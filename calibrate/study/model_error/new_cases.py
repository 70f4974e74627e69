"""The model error of a case that took no part in the fit: a prediction, a check, or a test that might be run."""

from dataclasses import replace

import numpy as np

from reinforced_soil import Array, Model, Trend

from ...common.errors import InputError
from ..inputs import used_inputs
from ..types import Case, ErrorBasis, ErrorFunction, Prediction, Study, Test
from .basis import Rows, can_cross_zero, declared_floor, shapes_of, smooth_name
from .coordinates import Place
from .evidence import Evidence
from .functions import with_test_shapes
from .kernel import correlation, leading_modes
from .source import error_prior, function_name
from .trends import has_trend, stated_along, trend_along

_MAX_DISTANCE = 4.0
"""Any further from the tests, an interval would say no more than that nothing is known."""
_NEGLIGIBLE_VARIANCE = 1e-6
_MAX_ROWS = 300


def with_shapes(study: Study, evidence: Evidence) -> Study:
    """Return the study with an error basis for each case that has a model error and no basis yet."""
    tests = [shaped_test(each, evidence) for each in study.tests]
    predictions = [shaped_prediction(each, evidence) for each in study.predictions]
    return replace(study, tests=tuple(tests), predictions=tuple(predictions))


def shaped_prediction(prediction: Prediction, evidence: Evidence) -> Prediction:
    """Return the prediction with the basis functions of its model error, and of its limit output's."""
    if prediction.limit_output:
        prediction = replace(prediction, limit_output=shaped_prediction(prediction.limit_output, evidence))
    if prediction.model_error is None:
        return prediction
    floor_output, rows = _rows_of(prediction, evidence)
    shapes = _shapes(rows, evidence, _smooth(rows, evidence, f"prediction {prediction.name}"))
    return replace(prediction, shapes=shapes, floor_output=floor_output)


def shaped_path(prediction: Prediction, evidence: Evidence, path: Place) -> Prediction:
    """Return a prediction of identical rows, with the errors along a `path` from the tests to its own conditions."""
    floor_output, rows = _rows_of(prediction, evidence)
    rows = _clip_distances(replace(rows, place=path), evidence)
    _, function = evidence.function(prediction, prediction.output)
    terms = rows.terms(function)
    # Only the slopes depend on the coordinates. The other terms are interpolated linearly from the nearest reading's.
    others = slice(len(function.trend.slopes), None)
    if terms[:, others].size and (at_start := _terms_of_nearest_reading(rows, evidence, function)) is not None:
        terms[:, others] = np.linspace(at_start[others], terms[-1, others], rows.count)
    smooth = _smooth(rows, evidence, f"other rows of prediction {prediction.name}")
    return replace(prediction, shapes=_shapes(rows, evidence, smooth, terms), floor_output=floor_output)


def shaped_test(test: Test, evidence: Evidence, beside: Prediction | None = None) -> Test:
    """Return the test with the basis functions of its model error.

    A planned test also shares, with the prediction `beside` it, the part of the error that no fitted test informs.
    """
    if test.model_error is None or (test.observed[0].shapes and beside is None):
        return test
    place, by_output = evidence.locator.place(test), {}
    for observed in test.observed:
        output = observed.output
        rows = Rows.of_readings(test, observed, place, evidence.locator, can_cross_zero(test, output))
        rows = _clip_distances(rows, evidence)
        is_shared = beside and beside.shapes and function_name(beside, beside.output) == function_name(test, output)
        smooth = _smooth(rows, evidence, f"test {test.name}, {output.name}", beside if is_shared else None)
        by_output[output.name] = _shapes(rows, evidence, smooth)
    return with_test_shapes(test, by_output)


def _rows_of(prediction: Prediction, evidence: Evidence) -> tuple[str | None, Rows]:
    """Return the name of the output that the error's floor refers to, and the prediction's rows."""
    place = evidence.locator.place(prediction)
    floor_output, floor = _floor(prediction, place, evidence)
    rows = Rows(prediction, prediction.output, np.arange(prediction.size), place, floor, evidence.locator)
    return floor_output, _clip_distances(rows, evidence)


def _shapes(rows: Rows, evidence: Evidence, smooth: dict[str, Array], terms: Array | None = None) -> ErrorBasis:
    name, function = evidence.function(rows.case, rows.output)
    shapes = shapes_of(rows, name, function, smooth, rows.terms(function) if terms is None else terms)
    drifts, heavy_tailed = {}, []
    for coordinate, within in evidence.ranges_without_drift(rows.case, rows.output).items():
        if coordinate not in rows.place:
            continue
        scale, has_heavy_tails = _drift(rows, function, coordinate)
        beyond = rows.place[coordinate] - within.nearest(rows.place[coordinate])
        for side, distance in (("above", beyond), ("below", -beyond)):
            if scale and distance.max() > 1e-9:
                key = f"{name}: drift {side} in {coordinate}"
                drifts[key] = scale * rows.factor * np.maximum(distance, 0)[:, None]
                heavy_tailed += [key] * has_heavy_tails
    return replace(shapes, sloping={**shapes.sloping, **drifts}, heavy_tailed=tuple(heavy_tailed))


def _drift(rows: Rows, function: ErrorFunction, coordinate: str) -> tuple[float, bool]:
    """Return the drift's scale, and whether it has heavy tails. With no slope, the slope's uncertainty is added."""
    case, prior = rows.case, error_prior(rows.case)
    assert case.model_error
    stated = stated_along(case.model_error.drift, coordinate)
    if stated is not None:
        return stated, False
    if not has_trend(case) and stated_along(case.model_error.trend, coordinate) is None:
        return float(np.hypot(Model.error_prior.drift, Trend().slope)), False
    missing_slope = 0 if coordinate in function.trend.slopes else trend_along(case, rows.output, coordinate).slope
    return float(np.hypot(prior.drift, missing_slope)), prior.heavy_tails and not missing_slope


def _smooth(rows: Rows, evidence: Evidence, own_name: str, beside: Prediction | None = None) -> dict[str, Array]:
    """Return the smooth basis: the part that tests inform, that of the prediction `beside`, and a residual part."""
    name, function = evidence.function(rows.case, rows.output)
    smooth = {smooth_name(name): rows.smooth(function)} if len(function.inducing_points) else {}
    if beside:
        _, theirs = _rows_of(beside, evidence)
        of_theirs = _smooth(theirs, evidence, f"prediction {beside.name}")
        across = _correlation(rows.place, theirs.place, rows.count, theirs.count)
        across -= sum(matrix @ of_theirs[key].T for key, matrix in smooth.items())
        for key in of_theirs.keys() - smooth.keys():
            smooth[key] = across @ np.linalg.pinv(of_theirs[key].T)

    some = np.unique(np.linspace(0, rows.count - 1, _MAX_ROWS).round().astype(int))
    rest = _correlation(rows.place, {key: values[some] for key, values in rows.place.items()}, rows.count, len(some))
    rest -= sum(matrix @ matrix[some].T for matrix in smooth.values())
    if np.diag(rest[some]).max() >= _NEGLIGIBLE_VARIANCE:
        variances, modes = leading_modes(rest[some])
        smooth[own_name] = rest @ modes / np.sqrt(variances)
    return smooth


def _correlation(one: Place, other: Place, count: int, other_count: int) -> Array:
    names = [name for name in one if name in other]
    if not names:
        return np.ones((count, other_count))
    return correlation(np.column_stack([one[name] for name in names]), np.column_stack([other[name] for name in names]))


def _terms_of_nearest_reading(rows: Rows, evidence: Evidence, function: ErrorFunction) -> Array | None:
    """Return the trend's terms at the reading nearest to the first row, with that row's sign; None if no readings."""
    nearness, terms = [], []
    for test, observed in evidence.readings_informing(rows.case, rows.output):
        readings = Rows.of_readings(test, observed, evidence.place_of(test), evidence.locator, crosses_zero=False)
        nearness.append(_correlation(rows.place, readings.place, rows.count, readings.count)[0])
        terms.append(readings.terms(function) * np.sign(readings.factor * rows.factor[0]))
    return np.vstack(terms)[np.concatenate(nearness).argmax()] if terms else None


def _floor(prediction: Prediction, place: Place, evidence: Evidence) -> tuple[str | None, Array | None]:
    """Return the output that the floor refers to, and the floor: the model's own, or else the nearest reading's."""
    if prediction.model_error and prediction.model_error.sd is not None:
        return None, None
    if (declared := declared_floor(prediction, prediction.output, evidence.locator)) is not None:
        return None, declared
    sharing = evidence.readings_sharing(prediction, prediction.output)
    names = [each.output.name for _, each in sharing if each.shapes and np.any(each.shapes.floor)]
    names = [name for name in names if _can_compute(prediction, name)]
    if not names:
        return None, np.zeros(prediction.size)
    name = prediction.output.name if prediction.output.name in names else names[0]
    nearness, floors = [], []
    for test, observed in sharing:
        if observed.output.name == name and observed.shapes and observed.shapes.floor is not None:
            readings = {key: values[observed.rows] for key, values in evidence.place_of(test).items()}
            nearness.append(_correlation(place, readings, prediction.size, len(observed.rows)))
            floors.append(observed.shapes.floor)
    return name, np.concatenate(floors)[np.hstack(nearness).argmax(axis=1)]


def _can_compute(case: Case, output: str) -> bool:
    try:
        used_inputs(case.model, [output], case.inputs)
    except InputError:
        return False
    return True


def _clip_distances(rows: Rows, evidence: Evidence) -> Rows:
    place = dict(rows.place)
    for name, within in evidence.ranges_without_drift(rows.case, rows.output).items():
        if name in place:
            place[name] = np.clip(place[name], within.low - _MAX_DISTANCE, within.high + _MAX_DISTANCE)
    return replace(rows, place=place)
