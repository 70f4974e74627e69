"""Converts one column of a table to the quantity that it represents.

The steps are, in order: its unit, `flip_sign`, `zero_first`, `per` and `offset`.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from reinforced_soil import Array, Model
from reinforced_soil.core.errors import unknown
from reinforced_soil.core.fields import Quantity

from ...common import units
from ...common.errors import InputError
from ...common.problems import Problems, at
from ...tables.table import Column, Table
from .. import values
from ..schema import ColumnEntry
from ..types import Parameter, Value
from .spikes import overflows

# By its unit, each kind of thing that a column may be divided by.
_DIVISORS = {
    "m": 'a gauge length or a width, add per = "100 mm"',
    "m^2": 'an area, add per = "3600 mm2"',
    "m^3": 'a volume, add per = "200 cm3"',
    "kPa": 'a stress, add per = "50 kPa"',
}
_OUTPUT_SUFFIXES = ("", "_low", "_high", "_sd")
_RAW_UNITS = ("m", "m^3", "kN", "kPa", "kN/m")
PER_CENT_ADVICE = (
    'If the column is in per cent, write [%] in its header, or { column = ..., unit = "%" } in the study; '
    'unit = "-" confirms a fraction.'
)


@dataclass(frozen=True)
class Scaled:
    """A column in its quantity's unit, before any offset."""

    values: Array
    unit: str | None
    """As the file or the study wrote it, if either did."""
    overflow: Array
    """Which of the values are a logger's overflow codes."""


def quantities(model: type[Model]) -> dict[str, Quantity]:
    """Return every quantity that a column may hold for this model, by name."""
    outputs = {name + suffix: each for name, each in model.outputs.items() for suffix in _OUTPUT_SUFFIXES}
    return {**(model.loading_curve.channels if model.loading_curve else {}), **outputs, **model.inputs}


def scaled(
    table: Table,
    entry: ColumnEntry,
    quantity: Quantity,
    specimens: Array | None = None,
    *,
    screen: bool = False,
    chosen: Array | None = None,
) -> Scaled:
    """Return a column in its quantity's unit, before any offset.

    `zero_first` subtracts the first reading of each specimen among the `chosen` rows.
    `specimens` has a label for each row.
    """
    column = table.column(entry.column)
    numbers, percent = table.numbers(column)
    with at(f"column {column.label!r}"):
        divisor, raw_unit = _divisor(entry.per, quantity.unit)
        stated = entry.unit if _restates(column, entry) else _unit(column, entry.unit, percent, raw_unit)
        factor = _factor(stated or "-", raw_unit, quantity, entry)
    overflow = overflows(numbers) if screen else np.zeros(len(numbers), dtype=bool)
    with np.errstate(over="ignore"):
        numbers = numbers * factor * (-1 if entry.flip_sign else 1)
        if entry.zero_first:
            groups = np.zeros(len(numbers), dtype=int) if specimens is None else specimens
            skipped = overflow if chosen is None else overflow | ~chosen
            numbers = numbers - pd.Series(numbers).mask(skipped).groupby(groups).transform("first").to_numpy()
        return Scaled(numbers / divisor, stated, overflow)


def warn_about_column(column: Scaled, entry: ColumnEntry, quantity: Quantity, place: str, problems: Problems) -> None:
    """Warn of a doubtful unit. Plain numbers too large for a strain are most likely in per cent."""
    numbers = column.values[~column.overflow]
    if quantity.percent and entry.per is None and column.unit in (None, "-") and entry.unit is None:
        sizes = np.abs(numbers[np.isfinite(numbers)])
        if sizes.size and sizes.max() > largest_fraction(quantity):
            problems.warn(
                "implausible_value",
                f"{place}: {sizes.max():.4g} was read as a fraction, that is {100 * sizes.max():.4g} %, which is "
                f"unusual for the {quantity.meaning}. {PER_CENT_ADVICE}",
            )
            return
    values.warn_about_unit(column.unit or "-", numbers, quantity, place, problems)


def overridden_unit_note(column: Column, entry: ColumnEntry) -> str:
    """Return a note if the study's unit replaces one in the header that could not be checked against it, or else ""."""
    if not (entry.unit and column.unit) or _is_recognised(column.unit) or _restates(column, entry):
        return ""
    return (
        f"{column.label!r} is read in the study's unit, {entry.unit!r}, "
        f"because the header's {column.unit!r} is not a recognised unit"
    )


def largest_fraction(quantity: Quantity) -> float:
    """Return the largest value of the quantity that is plausible as a fraction."""
    return min(quantity.usual[1], 1)


