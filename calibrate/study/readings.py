"""A test's rows, from its data files or from values written in the study."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import Any

import numpy as np
import pandas as pd

from reinforced_soil import Array, Model
from reinforced_soil.core.errors import unknown
from reinforced_soil.core.fields import Quantity

from .. import units
from ..errors import InputError
from ..problems import Problems, at
from ..tables.layout import name_and_unit
from ..tables.table import Column, Table, read_table
from . import values
from .schema import Bounds, ColumnEntry, TestEntry, validate
from .source import Source

SPECIMEN, FILE, ROW, CURVE = "specimen", " file", " row", " curve"
_MOST_NOTES = 8
SUFFIXES = ("", "_low", "_high", "_sd")


@dataclass
class Readings:
    """A column for each input and output in the package's units, NaN where missing, and where each row came from."""

    frame: pd.DataFrame
    notes: list[str] = field(default_factory=list)

    def keep(self, rows: Any, why: str) -> None:
        """Leave out the other rows, and say so."""
        rows = np.asarray(rows, dtype=bool)
        if not rows.any():
            raise InputError(f"no row is left once those {why} are left out")
        if not rows.all():
            self.notes.append(f"{(~rows).sum():,} of {len(rows):,} rows left out {why}")
            self.frame = self.frame[rows].reset_index(drop=True)

    def place(self, index: int) -> str:
        return f"{self.frame[FILE].iloc[index]}, row {self.frame[ROW].iloc[index]}"


def quantities(model: type[Model]) -> dict[str, Quantity]:
    """Everything that a column may hold."""
    return {name + suffix: each for name, each in model.outputs.items() for suffix in SUFFIXES} | dict(model.inputs)


def column_values(table: Table, entry: ColumnEntry, quantity: Quantity, place: str, problems: Problems) -> Array:
    """One column in the quantity's unit."""
    column = table.column(entry.column)
    numbers, percent = table.numbers(column)
    with at(f"column {column.label!r}"):
        written = _unit(column, entry.unit, percent, quantity)
        with np.errstate(over="ignore"):
            numbers = numbers * units.factor(written, quantity.unit) * (-1 if entry.flip_sign else 1)
    values.question_unit(written, numbers, quantity, f"{place}, column {column.label!r}", problems)
    return numbers


def from_files(
    entry: TestEntry, model: type[Model], constants: list[Mapping[str, Any]], source: Source, problems: Problems
) -> Readings:
    """The rows of the test's file, or of each of its `curves` in turn, with that curve's `constants`."""
    known, frames, notes = quantities(model), [], []
    pieces = [(c.data or entry.data, entry.columns | c.columns, c.specimen) for c in entry.curves]
    tables: dict[str, Table] = {}
    for number, (name, columns, specimen) in enumerate(pieces or [(entry.data, entry.columns, None)]):
        if name is None:
            raise InputError("data: name the file that the curves are in")
        if strangers := [key for key in columns if key not in known and key != SPECIMEN]:
            raise InputError("columns: " + unknown("input or output", strangers[0], [*known, SPECIMEN]))
        with at(name):
            if name not in tables:
                named = [each.column for each in columns.values() if each and isinstance(each.column, str)]
                tables[name] = read_table(source.read(name), entry.read.options, [*known, *named])
            frame, read = _piece(tables[name], columns, known, entry, name, problems)
        if pieces:
            frame = frame.dropna(how="all", subset=[key for key in frame if key in known]).assign(**constants[number])
        if specimen is not None:
            frame[SPECIMEN] = specimen
        frames.append(frame.assign(**{FILE: name, CURVE: number}))
        notes.append(f"{name}: {', '.join(tables[name].notes)}; {read}")
    if len(notes) > _MOST_NOTES:
        notes[_MOST_NOTES:] = [f"{len(notes) - _MOST_NOTES} more curves were read likewise"]
    return Readings(pd.concat(frames, ignore_index=True), notes)


def from_study(
    entry: TestEntry, model: type[Model], lists: Mapping[str, Array], name: str, problems: Problems
) -> Readings:
    """The rows of `observed` and of inputs given as lists, which run side by side."""
    columns: dict[str, Any] = dict(lists)
    for output, written in entry.observed.items():
        with at(f"observed.{output}"):
            if output not in model.outputs:
                raise InputError(unknown("output", output, model.outputs))
            listed = written if isinstance(written, list) else [written]
            readings = [_reading(each, model.outputs[output], f"{name}.{output}", problems) for each in listed]
            if not readings:
                raise InputError("the list is empty")
            columns |= dict(zip((output, f"{output}_low", f"{output}_high"), np.array(readings).T, strict=True))
    lengths = {key: len(column) for key, column in columns.items() if not key.endswith(("_low", "_high"))}
    if len(set(lengths.values())) > 1:
        raise InputError(
            "these run side by side and must be as long: " + ", ".join(f"{k} has {n}" for k, n in lengths.items())
        )
    size = max(lengths.values(), default=1)
    return Readings(pd.DataFrame(columns | {FILE: "observed", ROW: np.arange(1, size + 1), CURVE: 0}))


