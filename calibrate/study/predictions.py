"""One `[predictions.NAME]` table, to a Prediction."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from reinforced_soil.core.errors import unknown

from .. import limits
from ..errors import InputError
from ..problems import at
from . import values
from .assumed import with_assumed_priors
from .cases import Context
from .doubts import question_unused
from .error_models import INFERRED, read_scatter
from .inputs import override, used_inputs
from .scatter import measured_scatter
from .schema import PredictionEntry
from .types import Prediction, Test, Value


def read_prediction(name: str, entry: PredictionEntry, context: Context, fitted: Sequence[Test]) -> Prediction:
    """A model error that the `fitted` tests infer, and their scatter, are carried into it unless it says not."""
    model, supplied, own = context.inputs(name, entry)
    if entry.output not in model.outputs:
        raise InputError("output: " + unknown("output", entry.output, model.outputs))
    output = model.outputs[entry.output]
    inputs, size = sweep(override(model, supplied, own))
    context.problems.count(size, limits.PREDICTED_ROWS, "rows in all the predictions")
    used_inputs(model, [output.name], inputs)
    limit = None
    if entry.limit is not None:
        with at("limit"):
            limit = values.number(entry.limit, output, f"{name}.limit", context.problems, physical=False)
    inferred = any(each.name == "model_error.cov" for test in fitted for each in test.parameters)
    prediction = Prediction(
        name=name,
        model=model,
        inputs=inputs,
        size=size,
        soil=entry.soil,
        reinforcement=entry.reinforcement,
        scatter=read_scatter(entry.scatter, name, context.problems),
        model_error=context.read_model_error(name, entry, [output], by_default=inferred),
        output=output,
        title=entry.title,
        limit=limit,
        fails=entry.fails,
    )
    question_unused(prediction, own, f"predictions.{name}", context.problems)
    prediction = with_assumed_priors(prediction, context.materials)
    if entry.scatter in (None, INFERRED) and (measured := measured_scatter(prediction, fitted)) is not None:
        return replace(prediction, scatter=measured)
    return prediction


def sweep(inputs: Mapping[str, Value]) -> tuple[dict[str, Value], int]:
    """A row for every combination of the inputs that are lists, and how many rows that is."""
    lists = {key: value for key, value in inputs.items() if isinstance(value, np.ndarray) and value.ndim}
    size = math.prod(map(len, lists.values()))
    limits.within(size, limits.SWEEP_ROWS, "combinations of swept inputs")
    grids = np.meshgrid(*lists.values(), indexing="ij")
    return dict(inputs) | {key: grid.ravel() for key, grid in zip(lists, grids, strict=True)}, size
