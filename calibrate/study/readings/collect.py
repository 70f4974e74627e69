"""A test's rows, from its data files or from values written in the study."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from typing import Any

import numpy as np
import pandas as pd

from reinforced_soil import Array, Model
from reinforced_soil.core.errors import unknown
from reinforced_soil.core.fields import Quantity

from ...common import limits, units
from ...common.errors import InputError
from ...common.problems import Problems, at
from ...tables.ags import AgsTable
from ...tables.ags_samples import SAMPLE
from ...tables.headers import name_and_unit
from ...tables.table import Column, Table, read_table
from .. import values
from ..schema import Bounds, ColumnEntry, Columns, CurveEntry, ReadEntry, TestEntry, validate
from ..source import Source
from ..types import Value
from .columns import (
    for_sd,
    is_area,
    names_an_input,
    offset_of,
    overridden_unit_note,
    quantities,
    scaled,
    warn_about_column,
)
from .frames import plain_table
from .labels import compares_text, inside, labels_of, picks_values
from .rows import SPECIMEN, Readings, reading_names
from .samples import SPECIMEN_KEY
from .suitability import check_effective_stress
from .triaxial_cell import CELL, DIAMETER, HEIGHT, PORE, RAW, check_channels, reduced_names

_MAX_NOTES = 8
_MAX_UNUSED = 6
_TEST_VALUES = "values in the columns that one test reads"


@dataclass(frozen=True)
class _Curve:
    """Where one curve's rows are, and what holds for all of them. A test without `curves` has just one."""

    file: str
    read: ReadEntry
    label: str
    """Its file, and its sheet if it names its own."""
    columns: Columns
    specimen: str | None = None
    constants: Mapping[str, Any] = field(default_factory=dict)


def from_files(
    entry: TestEntry,
    model: type[Model],
    inputs: Mapping[str, Value],
    constants: list[Mapping[str, Any]],
    source: Source,
    problems: Problems,
) -> Readings:
    """Return the rows of the test's file, or of each of its `curves` in turn, with that curve's `constants`."""
    known = quantities(model)
    tables: dict[tuple[str, ReadEntry], Table] = {}
    curves = _curves(entry, model, constants, problems)
    last_use = {(curve.file, curve.read): curve for curve in curves}
    parts, notes = [], []
    rows, names = 0, set()
    for curve in curves:
        _check_names(curve.columns, known)
        key = curve.file, curve.read
        with at(curve.label):
            if key not in tables:
                tables[key] = _table(curve, known, source, problems)
                for notice in tables[key].warnings:
                    problems.warn(notice.code, f"{curve.label}: {notice.message}")
            part, taken = _read_curve(tables[key], curve, model, inputs, entry, problems)
        if entry.curves:
            # When curves are in adjacent columns, the shorter ones end in empty cells.
            numbers = part.frame[[name for name in part.frame if name in known]]
            part.select(numbers.notna().any(axis=1).to_numpy())
        part.frame = part.frame.assign(**curve.constants)
        if curve.specimen is not None:
            part.frame[SPECIMEN] = curve.specimen
        parts.append(part)
        notes.append(f"{curve.file}: {', '.join(tables[key].notes)}; {taken}")
        if curve is last_use[key]:
            del tables[key]
        # Once the curves are joined, each has every column that any has.
        rows += len(part.row)
        names |= {*part.frame, *part.filters}
        limits.within(rows, limits.TEST_ROWS, "rows in one test")
        limits.within(rows * len(names), limits.TEST_VALUES, _TEST_VALUES)
    if len(notes) > _MAX_NOTES:
        notes[_MAX_NOTES:] = [f"{len(notes) - _MAX_NOTES} more curves were read likewise"]
    return Readings.join(parts, notes)


