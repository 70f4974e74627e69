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
from .readings import SPECIMEN, SUFFIXES, quantities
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
    typical = model.typical_test
    if not typical:
        raise InputError(f"{model.name} has no typical_test to start a study from")
    matched: dict[str, Column] = {}
    if data:
        path, content = data
        table = read_table(content, ReadOptions(), quantities(model))
        matched = _match(model, typical, table)
    outputs = _measured_outputs(model, matched) or [typical.output]
    from_file = [name for name in matched if name in model.inputs]
    covered = {spelling for name in from_file for spelling in model.spellings(name)}
    not_in_file = {key: value for key, value in typical.inputs.items() if key not in covered}
    own = _with_placeholders(model, outputs, not_in_file, from_file)
    field = _with_placeholders(model, [typical.output], typical.inputs, [])

    lines = [
        _OPENING.format(model=model.name, origin="measured" if data else "simulated"),
        *_materials(model, field | own),
        "",
        "[tests.lab]",
        *_case(model, own),
        *(_data_lines(model, typical, path, table, matched) if data else _simulated_lines(model, typical, field)),
        *(f"# noise.{name} = {{ cov = 0.05 }}  # if you know it; otherwise it is inferred" for name in outputs),
        "",
        "[predictions.field]",
        *_case(model, field),
        f'output = "{typical.output}"  # `calibrate list {model.name}` shows the others',
    ]
    return "\n".join(lines) + "\n"


def _measured_outputs(model: type[Model], matched: Iterable[str]) -> list[str]:
    measured = [name for name in matched if name not in model.inputs and name != SPECIMEN]
    suffix = re.compile(f"({'|'.join(SUFFIXES)})$")
    return list(dict.fromkeys(suffix.sub("", name) for name in measured))


def _data_lines(
    model: type[Model], typical: TypicalTest, path: str, table: Table, matched: Mapping[str, Column]
) -> list[str]:
    lines = [f"data = {_quoted(path)}", *(_column(model, name, each) for name, each in matched.items())]
    unmatched = [each for each in table.columns if each not in matched.values()]
    lines += [f"# not used: {_quoted(each.label)}" for each in unmatched[:20]]
    if any(model.inputs[name].ends_at_peak for name in matched if name in model.inputs):
        lines.append(f"# The curve is read only up to its peak. Add the peak as a test with observed.{typical.output}.")
    if not _measured_outputs(model, matched):
        lines.append(f'columns.{typical.output} = "CHANGE: no header was recognised; put yours here"')
    return lines


def _simulated_lines(model: type[Model], typical: TypicalTest, inputs: Mapping[str, Any]) -> list[str]:
    example = model.attempt([typical.output], _trial(model, inputs)).values[typical.output]
    rounded = np.vectorize(lambda each: float(f"{each:.3g}"))(example).tolist()
    readings = _written(rounded, model.outputs[typical.output].unit)
    return [
        'source = "Simulated example"',
        f'observed.{typical.output} = {readings}  # CHANGE: simulated; or use data = "file.csv"',
    ]


def _match(model: type[Model], typical: TypicalTest, table: Table) -> dict[str, Column]:
    """Columns named as an input or output, then those with a word that laboratories use and a fitting unit."""
    known = quantities(model)
    candidates = {name: table.matching(name) for name in (*known, SPECIMEN)}
    exact = {name: found[0] for name, found in candidates.items() if len(found) == 1}
    # Other exact names wait, since a pullout file's "force" is more likely the pull than the output of that name.
    matched = {name: column for name, column in exact.items() if name in model.inputs or name in typical.headers}
    for name, words in typical.headers.items():
        taken = any(each in matched for each in model.spellings(name))
        free = [
            column for column in table.columns if column not in matched.values() and _fits(column, known[name].unit)
        ]
        named = [column for column in free if re.search(words, column.label, re.IGNORECASE)]
        if named and not taken:
            matched[name] = named[0]
    labels = [column for column in table.columns if _SPECIMEN_HEADER.fullmatch(column.label)]
    if labels:
        exact.setdefault(SPECIMEN, labels[0])
    return matched | {name: column for name, column in exact.items() if column not in matched.values()}


def _fits(column: Column, unit: str) -> bool:
    try:
        return units.factor(column.unit or "-", unit) > 0
    except InputError:
        return False


def _with_placeholders(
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
    if not kind:
        return None
    part = key.rpartition(".")[0]
    return kind, part.replace(".", "_") or _DEFAULT_NAMES[kind]


def _materials(model: type[Model], inputs: Mapping[str, Any]) -> list[str]:
    tables: dict[tuple[str, str], list[str]] = {}
    for key, value in inputs.items():
        if material := _material(model, key):
            tables.setdefault(material, []).append(_line(model, key, value))
            if material[0] == "interface":
                tables = {each: [] for each in _DEFAULT_NAMES.items()} | tables
    return [line for (kind, name), lines in tables.items() for line in ("", f"[{kind}s.{name}]", *lines)]


def _case(model: type[Model], inputs: Mapping[str, Any]) -> list[str]:
    """The lines of a test or prediction. An input of a material stands there as the material's name."""
    own = {"model": f'model = "{model.name}"'}
    parts: dict[str, dict[str, str]] = {}
    materials_first = sorted(inputs, key=lambda key: _material(model, key) is None)
    for key in materials_first:
        part = key.rpartition(".")[0]
        lines = parts.setdefault(part, {}) if part else own
        material = _material(model, key)
        if material is None:
            lines[key] = _line(model, key, inputs[key], comment=not part)
            continue
        names = _DEFAULT_NAMES if material[0] == "interface" else dict([material])
        for kind, name in names.items():
            lines[kind] = f'{kind} = "{name}"'

    for group in model.parts:
        tables = [f"{{ {', '.join(parts[part].values())} }}" for part in sorted(parts) if part.startswith(f"{group}.")]
        if tables:
            own[group] = f"{group} = [{', '.join(tables)}]  # CHANGE"
    return list(own.values())


def _line(model: type[Model], key: str, value: Any, comment: bool = True) -> str:
    declared = model.declaration(key)
    written = _written(value, getattr(declared, "unit", "-"))
    line = f"{key.rpartition('.')[2]} = {written}"
    return f"{line}  # CHANGE: {declared.meaning}" if comment else line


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
    if isinstance(value, str):
        return _quoted(value)
    if unit == "-":
        return with_unit(value, unit)
    if unit == "kPa" and abs(value) >= 1e6:
        value, unit = value / 1e6, "GPa"
    elif unit == "kPa" and abs(value) >= 1e3:
        value, unit = value / 1e3, "MPa"
    return _quoted(with_unit(value, unit))


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)
