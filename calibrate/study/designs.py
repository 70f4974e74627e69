"""A prediction as one design: at one of its options, and with its uncertain inputs at stated values."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from .inputs import override
from .model_error import Evidence, shaped_prediction
from .types import Parameter, Prediction, Study


def alternatives(prediction: Prediction, study: Study) -> list[Prediction]:
    """Return the prediction at each of its options, or just itself if it has none. `study` has the fitted tests."""
    evidence = Evidence(study)
    return [at_option(prediction, place, evidence) for place in range(len(prediction.options))] or [prediction]


def at_option(prediction: Prediction, place: int, evidence: Evidence) -> Prediction:
    """Return the prediction for one option alone, with the model error of that design."""
    if not prediction.options:
        return prediction
    inputs = override(prediction.model, prediction.inputs, prediction.options[place])
    limit = prediction.limit_output and replace(prediction.limit_output, inputs=inputs)
    return shaped_prediction(replace(prediction, inputs=inputs, limit_output=limit, options=()), evidence)


def at_values(prediction: Prediction, values: Mapping[str, float]) -> Prediction:
    """Return the prediction with these `values` in place of its parameters."""
    inputs = {
        key: np.asarray(values[each.name]) if isinstance(each, Parameter) else each
        for key, each in prediction.inputs.items()
    }
    limit = np.asarray(values[prediction.limit.name]) if isinstance(prediction.limit, Parameter) else prediction.limit
    limit_output = prediction.limit_output and at_values(prediction.limit_output, values)
    return replace(prediction, inputs=inputs, limit=limit, limit_output=limit_output)
