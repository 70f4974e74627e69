"""Adds units to a study from Python, which may give bare numbers in kPa, m, kN and degrees. A file needs the units.

Malformed parts are skipped here, and rejected later by the study reader.
"""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from reinforced_soil import Model, models
from reinforced_soil.core.fields import Quantity

from .materials import properties
from .readings.columns import quantities
from .values import named_parameter

Table = dict[str, Any]
_KEYS_WITH_UNITS = ("mean", "sd", "median", "scale", "low", "high")


def write_units(study: Table) -> None:
    """Add units to the bare numbers of `study`, in place."""
    for _, table, key, unit in (*_places(study), *_shared_places(study)):
        if key in table:
            table[key] = _with_unit(table[key], unit)
    if isinstance(study.get("truth"), dict):
        study["truth"] = truth_with_units(study["truth"], study)


def truth_with_units(truth: Mapping[str, Any], study: Table, prefix: str = "") -> Table:
    """Return the true values with units. They are keyed by parameter name, which may be dotted or nested."""
    places = (*_places(study), *_shared_places(study))
    units = {f"{owner}{key}": unit for owner, _, key, unit in places if owner is not None}
    if "include" in study:
        # An included material is not in this table, but its properties are known by their keys.
        kinds = ("soil", "reinforcement", "interface")
        by_key = {key: each.unit for kind in kinds for key, each in properties(kind).items()}
        for name in truth:
            units.setdefault(f"{prefix}{name}", by_key.get(name.rpartition(".")[2], "-"))
    return {
        name: truth_with_units(value, study, f"{prefix}{name}.")
        if isinstance(value, dict)
        else _with_unit(value, units.get(f"{prefix}{name}", "-"))
        for name, value in truth.items()
    }


def _with_unit(value: Any, unit: str) -> Any:
    """Add the unit to a number, or to the numbers in a list, range or prior."""
    if isinstance(value, list):
        return [_with_unit(each, unit) for each in value]
    if isinstance(value, dict):
        return {key: _with_unit(each, unit) if key in _KEYS_WITH_UNITS else each for key, each in value.items()}
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    return f"{value} {unit}" if is_number and unit != "-" and abs(value) < math.inf else value


Place = tuple[str | None, Table, str, str]
"""A place for a value: the prefix that a parameter's name would have there, the table, the key and its unit."""


def _places(study: Table) -> Iterator[Place]:
    for kind in ("soil", "reinforcement"):
        for name, table in _tables(study, f"{kind}s"):
            yield from _quantities(f"{name}.", table, properties(kind))
    for soil, _ in _tables(study, "interfaces"):
        for name, table in _tables(study["interfaces"], soil):
            yield from _quantities(f"{soil}.{name}.", table, properties("interface"))
    shared: set[str] = set()
    for name, case in (*_tables(study, "tests"), *_tables(study, "predictions")):
        if model := models().get(str(case.get("model"))):
            yield from _case_places(name, case, model)
            if "model_error" not in case:
                shared |= _output_units(case, model)
    if len(shared) == 1:
        yield "model_error.", _table(study, "model_error"), "sd", shared.pop()


def _shared_places(study: Table) -> Iterator[Place]:
    """Yield each of the `[parameters]`, with the unit of a place where it is used."""
    for _, table, key, unit in _places(study):
        value = table.get(key)
        for each in value if isinstance(value, list) else [value]:
            if name := named_parameter(each):
                yield "", _table(study, "parameters"), name, unit


def _case_places(name: str, case: Table, model: type[Model]) -> Iterator[Place]:
    yield from _quantities(f"{name}.", case, model.inputs)
    for group, parts in model.parts.items():
        for number, part in enumerate(_listed(case, group), start=1):
            yield from _quantities(f"{name}.{group}.{number}.", part, parts.part.inputs)

    in_columns = quantities(model)
    for output, declared in model.outputs.items():
        yield f"{name}.{output}.", _table(_table(case, "noise"), output), "sd", declared.unit
    yield from _quantities(None, _table(case, "observed"), model.outputs)
    yield from _quantities(None, _table(_table(case, "rows"), "where"), in_columns)
    for curve in _listed(case, "curves"):
        yield from _quantities(None, curve, model.inputs)
    for table in (case, *_listed(case, "curves")):
        for column, entry in _tables(table, "columns"):
            if column in in_columns:
                yield None, entry, "offset", in_columns[column].unit

    if len(units := _output_units(case, model)) == 1:
        (unit,) = units
        yield f"{name}.", case, "limit", unit
        yield f"{name}.model_error.", _table(case, "model_error"), "sd", unit


def _output_units(case: Table, model: type[Model]) -> set[str]:
    """Return the units of the outputs that the case names, or of all the model's outputs if it names none."""
    named = [str(case.get("output")), *_table(case, "observed"), *_table(case, "noise"), *_table(case, "columns")]
    outputs = [name for name in named if name in model.outputs] or list(model.outputs)
    return {model.outputs[name].unit for name in outputs}


def _quantities(owner: str | None, table: Table, declared: Mapping[str, Quantity]) -> list[Place]:
    return [(owner, table, key, declared[key].unit) for key in table if key in declared]


def _table(parent: Table, key: str) -> Table:
    value = parent.get(key)
    return value if isinstance(value, dict) else {}


def _tables(parent: Table, key: str) -> list[tuple[str, Table]]:
    return [(name, each) for name, each in _table(parent, key).items() if isinstance(each, dict)]


def _listed(parent: Table, key: str) -> list[Table]:
    value = parent.get(key)
    return [each for each in value if isinstance(each, dict)] if isinstance(value, list) else []
