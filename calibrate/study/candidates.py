"""The tests that could be run next: standard ones, and ones nearer the field's conditions."""

from itertools import product
from typing import Any

import numpy as np

from reinforced_soil import Model, TypicalTest, models

from ..common.errors import InputError
from .inputs import materials_taken, override, used_parameters
from .loading import extend
from .types import Noise, Observed, Prediction, Size, Study, Test, Value
from .values import with_unit

ASSUMED_NOISE = 0.05


def standard_tests(study: Study, question: Prediction) -> list[Test]:
    """Return each model's typical test, on each material that contributes to the prediction's uncertainty."""
    wanted = set(used_parameters(question, [question.output.name]))
    soils = _names(question.soil, list(study.materials.soils))
    reinforcements = _names(question.reinforcement, list(study.materials.reinforcements))
    found: dict[str, Test] = {}
    for model, soil, reinforcement in product(models().values(), soils, reinforcements):
        typical = model.typical_test
        if typical is None or not typical.suggest:
            continue
        materials = materials_taken(model, soil, reinforcement)
        name = " ".join([model.name, *materials.values()])
        test = _planned(study, name, materials | _table(model, typical))
        if test is not None and wanted.intersection(used_parameters(test, [typical.output])):
            found.setdefault(name, test)
    return list(found.values())


def nearer_tests(question: Prediction, row: int) -> list[Test]:
    """Return tests that measure one row of the prediction: at full size, and at lab size with the same stresses.

    They are for a prediction with a model error, which no test of the parameters alone can narrow.
    """
    if question.model_error is None:
        return []
    model, inputs = question.model, dict(question.inputs)
    inputs |= {name: np.asarray(values[row]) for name, values in question.varying.items()}
    found = [_reading_of(question, f"{model.name} as in the field", inputs)]
    typical = model.typical_test
    if typical and typical.suggest:
        lengths = [name for name in typical.inputs if name in model.inputs and model.inputs[name].unit == "m"]
        if lengths:
            in_the_lab = {name: np.asarray(float(np.ravel(typical.inputs[name])[0])) for name in lengths}
            smaller = override(model, inputs, in_the_lab)
            found.append(_reading_of(question, f"{model.name} at the field's stresses", smaller))
    return found


def _reading_of(question: Prediction, name: str, inputs: dict[str, Value]) -> Test:
    first, no_reading = np.zeros(1, dtype=int), np.zeros(1)
    noise = Noise(Size(cov=np.asarray(ASSUMED_NOISE)))
    return Test(
        name=name,
        model=question.model,
        inputs=inputs,
        size=1,
        soil=question.soil,
        reinforcement=question.reinforcement,
        scatter=question.scatter,
        model_error=question.model_error,
        observed=(Observed(question.output, first, no_reading, no_reading, first, no_reading, noise),),
        specimen=first,
        specimens=(name,),
        columns=(),
        places=(name,),
    )


def _names(asked: str | None, known: list[str]) -> list[str | None]:
    if asked:
        return [asked]
    return [*known] if known else [None]


def _table(model: type[Model], typical: TypicalTest) -> dict[str, Any]:
    """Return the typical test as a table of a study file."""
    table: dict[str, Any] = {"model": model.name, "noise": {typical.output: {"cov": ASSUMED_NOISE}}}
    for name, value in typical.inputs.items():
        if isinstance(value, str):
            table[name] = value
        elif model.numeric(name).material:
            continue  # the study's own material has it
        elif np.ndim(value):
            table[name] = [with_unit(each, model.inputs[name].unit) for each in value]
        else:
            table[name] = with_unit(value, model.inputs[name].unit)
    return table


def _planned(study: Study, name: str, table: dict[str, Any]) -> Test | None:
    """Return the test that the table describes, or None if the materials lack a property that it needs."""
    try:
        return extend(study, {"tests": {name: table}}, "tests").tests[0]
    except InputError:
        return None
