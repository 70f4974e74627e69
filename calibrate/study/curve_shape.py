"""Makes the shape of a stress-strain curve uncertain where its default cannot reach the measured peaks.

With the wrong shape, a fit to the whole curve would move the friction angle to make up for it. The shape is not freed
otherwise, since that made blind predictions of measured sands worse.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import TypeVar

import numpy as np

from .inputs import used_inputs
from .model_error.best_fit import best_fit
from .model_error.coordinates import over_the_priors
from .peaks import secant_angle, specimens_of
from .priors import Uniform
from .types import Case, Materials, Parameter, Prediction, Test

AnyCase = TypeVar("AnyCase", bound=Case)

_MAX_GAP = 1.0
"""In degrees, on the unsafe side. The measured sands that guided the defaults stay under it."""


def with_free_shapes(
    materials: Materials, tests: list[Test], predictions: list[Prediction]
) -> tuple[list[Test], list[Prediction]]:
    """Return the cases with a prior for each soil's shape that needs one. It is added to the `materials` too."""
    fitted = [test for test in tests if test.role == "fit"]
    candidates = [test for test in fitted if _has_default_shape(test)]
    point = best_fit(fitted) if candidates else {}
    for soil in dict.fromkeys(test.soil for test in candidates if point):
        own = [test for test in candidates if test.soil == soil]
        gaps = [gap for test in own for gap in _angle_gaps(test, point)]
        if not gaps or np.mean(gaps) <= _MAX_GAP:
            continue
        assert soil and own[0].model.envelope
        declared = own[0].model.inputs[own[0].model.envelope.shape]
        assert isinstance(declared.typical, tuple)
        low, high = declared.typical
        shape = Parameter(f"{soil}.{declared.name}", Uniform(low=low, high=high), declared, assumed=True)
        materials.soils[soil][declared.name] = shape
        note = f"{declared.name} is inferred, since with its default the fit is {np.mean(gaps):.1f}° above the peaks"
        tests = [replace(each, notes=(*each.notes, note)) if each is own[0] else each for each in tests]
        tests = [_given(each, soil, shape) for each in tests]
        predictions = [_given(each, soil, shape) for each in predictions]
        predictions = [
            replace(each, limit_output=each.limit_output and _given(each.limit_output, soil, shape))
            for each in predictions
        ]
    return tests, predictions


def _has_default_shape(test: Test) -> bool:
    """Return whether the test's curves depend on a shape that the study left out."""
    envelope = test.model.envelope
    if (
        not (test.soil and envelope and envelope.shape and envelope.along in test.varying)
        or envelope.shape in test.inputs
    ):
        return False
    default = np.asarray(test.model.inputs[envelope.shape].default)
    return envelope.shape in used_inputs(test.model, test.output_names, {**test.inputs, envelope.shape: default})


def _angle_gaps(test: Test, point: Mapping[str, float]) -> list[float]:
    """Return the fitted secant angle less the measured one, for each specimen that reached its peak."""
    envelope = test.model.envelope
    assert envelope
    if used_inputs(test.model, [envelope.peak], test.inputs) & test.varying.keys() - {envelope.stress}:
        return []
    gaps, inputs = [], over_the_priors(test.at_rows(np.zeros(1, dtype=int)), point)
    for specimen in specimens_of(test, envelope):
        if not specimen.still_rising:
            peak = np.mean(test.model.inspect(envelope.peak, inputs | {envelope.stress: np.asarray(specimen.stress)}))
            gaps.append(float(secant_angle(specimen.stress, peak, envelope.form)) - specimen.angle)
    return gaps


def _given(case: AnyCase, soil: str, shape: Parameter) -> AnyCase:
    name = shape.quantity.name
    is_wanted = case.soil == soil and name in case.model.inputs and name not in case.inputs
    return replace(case, inputs={**case.inputs, name: shape}) if is_wanted else case
