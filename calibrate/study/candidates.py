"""The standard tests that could be run next."""

from itertools import product
from typing import Any

import numpy as np

from reinforced_soil import Model, TypicalTest, models

from ..errors import InputError
from .inputs import used_parameters
from .loading import extend
from .types import Prediction, Study, Test
from .values import with_unit

ASSUMED_NOISE = 0.05


def standard_tests(study: Study, question: Prediction) -> list[Test]:
    """Each model's ordinary test, on each of the study's materials that the prediction's uncertainty comes from."""
    wanted = set(used_parameters(question, [question.output.name]))
    soils = _names(question.soil, list(study.materials.soils))
    reinforcements = _names(question.reinforcement, list(study.materials.reinforcements))
    found: dict[str, Test] = {}
    for model, soil, reinforcement in product(models().values(), soils, reinforcements):
        typical = model.typical_test
        if typical is None or not typical.suggest:
            continue
        materials = _materials(model, soil, reinforcement)
        name = " ".join([model.name, *materials.values()])
        test = _planned(study, name, materials | _table(model, typical))
        if test is not None and wanted.intersection(used_parameters(test, [typical.output])):
            found.setdefault(name, test)
    return list(found.values())


def _names(asked: str | None, known: list[str]) -> list[str | None]:
    if asked:
        return [asked]
    return [*known] if known else [None]


def _materials(model: type[Model], soil: str | None, reinforcement: str | None) -> dict[str, str]:
    """Those of the two that the model takes anything from."""
    kinds = {each.material for each in model.inputs.values()}
    named = {"soil": soil, "reinforcement": reinforcement}
    return {kind: name for kind, name in named.items() if name and (kind in kinds or "interface" in kinds)}


def _table(model: type[Model], typical: TypicalTest) -> dict[str, Any]:
    """As a study file would have it."""
    table: dict[str, Any] = {"model": model.name, "noise": {typical.output: {"cov": ASSUMED_NOISE}}}
    for name, value in typical.inputs.items():
        if isinstance(value, str):
            table[name] = value
        elif np.ndim(value):
            table[name] = [with_unit(each, model.inputs[name].unit) for each in value]
        else:
            table[name] = with_unit(value, model.inputs[name].unit)
    return table


def _planned(study: Study, name: str, table: dict[str, Any]) -> Test | None:
    """None where the materials lack something that the test needs."""
    try:
        return extend(study, {"tests": {name: table}}, "tests").tests[0]
    except InputError:
        return None
