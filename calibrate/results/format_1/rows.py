"""A test's rows, and which of them its windows kept, by the rules of format 1."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from reinforced_soil import Array, Model
from reinforced_soil.core.fields import Quantity

from ...common import units
from ...study.schema import ColumnEntry, CurveEntry, RowsEntry, TestEntry, UntilPeak
from ...study.source import Source
from ...study.types import Parameter, Value
from .layout import RELEASED
from .table import Table, read_table

CURVE_POINTS = 12
SPECIMEN = "specimen"
# No input or output can be called by these, which are no identifiers.
PLACE, CURVE, FILTER = "@place", "@curve", "@filter:"


def quantities(model: type[Model]) -> dict[str, Quantity]:
    released = RELEASED["models"].get(model.name, [*model.inputs, *model.outputs])
    outputs = {name: each for name, each in model.outputs.items() if name in released}
    found: dict[str, Quantity] = {
        name + suffix: each for name, each in outputs.items() for suffix in ("", "_low", "_high", "_sd")
    }
    return found | {name: each for name, each in model.inputs.items() if name in released}


def from_study(entry: TestEntry, model: type[Model], lists: Mapping[str, Array]) -> pd.DataFrame:
    columns: dict[str, Any] = dict(lists)
    for name, written in entry.observed.items():
        readings = written if isinstance(written, list) else [written]
        tables = [each if isinstance(each, dict) else {"value": each} for each in readings]
        for column, part in ((name, "value"), (f"{name}_low", "low"), (f"{name}_high", "high")):
            unit = model.outputs[name].unit
            columns[column] = [units.parse(each[part], unit) if part in each else np.nan for each in tables]
    frame = pd.DataFrame(columns)
    return frame.assign(**{PLACE: [f"observed, row {index + 1}" for index in frame.index], CURVE: 0})


def from_files(entry: TestEntry, model: type[Model], source: Source) -> pd.DataFrame:
    known, frames = quantities(model), []
    tables: dict[str, Table] = {}
    for number, curve in enumerate(entry.curves or [CurveEntry()]):
        name, columns = curve.data or entry.data or "", entry.columns | curve.columns
        if name not in tables:
            named = [each.column for each in columns.values() if each and isinstance(each.column, str)]
            tables[name] = read_table(source.read(name), entry.read, [*known, *named])
        frame = _columns(tables[name], columns, known, entry.rows)
        frame[PLACE], frame[CURVE] = [f"{name}, row {row}" for row in tables[name].row_numbers], number
        if entry.curves:
            frame = frame.dropna(how="all", subset=[key for key in frame if key in known])
        constants = {key: units.parse(value, model.numeric(key).unit) for key, value in curve.inputs.items()}
        labels = {} if curve.specimen is None else {SPECIMEN: curve.specimen}
        frames.append(frame.assign(**constants, **labels))
    return pd.concat(frames, ignore_index=True)


def windowed(frame: pd.DataFrame, entry: RowsEntry, model: type[Model], inputs: Mapping[str, Value]) -> pd.DataFrame:
    for name, rule in entry.where.items():
        frame = frame[_inside(*_column(frame, name, model, inputs), rule)]
    pulls = [name for name in quantities(model) if name in frame and _ended_at_peak(model, name)]
    for name in pulls:
        slack = frame[name] < 0
        if len(frame) >= CURVE_POINTS and slack.mean() < 0.5:
            frame = frame[~slack]
    by_default = [UntilPeak(of=name, fraction=0.95) for name in pulls if frame[name].nunique() >= CURVE_POINTS]
    if until := entry.until_peak or next(iter(by_default), None):
        column, _ = _column(frame, until.of, model, inputs)
        curves = column.groupby([frame[key] for key in (CURVE, SPECIMEN) if key in frame])
        frame = frame[np.asarray(curves.transform(_rising, until.fraction), dtype=bool)]
    return frame


def _ended_at_peak(model: type[Model], name: str) -> bool:
    if model.name in RELEASED["models"]:
        return name in RELEASED["ends_at_peak"].get(model.name, [])
    return name in model.inputs and model.inputs[name].ends_at_peak


def _columns(
    table: Table, mapped: Mapping[str, ColumnEntry | None], known: Mapping[str, Quantity], windows: RowsEntry
) -> pd.DataFrame:
    entries = {name: each for name, each in mapped.items() if each}
    taken = {table.column(each.column) for each in entries.values()}
    for name in (*known, SPECIMEN):
        is_plot_axis = name == "x" and table.matching("y")
        if name not in mapped and set(table.matching(name)) - taken and not is_plot_axis:
            entries[name] = ColumnEntry(column=name)
    frame = pd.DataFrame(index=range(len(table.rows)))
    if SPECIMEN in entries:
        frame[SPECIMEN] = table.labels(entries.pop(SPECIMEN).column)
    for name, each in entries.items():
        frame[name] = table.values(each, known[name].unit)
        if each.zero_first:
            frame[name] -= frame[name].groupby(frame.get(SPECIMEN, np.zeros(len(frame)))).transform("first")
    for name, rule in windows.where.items():
        if name not in known and name != SPECIMEN:
            is_text = isinstance(rule, str) and not rule[:1].isdigit()
            frame[FILTER + name] = table.labels(name) if is_text else table.numbers(name)
    return frame


def _column(frame: pd.DataFrame, name: str, model: type[Model], inputs: Mapping[str, Value]) -> tuple[pd.Series, str]:
    """With its unit."""
    if FILTER + name in frame:
        return frame[FILTER + name], "-"
    if name in frame:
        return frame[name], "-" if name == SPECIMEN else quantities(model)[name].unit
    given = {key: value for key, value in inputs.items() if not isinstance(value, Parameter)}
    declared, values = model.conditions(given | {key: frame[key].to_numpy() for key in frame if key in model.inputs})[
        name
    ]
    return pd.Series(np.broadcast_to(values, len(frame)), frame.index), declared.unit


def _inside(column: pd.Series, unit: str, rule: Any) -> pd.Series:
    if not pd.api.types.is_numeric_dtype(column):
        return column.isin(map(str, rule if isinstance(rule, list) else [rule]))
    bounds = rule if isinstance(rule, dict) else {"low": rule, "high": rule}
    low = units.parse(bounds["low"], unit) if "low" in bounds else -np.inf
    high = units.parse(bounds["high"], unit) if "high" in bounds else np.inf
    return column.between(low - 1e-9 * abs(low), high + 1e-9 * abs(high))


def _rising(curve: pd.Series, fraction: float) -> pd.Series:
    loads = curve.fillna(-np.inf).to_numpy()
    peak = loads.argmax()
    rises_again = np.isin(loads[peak + 1 :], loads[: peak + 1]).all() and loads[-1] == loads[peak]
    before = (np.arange(len(loads)) <= peak) | rises_again
    return pd.Series(before & (loads <= fraction * abs(loads[peak])), index=curve.index)
