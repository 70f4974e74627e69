"""A commented study file to start from, for any model."""

import json
import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from reinforced_soil import Input, MissingInput, Model, TypicalTest, get_model

from .. import limits, units
from ..errors import InputError
from ..problems import at
from ..tables.files import read_bytes
from ..tables.options import ReadOptions
from ..tables.table import Column, Table, read_table
from .readings import SPECIMEN, quantities
from .types import Prior
from .values import with_unit

_OPENING = """\
# Check it with `calibrate run FILE --check`, and run it with `calibrate run FILE`.
format = 1
title = "{model} calibration"
origin = "{origin}"
draft = true  # the report warns until you have replaced every value marked CHANGE, and removed this line

# How far the model may be from the truth: "inferred", "none", or as in {{ cov = 0.1 }}.
model_error = "inferred"

# A number needs its unit. A prior may stand wherever a number does:
#   {{ prior = "normal", mean = ..., sd = ... }}      {{ prior = "lognormal", median = ..., gsd = 2 }}
#   {{ prior = "uniform", low = ..., high = ... }}    {{ prior = "loguniform", low = ..., high = ... }}"""
_SPECIMEN_HEADER = re.compile(r"(test|sample|specimen)[ _]?(id|no\.?|number|name)?", re.IGNORECASE)
_DEFAULT_NAMES = {"soil": "sand", "reinforcement": "sheet"}


def write_starter(model: str, data_file: Path | None, out: Path) -> None:
    with at("init"):
        chosen = get_model(model)
    if out.exists():
        raise InputError(f"{out}: this is already there, and is left as it is; choose another name with --out")
    data = None
    with at(str(data_file or "init")):
        if data_file:
            data = Path(os.path.relpath(data_file, out.parent)).as_posix(), read_bytes(data_file, limits.DATA_BYTES)
        text = _starter_study(chosen, data)
    out.parent.mkdir(parents=True, exist_ok=True)
    out.write_text(text, encoding="utf-8")


def _starter_study(model: type[Model], data: tuple[str, bytes] | None) -> str:
    """`data` is a file's path, as the study should write it, and its content. Without it the readings are simulated."""
    if not (typical := model.typical_test):
        raise InputError(f"{model.name} has no typical_test to start a study from")
    inputs, matched, unmatched = dict(typical.inputs), {}, []
    if data:
        table = read_table(data[1], ReadOptions(), quantities(model))
        matched = _match(model, typical, table)
        unmatched = [each for each in table.columns if each not in matched.values()]
    measured = [name for name in matched if name not in model.inputs and name != SPECIMEN]
    outputs = list(dict.fromkeys(re.sub("_(low|high|sd)$", "", name) for name in measured))
    from_file = [name for name in matched if name in model.inputs]
    covered = {spelling for name in from_file for spelling in model.spellings(name)}
    own = _completed(
        model, outputs or [typical.output], {k: v for k, v in inputs.items() if k not in covered}, from_file
    )
    field = _completed(model, [typical.output], inputs, [])

    lines = [
        _OPENING.format(model=model.name, origin="measured" if data else "simulated"),
        *_materials(model, field | own),
    ]
    lines += ["", "[tests.lab]", *_case(model, own)]
    if data:
        lines += [f"data = {_quoted(data[0])}", *(_column(model, name, each) for name, each in matched.items())]
        lines += [f"# not used: {_quoted(each.label)}" for each in unmatched[:20]]
        if any(model.inputs[name].ends_at_peak for name in from_file):
            lines.append(
                f"# The curve is read only up to its peak. Add the peak as a test with observed.{typical.output}."
            )
        if not outputs:
            lines.append(f'columns.{typical.output} = "CHANGE: no header was recognised; put yours here"')
    else:
        example = model.attempt([typical.output], _trial(model, field)).values[typical.output]
        readings = _written(
            np.vectorize(lambda each: float(f"{each:.3g}"))(example).tolist(), model.outputs[typical.output].unit
        )
        lines += [
            'source = "Simulated example"',
            f'observed.{typical.output} = {readings}  # CHANGE: simulated; or use data = "file.csv"',
        ]
    lines += [
        f"# noise.{name} = {{ cov = 0.05 }}  # if you know it; otherwise it is inferred"
        for name in outputs or [typical.output]
    ]
    lines += [
        "",
        "[predictions.field]",
        *_case(model, field),
        f'output = "{typical.output}"  # `calibrate list {model.name}` shows the others',
    ]
    return "\n".join(lines) + "\n"


def _match(model: type[Model], typical: TypicalTest, table: Table) -> dict[str, Column]:
    """Columns named as an input or output, then those with a word that laboratories use and a fitting unit."""
    known = quantities(model)
    exact = {name: found[0] for name in (*known, SPECIMEN) if len(found := table.matching(name)) == 1}
    # Other exact names wait, since a pullout file's "force" is more likely the pull than the output of that name.
    matched = {name: column for name, column in exact.items() if name in model.inputs or name in typical.headers}
    for name, words in typical.headers.items():
        taken = any(each in matched for each in model.spellings(name))
        free = [
            column for column in table.columns if column not in matched.values() and _fits(column, known[name].unit)
        ]
        if not taken and (named := [column for column in free if re.search(words, column.label, re.IGNORECASE)]):
            matched[name] = named[0]
    labels = [column for column in table.columns if _SPECIMEN_HEADER.fullmatch(column.label)]
    exact |= {SPECIMEN: labels[0]} if labels and SPECIMEN not in exact else {}
    return matched | {name: column for name, column in exact.items() if column not in matched.values()}


