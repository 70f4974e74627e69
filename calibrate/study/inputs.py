"""A model's inputs, from the materials that a test or prediction names and from its own keys."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from reinforced_soil import Choice, Input, MissingInput, Model
from reinforced_soil.core.errors import unknown
from reinforced_soil.core.fields import Output

from ..common.errors import InputError
from ..common.problems import Problems
from . import values
from .types import Case, Materials, Parameter, Value


def read_inputs(
    model: type[Model],
    written: Mapping[str, Any],
    materials: Materials,
    name: str,
    problems: Problems,
    keys: Iterable[str],
) -> dict[str, Value]:
    """Return the inputs written for the case `name`. A list becomes an array. `keys` are the table's other keys."""
    found: dict[str, Value] = {}
    faults = Problems(warnings=problems.warnings)
    for key, value in written.items():
        with faults.at(key):
            if key in model.parts:
                found |= _parts(model.parts[key].part, key, value, materials, name, faults)
            elif key in model.inputs or key in model.choices:
                found[key] = _value(model, key, value, f"{name}.{key}", faults)
            elif key in model.outputs:
                raise InputError(f"this is an output of {model.name}; a measured one is written observed.{key}")
            else:
                raise InputError(unknown("key", key, [*model.inputs, *model.choices, *model.parts, *keys]))
    faults.stop_if_any()
    return found


def override(model: type[Model], supplied: Mapping[str, Value], own: Mapping[str, Value]) -> dict[str, Value]:
    """Return the `supplied` inputs overridden by `own`, which also replaces other spellings of the same input."""
    model.check_spellings(own)
    return {key: value for key, value in supplied.items() if not own.keys() & set(model.spellings(key))} | dict(own)


def materials_taken(model: type[Model], soil: str | None, reinforcement: str | None) -> dict[str, str]:
    """Return the names, by kind, of those of the two materials that the model takes any input from."""
    kinds = {each.material for each in model.inputs.values()}
    named = {"soil": soil, "reinforcement": reinforcement}
    return {kind: name for kind, name in named.items() if name and (kind in kinds or "interface" in kinds)}


def is_resistance(model: type[Model], output: Output) -> bool:
    """Return whether the output is a resistance, or a multiple of one."""
    return output.resistance or model.outputs[output.kind].resistance


def used_inputs(model: type[Model], outputs: Iterable[str], inputs: Mapping[str, Value]) -> frozenset[str]:
    """Return the inputs that the outputs depend on, found by a trial evaluation.

    A missing input raises an error that says where to give it.
    """
    trial = dict(inputs)
    for key, value in inputs.items():
        if isinstance(value, Parameter):
            trial[key] = np.asarray(value.prior.middle)
        elif np.ndim(value):
            trial[key] = value[:1]
    used: frozenset[str] = frozenset()
    for name in outputs:
        try:
            used |= model.attempt([name], trial).used
        except MissingInput as missing:
            declared = None if missing.names[0] in model.parts else model.declaration(missing.names[0])
            material = declared.material if isinstance(declared, Input) else None
            remedy = f"; give it in the {material}, and name that here" if material else ""
            if material == "interface":
                remedy = "; give it in [interfaces.SOIL.REINFORCEMENT], and name both here"
            raise InputError(f"{name} {missing}{'' if missing.reason else remedy}") from None
    return used


def used_parameters(case: Case, outputs: Iterable[str]) -> list[Parameter]:
    """Return the uncertain inputs that the outputs depend on."""
    used = used_inputs(case.model, outputs, case.inputs)
    return [value for name, value in case.inputs.items() if name in used and isinstance(value, Parameter)]


def _value(model: type[Model], key: str, written: Any, name: str, problems: Problems) -> Value:
    declared = model.declaration(key)
    if isinstance(declared, Choice):
        return model.checked(key, written)
    if not isinstance(written, list):
        return values.number(written, declared, name, problems)
    if not written:
        raise InputError("the list is empty")
    return np.array([values.constant(each, declared, name, problems) for each in written])


def _parts(
    part: type[Model], group: str, written: Any, materials: Materials, name: str, problems: Problems
) -> dict[str, Value]:
    if not isinstance(written, list) or not all(isinstance(each, dict) for each in written):
        raise InputError("should be a list of tables, such as [{ ... }, { ... }]")
    found: dict[str, Value] = {}
    for number, table in enumerate(written, start=1):
        with problems.at(f"{group}.{number}"):
            names = ("soil", "reinforcement")
            own = {key: value for key, value in table.items() if key not in names}
            inputs = read_inputs(part, own, materials, f"{name}.{group}.{number}", problems, names)
            inputs = override(part, materials.supply(part, *map(table.get, names)), inputs)
            found |= {f"{group}.{number}.{key}": value for key, value in inputs.items()}
    return found
