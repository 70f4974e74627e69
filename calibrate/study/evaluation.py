"""Evaluates a forward model on values from a command line and rows from a table."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from reinforced_soil import Array, Choice, Limit, MissingInput, Model, get_model
from reinforced_soil.core.errors import unknown

from ..common import limits
from ..common.blocks import blocks
from ..common.errors import InputError, Notice
from ..common.problems import Problems, at
from ..tables.files import read_bytes
from ..tables.headers import name_and_unit
from ..tables.options import ReadOptions
from ..tables.table import Table, read_table
from . import values
from .predictions import sweep
from .readings.columns import scaled, warn_about_column
from .readings.frames import frame_to_csv, is_plain, plain_table
from .schema import ColumnEntry
from .types import Value, by_row

_MAX_LISTED = 8
_VALUES_IN_A_CASE = 128  # a model that integrates holds one for each node


def evaluate_cases(
    name: str, outputs: list[str], written: Mapping[str, Any], table: str | Path | pd.DataFrame | None
) -> tuple[pd.DataFrame, list[Notice]]:
    """Return a table with the varying inputs and the outputs of each case, and any warnings."""
    with at("model"):
        model, problems = get_model(name), Problems()
    for output in outputs:
        if output not in model.outputs:
            raise InputError(unknown("output", output, model.outputs))
    inputs: dict[str, Value] = {}
    for key, value in written.items():
        with problems.at(key):
            inputs[key] = _value(model, key, value, problems)
    problems.stop_if_any()
    inputs, size = sweep(inputs)
    if table is not None:
        with at("the table" if isinstance(table, pd.DataFrame) else str(table)):
            columns = _columns(model, table, problems)
            if size > 1 or columns.keys() & inputs.keys():
                raise InputError("with a table, give each other input once, as a single value")
        inputs, size = inputs | columns, len(next(iter(columns.values())))

    with at(name):
        model.check_spellings(inputs)
        results, refused, flagged = _attempt(model, outputs, inputs, size)
    if refused:
        limit, where = next(iter(refused.items()))
        raise InputError(f"{_cases(where, size)}{limit.message} ({limit.code})")
    for limit, where in flagged.items():
        if where.any():
            problems.warn(limit.code, f"{_cases(where, size)}{limit.message}.")
    shown = {f"{key} [{model.numeric(key).unit}]": value for key, value in by_row(inputs).items()}
    shown |= {f"{key} [{model.outputs[key].unit}]": results[key] for key in outputs}
    return pd.DataFrame(shown), problems.warnings


def _attempt(
    model: type[Model], outputs: list[str], inputs: Mapping[str, Value], size: int
) -> tuple[dict[str, Array], dict[Limit, Array], dict[Limit, Array]]:
    """Return, for each case, the outputs, whether each hard limit was hit, and whether each caution applies."""
    results = {name: np.empty(size) for name in outputs}
    refused: dict[Limit, Array] = {}
    flagged: dict[Limit, Array] = {}
    for block in blocks(size, _VALUES_IN_A_CASE):
        some = {**inputs, **{key: each[block] for key, each in by_row(inputs).items()}}
        outcome = model.attempt(outputs, some)
        for name in outputs:
            results[name][block] = outcome.values[name]
        for limit, where in outcome.refused.items():
            refused.setdefault(limit, np.zeros(size, dtype=bool))[block] = where
        if not refused:
            for limit, applies in model.flags(some).items():
                if not isinstance(applies, MissingInput):
                    flagged.setdefault(limit, np.zeros(size, dtype=bool))[block] = applies
    return results, refused, flagged


def _cases(where: Any, size: int) -> str:
    """Return the prefix of a message about some cases. A single case needs no number."""
    if size <= 1:
        return ""
    numbers = np.flatnonzero(np.broadcast_to(where, size)) + 1
    listed = ", ".join(map(str, numbers[:_MAX_LISTED]))
    return f"case {listed} and more: " if len(numbers) > _MAX_LISTED else f"case {listed}: "


def _value(model: type[Model], key: str, written: Any, problems: Problems) -> Value:
    """Parse one input. Text carries its unit, and a number from Python is in the package's units."""
    declared = model.declaration(key)
    listed = isinstance(written, list | tuple)
    if isinstance(declared, Choice) or not isinstance(written[0] if listed and written else written, str):
        return model.checked(key, written)
    numbers = [values.constant(each, declared, key, problems) for each in (written if listed else [written])]
    return np.array(numbers if listed else numbers[0])


def _table(model: type[Model], source: str | Path | pd.DataFrame, problems: Problems) -> Table:
    if not isinstance(source, pd.DataFrame):
        table = read_table(read_bytes(Path(source), limits.DATA_BYTES), ReadOptions(), model.inputs)
    elif is_plain(source):
        table = plain_table(frame_to_csv(source), ReadOptions(), "the table", problems)
    else:
        table = read_table(frame_to_csv(source), ReadOptions(), model.inputs)
    for notice in table.warnings:
        problems.warn(notice.code, f"the table: {notice.message}")
    # There is no report here to hold the notes.
    for note in table.notes:
        if "left out" in note and not table.warnings:
            problems.warn("readings_left_out", f"the table: {note}.")
    return table


def _columns(model: type[Model], source: str | Path | pd.DataFrame, problems: Problems) -> dict[str, Any]:
    table = _table(model, source, problems)
    columns = {}
    of_parts = [name_and_unit(each.label)[0] for each in table.columns if each.label.split(".")[0] in model.parts]
    for name in filter(table.matching, [*model.inputs, *of_parts]):
        quantity = model.numeric(name)
        entry = ColumnEntry(column=name)
        column = scaled(table, entry, quantity)
        warn_about_column(column, entry, quantity, f"the table, column {table.column(name).label!r}", problems)
        columns[name] = column.values
        bad = np.flatnonzero(~quantity.valid.contains(columns[name]))
        if bad.size:
            raise InputError(
                f"row {table.row_numbers[bad[0]]}: {name} {values.out_of_range(columns[name][bad[0]], quantity)}"
            )
    if not columns:
        raise InputError(f"no column is named as an input of {model.name}")
    if unused := [each.label for each in table.columns if each not in map(table.column, columns)]:
        problems.warn(
            "column_ignored", f"These columns are not numeric inputs, and were not used: {', '.join(unused)}."
        )
    return columns