def from_study(
    entry: TestEntry, model: type[Model], lists: Mapping[str, Array], name: str, problems: Problems
) -> Readings:
    """Return the rows of `observed` and of the inputs given as lists, matched element by element."""
    columns: dict[str, Any] = dict(lists)
    for output, written in entry.observed.items():
        with at(f"observed.{output}"):
            if output not in model.outputs:
                raise InputError(unknown("output", output, model.outputs))
            listed = written if isinstance(written, list) else [written]
            readings = [_reading(each, model.outputs[output], f"{name}.{output}", problems) for each in listed]
            if not readings:
                raise InputError("the list is empty")
            columns |= dict(zip(reading_names(output), np.array(readings).T, strict=True))
    lengths = {key: len(column) for key, column in columns.items() if not key.endswith(("_low", "_high"))}
    if len(set(lengths.values())) > 1:
        raise InputError(
            "these lists must have the same length: " + ", ".join(f"{k} has {n}" for k, n in lengths.items())
        )
    size = max(lengths.values(), default=1)
    rows = Readings.blank(np.arange(1, size + 1), "observed")
    rows.frame = rows.frame.assign(**columns)
    return rows


def _reading(written: Any, quantity: Quantity, place: str, problems: Problems) -> tuple[float, float, float]:
    if not isinstance(written, dict):
        return values.constant(written, quantity, place, problems), np.nan, np.nan
    bounds = validate(Bounds, written)
    if bounds.low is None and bounds.high is None:
        raise InputError("a range needs low, high or both")
    low = np.nan if bounds.low is None else values.constant(bounds.low, quantity, place, problems)
    high = np.nan if bounds.high is None else values.constant(bounds.high, quantity, place, problems)
    return np.nan, low, high


def _curves(
    entry: TestEntry, model: type[Model], constants: list[Mapping[str, Any]], problems: Problems
) -> list[_Curve]:
    curves = []
    for curve, own in zip(entry.curves or [CurveEntry()], constants or [{}], strict=True):
        file = curve.data or entry.data
        if file is None:
            raise InputError("data: name the file that the curves are in")
        read = entry.read.model_copy(update=curve.read.model_dump(exclude_unset=True))
        label = file if curve.read.sheet is None else f"{file}, sheet {curve.read.sheet!r}"
        columns, sizes = entry.columns | curve.columns, {}
        written = entry.dimensions.model_dump(exclude_none=True) | curve.dimensions.model_dump(exclude_none=True)
        for name, size in written.items():
            with at(f"dimensions.{name}"):
                if model.loading_curve is None or name not in model.loading_curve.channels:
                    raise InputError(
                        f"the {model.name} model reads no raw channels; divide a column by a size with per"
                    )
                if isinstance(size, dict):
                    columns[name] = validate(ColumnEntry, size)
                    continue
                if columns.get(name):
                    raise InputError(f"columns.{name} gives it too; remove one")
                sizes[name] = values.constant(size, model.loading_curve.channels[name], f"dimensions.{name}", problems)
        curves.append(_Curve(file, read, label, columns, curve.specimen, {**own, **sizes}))
    return curves


def _check_names(mapped: Columns, known: Mapping[str, Quantity]) -> None:
    for name in mapped:
        if name in known or name == SPECIMEN:
            continue
        fault = "columns: " + unknown("input or output", name, [*known, SPECIMEN])
        if (name == "q" or name.startswith("deviator")) and "sigma_1" in known:
            fault += ' (a deviator stress is read by columns.sigma_1 = { column = ..., offset = "sigma_3" })'
        raise InputError(fault)


def _table(curve: _Curve, known: Mapping[str, Quantity], source: Source, problems: Problems) -> Table:
    content = source.read(curve.file)
    limits.within(sum(map(len, source.data.values())), limits.ALL_DATA_BYTES, "bytes in all the study's data files")
    if curve.read.plain:
        return plain_table(content, curve.read.options, curve.label, problems)
    named = [each.column for each in curve.columns.values() if each and isinstance(each.column, str)]
    return read_table(content, curve.read.options, [*known, *named])