def is_area(per: str | None) -> bool:
    """Return whether a column's `per` is an area."""
    return per is not None and _divisor(per, "kPa")[1] == "kN"


def for_sd(table: Table, entry: ColumnEntry, of_output: ColumnEntry | None, quantity: Quantity) -> ColumnEntry:
    """Return the entry of an sd column. If the sd is in its output's raw unit, it takes the output's `per`."""
    if entry.offset is not None:
        raise InputError(f"column {entry.column!r}: an offset does not change an sd; remove it")
    written = entry.unit or table.column(entry.column).unit
    if entry.per is None and of_output and written and not units.is_like(written, quantity.unit):
        return entry.model_copy(update={"per": of_output.per})
    return entry


def names_an_input(offset: object) -> bool:
    """Return whether an offset is the name of an input, and not a constant."""
    return isinstance(offset, str) and offset.isidentifier()


def offset_of(entry: ColumnEntry, quantity: Quantity, model: type[Model], inputs: Mapping[str, Value]) -> Array | float:
    """Return what is added to the column: a constant, or one of the `inputs`, which may have a value for each row."""
    if entry.offset is None:
        return 0.0
    if not names_an_input(entry.offset):
        return _finite(entry.offset, quantity.unit)
    name = entry.offset
    if name not in model.inputs:
        raise InputError(unknown("input", name, model.inputs))
    if not units.is_like(model.inputs[name].unit, quantity.unit):
        raise InputError(f"{name} is in {model.inputs[name].unit}, and cannot be added to a value in {quantity.unit}")
    value = inputs.get(name)
    if value is None or isinstance(value, Parameter | str):
        raise InputError(
            f"{name} must be known here: a number in the test or its curve, or a column whose own offset names no input"
        )
    return value


def _finite(written: object, unit: str) -> float:
    value = units.parse(written, unit)
    if not np.isfinite(value):
        raise InputError("must be finite")
    return value


def _divisor(per: str | None, unit: str) -> tuple[float, str]:
    """Return the size of `per`, and the unit that a column must have for the quotient to be in `unit`."""
    if per is None:
        return 1.0, unit
    for kind in _DIVISORS:
        try:
            size = _finite(per, kind)
        except InputError:
            continue
        if size <= 0:
            raise InputError("per: must be above 0; flip_sign changes the sign")
        return size, _product(kind, unit)
    raise InputError(f'per: {per[:40]!r} is not one length, area, volume or stress, such as "100 mm" or "3600 mm2"')


def _product(one: str, other: str) -> str:
    product = f"{one}*{other}"
    return next((each for each in _RAW_UNITS if units.is_like(each, product)), product)


def _factor(written: str, raw_unit: str, quantity: Quantity, entry: ColumnEntry) -> float:
    """Return the conversion factor. For a unit of the wrong kind, raise an error that suggests a suitable `per`."""
    try:
        return units.factor(written, raw_unit)
    except InputError as error:
        fault = str(error) if entry.per is None else f"with per = {entry.per!r}, {error}"
        if units.is_like(written, quantity.unit):
            fault += "; it needs no per"
        for kind, advice in _DIVISORS.items():
            if units.is_like(written, _product(kind, quantity.unit)):
                fault += f"; to divide it by {advice}, with your own size, to the column's entry in the study"
        raise InputError(fault) from None


def _restates(column: Column, entry: ColumnEntry) -> bool:
    """Return whether the study's `unit` and `per` spell out what a header such as N/50mm says."""
    return bool(entry.unit and entry.per and units.is_quotient(column.unit or "", entry.unit, entry.per))


def _is_recognised(unit: str) -> bool:
    """Return whether a header's unit can be trusted. In a soils laboratory, mPa and mN are slips for MPa and MN."""
    return (units.is_unit(unit) or units.is_time(unit)) and unit not in ("mPa", "mN")


def _unit(column: Column, stated: str | None, percent: bool, wanted: str) -> str | None:
    """Return the column's unit, or None if neither the file nor the study states one."""
    in_file = "%" if percent else column.unit
    if stated is None:
        if in_file is None and wanted != "-":
            raise InputError(
                f"it has no unit; write one in the header, as in [{wanted}], "
                f'or in the study, as in {{ column = ..., unit = "{wanted}" }}'
            )
        return in_file
    if in_file and _is_recognised(in_file):
        with at(f"the file says {in_file!r} and the study {stated!r}"):
            if abs(units.factor(in_file, stated) - 1) > 1e-9:
                raise InputError("correct one of them")
    return stated
