"""Reads one `[predictions.NAME]` table into a Prediction."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, Literal

import numpy as np

from reinforced_soil import Model
from reinforced_soil.core.errors import unknown
from reinforced_soil.core.fields import Output

from ..common import limits
from ..common.display import listing
from ..common.errors import InputError
from ..common.problems import Problems, at
from . import values
from .assumed import with_assumed_priors
from .cases import Context
from .error_models import INFERRED, NONE, covers, published_error, read_scatter
from .inputs import is_resistance, override, used_inputs
from .plausibility import warn_about_unused
from .scatter import measured_scatters
from .schema import LimitOutputEntry, PredictionEntry, validate
from .types import ModelError, Number, Parameter, Prediction, Test, Value, by_row

CHARACTERISTIC = "characteristic"


def read_prediction(name: str, entry: PredictionEntry, context: Context, fitted: Sequence[Test]) -> Prediction:
    """Return the prediction. By default it has a model error, and the scatter of the `fitted` tests."""
    model, supplied, own = context.inputs(name, entry)
    output = _output(model, entry.output)
    options = _options(name, entry, model, context)
    own |= options[0] if options else {}
    inputs, size = (_paired if entry.paired else sweep)(override(model, supplied, own))
    context.problems.count(size, limits.PREDICTED_ROWS, "rows in all the predictions")
    used_inputs(model, [output.name], inputs)
    bare = Prediction(
        name=name,
        model=model,
        inputs=inputs,
        size=size,
        soil=entry.soil,
        reinforcement=entry.reinforcement,
        output=output,
        title=entry.title,
        fails=_failing_side(entry, model, output),
    )
    if entry.values == CHARACTERISTIC:
        entry = _without_errors(entry)
    bare = with_assumed_priors(bare, context.materials)
    limit, limit_output = None, None
    with at("limit"):
        if isinstance(entry.limit, dict) and "output" in entry.limit:
            limit_output = _limit_output(bare, entry, context, fitted)
            bare = replace(bare, inputs=limit_output.inputs)
        elif entry.limit is not None:
            limit = _stated_limit(entry.limit, bare, context.problems)
    prediction = replace(_with_errors(bare, entry, context, fitted), limit=limit, limit_output=limit_output)
    outputs = [side.output.name for side in prediction.sides]
    warn_about_unused(prediction, own, f"predictions.{name}", context.problems, outputs)
    _check_criterion(entry)
    is_characteristic = entry.values == CHARACTERISTIC
    return replace(prediction, options=options, target_index=entry.target_index, characteristic=is_characteristic)


def _failing_side(entry: PredictionEntry, model: type[Model], output: Output) -> Literal["above", "below"]:
    """Return the side as stated. Otherwise a resistance that is checked fails below, and anything else above."""
    is_checked = entry.limit is not None or entry.values == CHARACTERISTIC
    return entry.fails or ("below" if is_resistance(model, output) and is_checked else "above")


def _options(name: str, entry: PredictionEntry, model: type[Model], context: Context) -> tuple[dict[str, Number], ...]:
    """Return the inputs of each alternative design. Several lists are matched element by element."""
    lists = {}
    for key, written in entry.options.items():
        with at(f"options.{key}"):
            quantity = model.numeric(key)
            if not isinstance(written, list) or not written:
                raise InputError('should be a list of alternatives, such as ["60 kN/m", "90 kN/m"]')
            if not entry.inputs.keys().isdisjoint(model.spellings(key)):
                raise InputError("it is also given as an input here; keep one")
            limits.within(len(written), limits.OPTIONS, "options")
            lists[key] = [
                values.number(each, quantity, f"{name}.{key}.{number}", context.problems)
                for number, each in enumerate(written, start=1)
            ]
    if len({len(each) for each in lists.values()}) > 1:
        found = listing([f"{key} has {len(each)}" for key, each in lists.items()])
        raise InputError(
            f"options: each design takes one entry of every list, so they must be of one length, but {found}"
        )
    return tuple(dict(zip(lists, design, strict=True)) for design in zip(*lists.values(), strict=True))


def _check_criterion(entry: PredictionEntry) -> None:
    """Refuse options with no rule to choose by, and a rule with no limit to apply it to."""
    is_characteristic, has_target = entry.values == CHARACTERISTIC, entry.target_index is not None
    if is_characteristic and has_target:
        raise InputError("target_index: an answer at characteristic values has no probability; give one or the other")
    if entry.options and not (is_characteristic or has_target):
        raise InputError('options: say what an option must meet, with target_index or values = "characteristic"')
    if (entry.options or has_target) and entry.limit is None:
        raise InputError(f"{'options' if entry.options else 'target_index'}: there is no limit to meet; give one")


def _without_errors(entry: PredictionEntry) -> PredictionEntry:
    for table in (dict(entry), entry.limit if isinstance(entry.limit, dict) else {}):
        for key in ("model_error", "scatter"):
            if table.get(key) not in (None, NONE):
                raise InputError(
                    f'{key}: an answer with values = "characteristic" is deterministic; remove one of them'
                )
    return entry.model_copy(update={"model_error": NONE, "scatter": NONE})


def sweep(inputs: Mapping[str, Value]) -> tuple[dict[str, Value], int]:
    """Return the inputs with a row for every combination of those that are lists, and the number of rows."""
    lists = by_row(inputs)
    size = math.prod(map(len, lists.values()))
    limits.within(size, limits.SWEEP_ROWS, "combinations of swept inputs")
    grids = np.meshgrid(*lists.values(), indexing="ij")
    return dict(inputs) | {key: grid.ravel() for key, grid in zip(lists, grids, strict=True)}, size


def _paired(inputs: Mapping[str, Value]) -> tuple[dict[str, Value], int]:
    """Return the inputs with their lists paired element by element, and the number of rows."""
    lengths = {key: len(value) for key, value in by_row(inputs).items()}
    if len(set(lengths.values())) > 1:
        found = listing([f"{key} has {length}" for key, length in lengths.items()])
        raise InputError(f"paired: the lists must be of one length, but {found}")
    size = max(lengths.values(), default=1)
    limits.within(size, limits.SWEEP_ROWS, "rows of paired inputs")
    return dict(inputs), size


def _output(model: type[Model], name: str) -> Output:
    if name not in model.outputs:
        raise InputError("output: " + unknown("output", name, model.outputs))
    return model.outputs[name]


def _with_errors(bare: Prediction, entry: PredictionEntry, context: Context, fitted: Sequence[Test]) -> Prediction:
    # A model that declares nothing of its error, with no test either, is only a calculation.
    is_declared = context.error_prior(bare.model, bare.output) != Model.error_prior
    has_defaults = context.error_priors is not None and (is_declared or bool(fitted))
    inferred = any(each.name == "model_error.cov" for test in fitted for each in test.parameters)
    is_structure = bare.model.outputs[bare.output.kind].error.structural_size > 0
    by_default = inferred or (has_defaults and not is_structure)
    error = _published(bare, entry, context) or context.read_model_error(bare.name, entry, [bare.output], by_default)
    is_gauged = any(test.model_error and test.model_error.own and test.model is bare.model for test in fitted)
    if error and isinstance(error.own, Parameter) and context.error_priors is not None and not is_gauged:
        # With nothing to learn it from, an uncertain size would only give the error a very long tail.
        cov = None if isinstance(error.cov, Parameter) and error.cov.assumed else error.cov
        error = replace(error, own=np.asarray(error.own.prior.middle), cov=cov)
    prediction = replace(bare, model_error=error)
    if entry.scatter in (None, INFERRED) and (measured := measured_scatters(bare, fitted)):
        return replace(prediction, scatter=measured[0], other_scatters=tuple(measured[1:]))

    # Specimens differ whether or not a test has shown it, and the first such test must not widen an interval.
    has_default_size = error is not None and isinstance(error.cov, Parameter) and error.cov.assumed
    is_inferred = entry.scatter is None and is_declared and has_default_size and not is_structure
    usual = context.error_prior(bare.model, bare.output).scatter
    scatter = read_scatter(INFERRED if is_inferred else entry.scatter, bare.name, usual, context.problems)
    return replace(prediction, scatter=scatter)


def _published(bare: Prediction, entry: PredictionEntry, context: Context) -> ModelError | None:
    """Return the published statistics that the prediction names, or that the study does if they cover it."""
    name = str(context.model_error if entry.model_error is None else entry.model_error)
    statistics = bare.model.outputs[bare.output.kind].error.published.get(name)
    if statistics is None or (entry.model_error is None and not covers(statistics, bare.inputs)):
        return None
    if not covers(statistics, bare.inputs):
        choice, options = statistics.only_for
        raise InputError(f"model_error: {name} covers only a {choice} of {' or '.join(options)}")
    used_inputs(bare.model, [statistics.of_output], bare.inputs)
    return published_error(statistics)


def _stated_limit(written: Any, prediction: Prediction, problems: Problems) -> Number:
    name = f"{prediction.name}.limit"
    if not isinstance(written, list):
        return values.number(written, prediction.output, name, problems, physical=False)
    if len(written) != prediction.size:
        hint = "; to pair the lists element by element, set paired = true" if len(prediction.varying) > 1 else ""
        raise InputError(f"a list needs one limit for each row: {prediction.size} here, not {len(written)}{hint}")
    if any(isinstance(each, dict) for each in written):
        raise InputError("a list holds plain values; for an uncertain limit, give one prior or another output")
    return np.array([values.constant(each, prediction.output, name, problems) for each in written])


def _limit_output(bare: Prediction, entry: PredictionEntry, context: Context, fitted: Sequence[Test]) -> Prediction:
    """Return the output that is the limit of `bare`. An error size stated for one kind does not apply to another."""
    written = validate(LimitOutputEntry, entry.limit)
    own, other = bare.output, _output(bare.model, written.output)
    if other.name == own.name:
        raise InputError(f"{own.name} cannot be its own limit; name another output")
    if other.unit != own.unit:
        raise InputError(f"{other.name} is in [{other.unit}], so it cannot be a limit on {own.name}, in [{own.unit}]")
    used_inputs(bare.model, [other.name], bare.inputs)
    errors = {"scatter": written.scatter, "model_error": written.model_error}
    is_the_same_error = other.kind == own.kind and all(each is None for each in errors.values())
    for key, setting in errors.items():
        if setting is None and (other.kind == own.kind or getattr(entry, key) == NONE):
            errors[key] = getattr(entry, key)
    limit = with_assumed_priors(replace(bare, output=other), context.materials)
    # Errors are drawn under a prediction's name, so that two of one name share them.
    limit = replace(limit, name=bare.name if is_the_same_error else f"{bare.name}.limit")
    return _with_errors(limit, entry.model_copy(update=errors), context, fitted)