def _read_curve(
    table: Table, curve: _Curve, model: type[Model], inputs: Mapping[str, Value], entry: TestEntry, problems: Problems
) -> tuple[Readings, str]:
    """Return one curve's rows, and a sentence on which columns were taken."""
    known = quantities(model)
    columns = _chosen_columns(table, curve.columns, known, {*inputs, *curve.constants})
    if model.loading_curve:
        columns |= _raw_channels(table, curve, columns, reduced_names(model.loading_curve), {*inputs, *curve.constants})
        check_channels(model.loading_curve, {*columns, *curve.constants, *entry.inputs})
    limits.within(len(table.rows) * len({*columns, *entry.rows.where}), limits.TEST_VALUES, _TEST_VALUES)
    faults = Problems(warnings=problems.warnings)
    rows = Readings.blank(table.row_numbers, curve.label)
    rows.filters = _filters(table, entry.rows.where, known, faults)
    # A stage or a specimen that is picked out is zeroed on its own first row. A range may start anywhere.
    picked = np.ones(len(table.rows), dtype=bool)
    for name in map(str, rows.filters):
        if picks_values(entry.rows.where[name]):
            with faults.at(f"rows.where.{name}"):
                picked &= inside(rows.filters[name], entry.rows.where[name], "-")
    _fill(rows, table, columns, model, {**inputs, **curve.constants}, picked, entry.rows.screen, faults)
    faults.stop_if_any()
    if isinstance(table, AgsTable) and table.has_separate_results:
        rows.separate, rows.samples = True, table.samples
        rows.filters[SAMPLE], rows.filters[SPECIMEN_KEY] = labels_of(table, SAMPLE), table.specimens

    channels = model.loading_curve.channels if model.loading_curve else {}
    used = {name: table.column(each.column) for name, each in columns.items()}
    unused = [column for column in table.columns if column not in used.values()]
    if model.loading_curve:
        check_effective_stress(rows, table, columns, unused, model.loading_curve)
    _warn_of_unread_inputs(rows, unused, model, {*inputs, *curve.constants, *columns}, curve.columns)
    if not curve.columns:
        _warn_of_near_names(
            unused, [name for name in known if name not in used and name not in channels], curve.label, problems
        )
    taken = ", ".join(f"{name} from {column.label!r}{_arithmetic(columns[name])}" for name, column in used.items())
    taken += "".join(f"; {note}" for name in used if (note := overridden_unit_note(used[name], columns[name])))
    if not entry.curves:
        taken += _unused_note(table, unused, [name for name in entry.rows.where if name in rows.filters])
    return rows, taken


def _unused_note(table: Table, unread: list[Column], filters: list[str]) -> str:
    """Return a list of the `unread` columns, apart from those that select or identify the rows."""
    selecting = {table.column(name) for name in filters}
    unused = [each for each in unread if each not in selecting]
    if isinstance(table, AgsTable):
        unused = [each for each in unused if not table.is_key(each)]
    listed = ", ".join(repr(column.label) for column in unused[:_MAX_UNUSED])
    return f"; not used: {listed}{' and more' * (len(unused) > _MAX_UNUSED)}" if unused else ""


def _arithmetic(entry: ColumnEntry) -> str:
    steps = {"over": entry.per, "plus": entry.offset}
    return "".join(f" {word} {value}" for word, value in steps.items() if value is not None)


def _chosen_columns(
    table: Table, mapped: Columns, known: Mapping[str, Quantity], given: set[str]
) -> dict[str, ColumnEntry]:
    """Return the columns that the study names, and those whose header is an input or output.

    `given` are the other inputs.
    """
    columns = {name: each for name, each in mapped.items() if each}
    taken = {table.column(each.column) for each in columns.values()}
    given = given | {name for name in known if name in columns or (name not in mapped and table.matching(name))}
    for name in (*known, SPECIMEN):
        condition = known[name].by_header if name in known else True
        if condition is not True and condition not in given:
            continue
        if name not in mapped and set(table.matching(name)) - taken and not _is_curve_axis(table, name):
            columns[name] = ColumnEntry(column=name)
    return columns


def _raw_channels(
    table: Table, curve: _Curve, columns: Mapping[str, ColumnEntry], reduced: Mapping[str, str], given: set[str]
) -> dict[str, ColumnEntry]:
    """Return the raw channels that have their own name as a header, if the specimen's size is given."""
    given = given | set(columns)
    if not reduced or given.isdisjoint((DIAMETER, HEIGHT)):
        return {}
    taken = {table.column(each.column) for each in columns.values()}
    free = [name for name in RAW if name not in curve.columns and set(table.matching(name)) - taken]
    found = [name for name in free if reduced.get(name) not in given]
    return {name: ColumnEntry(column=name) for name in found if name != PORE or CELL in {*found, *given}}


