"""A value or a prior for each input that no column gives."""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from reinforced_soil import MissingInput, Model, TypicalTest
from reinforced_soil.core.model import Outcome
from reinforced_soil.core.typical import Kind

from ..study.priors import LogUniform, Prior, Uniform


def typical_inputs(typical: TypicalTest, kind: Kind | None) -> dict[str, Any]:
    """Return the inputs of the typical test, with this kind of material's values and with ranges as priors."""
    own = kind.values if kind else {}
    choices = {key: value for key, value in own.items() if isinstance(value, str)}
    layout = dict(kind.layout) if kind else {}
    return {key: _value(own.get(key, value)) for key, value in typical.inputs.items()} | choices | layout


def completed(
    model: type[Model], outputs: list[str], inputs: Mapping[str, Any], from_file: Collection[str], kind: Kind | None
) -> dict[str, Any]:
    """Return the inputs, with a placeholder for any other that the outputs need.

    The placeholder is a prior for a material property that has a typical range.
    """
    inputs = dict(inputs)
    while missing := _missing(model, outputs, inputs, from_file):
        inputs[missing] = placeholder(model, missing, kind)
    return inputs


def placeholder(model: type[Model], key: str, kind: Kind | None) -> Prior | float | str:
    """Return the usual value or prior of an input, for this kind of material."""
    declared = model.numeric(key)
    of_kind = kind.values.get(declared.name) if kind and declared.material else None
    usual = declared.typical if of_kind is None else of_kind
    return 1.0 if usual is None else _value(usual)


def can_compute(model: type[Model], outputs: list[str], inputs: Mapping[str, Any], from_file: Collection[str]) -> bool:
    """Return whether the inputs and the file's columns are enough for the outputs."""
    return not _missing(model, outputs, inputs, from_file)


def respelt(model: type[Model], inputs: Mapping[str, Any], kind: Kind | None) -> dict[str, Any]:
    """Return the inputs, with each property in this kind of material's usual form, such as a stiffness.

    A property keeps its form if the other inputs do not allow the conversion.
    """
    found = {}
    for key, value in inputs.items():
        part, dot, name = key.rpartition(".")
        owner = model.parts[part.split(".")[0]].part if part else model
        others = [each for each in owner.spellings(name)[1:] if kind and each in kind.values]
        siblings = {each.rpartition(".")[2]: inputs[each] for each in inputs if each.rpartition(".")[0] == part}
        if kind and others and isinstance(value, Prior) and _can_convert(owner, others[0], name, siblings):
            key, value = part + dot + others[0], _value(kind.values[others[0]])
        found[key] = value
    return found


def trial(model: type[Model], outputs: list[str], inputs: Mapping[str, Any], columns: Mapping[str, Any]) -> Outcome:
    """Return the outputs at the middle of each prior."""
    return model.attempt(outputs, _middles(model, inputs) | dict(columns))


def ones(names: Collection[str]) -> dict[str, Any]:
    """Return a dummy value of 1 for each name."""
    return dict.fromkeys(names, np.ones(()))


def _middles(model: type[Model], inputs: Mapping[str, Any]) -> dict[str, Any]:
    return {key: model.checked(key, each.middle if isinstance(each, Prior) else each) for key, each in inputs.items()}


def _missing(model: type[Model], outputs: list[str], inputs: Mapping[str, Any], from_file: Collection[str]) -> str:
    try:
        trial(model, outputs, inputs, ones(from_file))
    except MissingInput as missing:
        return missing.names[0]
    return ""


def _can_convert(model: type[Model], other: str, name: str, inputs: Mapping[str, Any]) -> bool:
    """Return whether `name` can be worked out from `other` and the rest of the inputs."""
    rest = {key: value for key, value in inputs.items() if key != name}
    return can_compute(model, [name], rest, [other])


def _value(usual: tuple[float, float] | float | str) -> Prior | float | str:
    if not isinstance(usual, tuple):
        return usual
    low, high = usual
    return (LogUniform if high > 20 * low > 0 else Uniform)(low=low, high=high)