def _fits(column: Column, unit: str) -> bool:
    try:
        return units.factor(column.unit or "-", unit) > 0
    except InputError:
        return False


def _completed(
    model: type[Model], outputs: list[str], inputs: Mapping[str, Any], from_file: Iterable[str]
) -> dict[str, Any]:
    """With a placeholder for whatever else the outputs need: a prior for a material's property, if it has a range."""
    inputs = dict(inputs)
    while True:
        try:
            model.attempt(outputs, _trial(model, inputs) | dict.fromkeys(from_file, np.ones(())))
        except MissingInput as missing:
            declared = model.numeric(missing.names[0])
            inputs[missing.names[0]] = _placeholder(declared)
        else:
            return inputs


def _placeholder(declared: Input) -> Prior | float:
    if isinstance(declared.typical, tuple):
        low, high = declared.typical
        return Prior("loguniform" if high > 20 * low > 0 else "uniform", low=low, high=high)
    return 1.0 if declared.typical is None else declared.typical


def _trial(model: type[Model], inputs: Mapping[str, Any]) -> dict[str, Any]:
    return {key: model.checked(key, each.middle if isinstance(each, Prior) else each) for key, each in inputs.items()}


def _material(model: type[Model], key: str) -> tuple[str, str] | None:
    """The kind and the name of the material that holds this input."""
    kind = getattr(model.declaration(key), "material", None)
    if kind == "interface":
        return kind, ".".join(_DEFAULT_NAMES.values())
    return (kind, key.rpartition(".")[0].replace(".", "_") or _DEFAULT_NAMES[kind]) if kind else None


def _materials(model: type[Model], inputs: Mapping[str, Any]) -> list[str]:
    tables: dict[tuple[str, str], list[str]] = {}
    for key, value in inputs.items():
        if material := _material(model, key):
            tables.setdefault(material, []).append(_line(model, key, value))
            if material[0] == "interface":
                tables = {each: [] for each in _DEFAULT_NAMES.items()} | tables
    return [line for (kind, name), lines in tables.items() for line in ("", f"[{kind}s.{name}]", *lines)]


def _case(model: type[Model], inputs: Mapping[str, Any]) -> list[str]:
    lines: dict[str, dict[str, str]] = {"": {"model": f'model = "{model.name}"'}}
    for key, value in sorted(inputs.items(), key=lambda item: _material(model, item[0]) is None):
        part, material = key.rpartition(".")[0], _material(model, key)
        named = {} if material is None else _DEFAULT_NAMES if material[0] == "interface" else dict([material])
        own = {kind: f'{kind} = "{name}"' for kind, name in named.items()} or {
            key: _line(model, key, value, comment=not part)
        }
        lines.setdefault(part, {}).update(own)
    parts = {
        group: [f"{{ {', '.join(lines[p].values())} }}" for p in sorted(lines) if p.startswith(f"{group}.")]
        for group in model.parts
    }
    return [*lines[""].values(), *(f"{group} = [{', '.join(each)}]  # CHANGE" for group, each in parts.items() if each)]


def _line(model: type[Model], key: str, value: Any, comment: bool = True) -> str:
    declared = model.declaration(key)
    written = _written(value, getattr(declared, "unit", "-"))
    return f"{key.rpartition('.')[2]} = {written}" + f"  # CHANGE: {declared.meaning}" * comment


def _column(model: type[Model], name: str, column: Column) -> str:
    which = _quoted(column.label) if column.titles else str(column.index + 1)
    if name == SPECIMEN:
        return f"columns.{name} = {which}"
    quantity = quantities(model)[name]
    if column.unit is None and quantity.unit != "-":
        return f'columns.{name} = {{ column = {which}, unit = "{quantity.unit}" }}  # CHANGE: the file gives no unit'
    return f"columns.{name} = {which}  # check: {quantity.meaning}"


def _written(value: Any, unit: str) -> str:
    if isinstance(value, Prior):
        return f'{{ prior = "{value.kind}", low = {_written(value.low, unit)}, high = {_written(value.high, unit)} }}'
    if isinstance(value, list):
        return f"[{', '.join(_written(each, unit) for each in value)}]"
    if unit == "kPa" and abs(value) >= 1e3:
        value, unit = (value / 1e6, "GPa") if abs(value) >= 1e6 else (value / 1e3, "MPa")
    return (
        _quoted(value)
        if isinstance(value, str)
        else with_unit(value, unit)
        if unit == "-"
        else f'"{with_unit(value, unit)}"'
    )


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)