def _fill(
    rows: Readings,
    table: Table,
    columns: Mapping[str, ColumnEntry],
    model: type[Model],
    inputs: Mapping[str, Value],
    picked: Array,
    screen: bool,
    faults: Problems,
) -> None:
    """Give the `rows` of one curve their columns. `zero_first` takes the first of the `picked` rows."""
    known, given, frame = quantities(model), dict(inputs), rows.frame
    specimens = None
    if SPECIMEN in columns:
        frame[SPECIMEN] = labels_of(table, columns[SPECIMEN].column).replace("", "unnamed")
        specimens = frame[SPECIMEN].to_numpy()
    # A column whose offset is an input comes last, since that input may be another column.
    for name in sorted(columns, key=lambda name: names_an_input(columns[name].offset)):
        if name == SPECIMEN:
            continue
        entry, quantity = columns[name], known[name]
        with faults.at():
            if name == f"{quantity.name}_sd":
                entry = for_sd(table, entry, columns.get(quantity.name), quantity)
            column = scaled(table, entry, quantity, specimens, screen=screen and name == quantity.name, chosen=picked)
            with at(f"columns.{name}.offset"):
                column = replace(column, values=column.values + offset_of(entry, quantity, model, given))
            place = f"{rows.files[0]}, column {table.column(entry.column).label!r}"
            warn_about_column(column, entry, quantity, place, faults)
            frame[name] = column.values
            if name in (DIAMETER, HEIGHT) and name not in model.inputs:
                # A size is often written on a specimen's first row alone.
                frame[name] = frame[name].groupby(frame.get(SPECIMEN, rows.curve)).ffill()
            if "flip_sign" in entry.model_fields_set:
                rows.signed.add(name)
            if entry.per and is_area(entry.per):
                rows.fixed_areas[name] = entry.per
            if column.overflow.any():
                rows.overflow[name] = column.overflow
            if column.unit is None:
                rows.unitless.add(name)
            if not names_an_input(entry.offset):
                given[name] = column.values


def _filters(table: Table, rules: Mapping[str, Any], known: Mapping[str, Quantity], faults: Problems) -> pd.DataFrame:
    filters = pd.DataFrame(index=pd.RangeIndex(len(table.rows)))
    for name, rule in rules.items():
        if name in known or name == SPECIMEN:
            continue
        with faults.at("rows.where"):
            if compares_text(rule, table, name):
                filters[name] = labels_of(table, name)
            else:
                filters[name], _ = table.numbers(table.column(name))
    return filters


def _warn_of_unread_inputs(
    rows: Readings, unused: list[Column], model: type[Model], given: set[str], mapped: Columns
) -> None:
    """Warn of an unused column in the unit of an input that the test needs, such as the time in a creep test."""
    for name, declared in model.inputs.items():
        if declared.by_header not in given or name in given or name in mapped:
            continue
        for column in unused:
            if units.is_like(column.unit, declared.unit) if column.unit else name in column.label.lower():
                rows.warn(
                    "column_ignored",
                    f"{rows.files[0]}: column {column.label!r} was not read. The test has {declared.by_header} but no "
                    f"{name}, so every row is taken at the same {declared.meaning}. If this column gives it, write "
                    f'columns.{name} = "{column.label}"; if not, columns.{name} = false.',
                )
                break


def _warn_of_near_names(unused: list[Column], unread: list[str], file: str, problems: Problems) -> None:
    for column in unused:
        bare, _ = name_and_unit(column.label)
        if near := get_close_matches(bare.lower(), unread, n=1, cutoff=0.85):
            problems.warn("column_ignored", f"{file}: column {column.label!r} was not read; is it {near[0]}?")


def _is_curve_axis(table: Table, name: str) -> bool:
    """WebPlotDigitizer's X is whatever was on the plot, not the place along a sheet."""
    return name == "x" and bool(table.matching("y"))