def _reading(written: Any, quantity: Quantity, place: str, problems: Problems) -> tuple[float, float, float]:
    if not isinstance(written, dict):
        return values.constant(written, quantity, place, problems), np.nan, np.nan
    bounds = validate(Bounds, written)
    if bounds.low is None and bounds.high is None:
        raise InputError("a range needs low, high or both")
    low, high = (
        np.nan if v is None else values.constant(v, quantity, place, problems) for v in (bounds.low, bounds.high)
    )
    return np.nan, low, high


def _piece(
    table: Table, mapped: Mapping[str, ColumnEntry | None], known: Mapping[str, Quantity], entry: TestEntry, place: str,
    problems: Problems,
) -> tuple[pd.DataFrame, str]:  # fmt: skip
    """The named columns and those whose header is an input or output, and a sentence on what was taken."""
    columns = {name: each for name, each in mapped.items() if each}
    taken = {table.column(each.column) for each in columns.values()}
    for name in (*known, SPECIMEN):
        if name not in mapped and set(table.matching(name)) - taken and not _is_curve_axis(table, name):
            columns[name] = ColumnEntry(column=name)

    frame, faults = pd.DataFrame({ROW: table.row_numbers}), Problems(warnings=problems.warnings)
    if SPECIMEN in columns:
        frame[SPECIMEN] = _labels(table, columns[SPECIMEN].column)
    for name, each in columns.items():
        with faults.at():
            if name != SPECIMEN:
                frame[name] = column_values(table, each, known[name], place, faults)
                if each.zero_first:
                    frame[name] -= frame[name].groupby(frame.get(SPECIMEN, frame[ROW] * 0)).transform("first")
    for name, rule in entry.rows.where.items():
        with faults.at("rows.where"):
            if name not in known and name != SPECIMEN:
                is_text = isinstance(rule, str) and not rule[:1].isdigit()
                frame[f" {name}"] = _labels(table, name) if is_text else table.numbers(table.column(name))[0]
    faults.stop_if_any()

    used = {name: table.column(each.column) for name, each in columns.items()}
    unused = [column for column in table.columns if column not in used.values()]
    for column in unused if not mapped else ():
        bare = name_and_unit(column.label)[0]
        if near := get_close_matches(bare.lower(), [name for name in known if name not in used], n=1, cutoff=0.85):
            problems.warn("column_ignored", f"{place}: column {column.label!r} was not read; is it {near[0]}?")
    read = ", ".join(f"{name} from {column.label!r}" for name, column in used.items())
    others = ", ".join(repr(column.label) for column in unused[:6]) + (" and more" if len(unused) > 6 else "")
    return frame, f"{read}; not used: {others}" if others and not entry.curves else read


def _is_curve_axis(table: Table, name: str) -> bool:
    """WebPlotDigitizer's X is whatever was on the plot, not the place along a sheet."""
    return name == "x" and bool(table.matching("y"))


def _labels(table: Table, which: str | int) -> pd.Series:
    """A label that is written once holds for the rows under it."""
    cells = [cell if isinstance(cell, str) else f"{cell:g}" for cell in table.cells(table.column(which))]
    return pd.Series([cell or None for cell in cells], dtype=object).ffill().fillna("unnamed")


def _unit(column: Column, stated: str | None, percent: bool, quantity: Quantity) -> str:
    in_file = "%" if percent else column.unit
    if stated is None:
        if in_file is None and quantity.unit != "-":
            raise InputError(
                f"it has no unit; write one in the header, as in [{quantity.unit}], "
                f'or in the study, as in {{ column = ..., unit = "{quantity.unit}" }}'
            )
        return in_file or "-"
    if in_file and units.is_unit(in_file) and in_file not in ("mPa", "mN"):
        with at(f"the file says {in_file!r} and the study {stated!r}"):
            if abs(units.factor(in_file, quantity.unit) / units.factor(stated, quantity.unit) - 1) > 1e-9:
                raise InputError("correct one of them")
    return stated
