"""The tests that could be run next: standard ones, and ones nearer the field's conditions."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import product
from typing import Any

import numpy as np

from reinforced_soil import Model, ModelInputError, TypicalTest, models

from ..common.errors import InputError
from .inputs import materials_taken, override, used_parameters
from .loading import extend
from .types import Case, Noise, Observed, Prediction, Size, Study, Test, Value
from .values import with_unit

ASSUMED_NOISE = 0.05


def standard_tests(study: Study, question: Prediction) -> list[Test]:
    """Return each model's typical test, on each material that contributes to the prediction's uncertainty."""
    wanted, found = set(used_parameters(question, [question.output.name])), []
    for name, (model, typical, materials) in _typical_tests(study, question).items():
        test = _planned(study, name, materials | _table(model, typical))
        if test is not None and wanted.intersection(used_parameters(test, [typical.output])):
            found.append(test)
    return found


def lacking_tests(study: Study, question: Prediction) -> list[Case]:
    """Return the standard tests of a kind that the study does not have. They have no errors, and are quick to make."""
    wanted, found = set(used_parameters(question, [question.output.name])), []
    for name, (model, typical, materials) in _typical_tests(study, question).items():
        soil, reinforcement = materials.get("soil"), materials.get("reinforcement")
        own = {key: each if isinstance(each, str) else np.array(each, float) for key, each in _own(model, typical)}
        inputs = override(model, study.materials.supply(model, soil, reinforcement), own)
        size = max((np.size(each) for each in own.values()), default=1)
        case = Case(name=name, model=model, inputs=inputs, size=size, soil=soil, reinforcement=reinforcement)
        if _is_measured(typical.output, case, study) or not wanted.intersection(case.parameters):
            continue
        with suppress(InputError, ModelInputError):  # the materials lack a property that it needs
            if wanted.intersection(used_parameters(case, [typical.output])):
                found.append(case)
    return found


def tests_of_the_same_kind(study: Study, case: Case) -> list[Test]:
    """Return the study's tests, fitted or not, that have the case's model and materials."""
    return [test for test in study.tests if test.model is case.model and _materials(test) == _materials(case)]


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


def _is_measured(output: str, case: Case, study: Study) -> bool:
    """Return whether a test of the same materials could give this output. Two models may describe one apparatus."""
    return any(output in test.model.outputs and _materials(test) == _materials(case) for test in study.tests)


def _materials(case: Case) -> dict[str, str]:
    return materials_taken(case.model, case.soil, case.reinforcement)


def _typical_tests(study: Study, question: Prediction) -> dict[str, tuple[type[Model], TypicalTest, dict[str, str]]]:
    """Return the model, typical test and materials of each test that could be suggested, by a name for it."""
    soils = _names(question.soil, list(study.materials.soils))
    reinforcements = _names(question.reinforcement, list(study.materials.reinforcements))
    found = {}
    for model, soil, reinforcement in product(models().values(), soils, reinforcements):
        if model.typical_test and model.typical_test.suggest:
            materials = materials_taken(model, soil, reinforcement)
            found[" ".join([model.name, *materials.values()])] = model, model.typical_test, materials
    return found


def _own(model: type[Model], typical: TypicalTest) -> Iterator[tuple[str, Any]]:
    """Yield the typical test's inputs, except the numbers that the study's own materials give."""
    for name, value in typical.inputs.items():
        if isinstance(value, str) or not model.numeric(name).material:
            yield name, value


def _names(asked: str | None, known: list[str]) -> list[str | None]:
    if asked:
        return [asked]
    return [*known] if known else [None]


def _table(model: type[Model], typical: TypicalTest) -> dict[str, Any]:
    """Return the typical test as a table of a study file."""
    table: dict[str, Any] = {"model": model.name, "noise": {typical.output: {"cov": ASSUMED_NOISE}}}
    for name, value in _own(model, typical):
        if isinstance(value, str):
            table[name] = value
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
