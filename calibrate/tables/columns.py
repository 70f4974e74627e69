"""A table whose columns can be found by name and read as numbers."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from reinforced_soil import Array
from reinforced_soil.core.errors import unknown

from ..common import units
from ..common.errors import InputError, Notice
from ..common.problems import at
from . import durations, numbers
from .headers import key, name_and_bracket, name_and_unit, unit_of
from .numbers import UNSAVED, Cell, Mark
from .rows import Row, Rows, listed

_SAMPLED_CELLS = 20_000
_SAMPLED_ROWS = 200
_NO_LABEL = {"NaN", "nan", "NAN", "NaT", "<NA>", "#N/A"}
_MAX_LISTED = 12


@dataclass(frozen=True)
class Column:
    """A column of a table. `titles` are its cells in the header rows, from the top down."""

    index: int
    titles: tuple[str, ...]
    declared_unit: str | None = None
    """A unit that the file gives apart from the titles."""
    has_durations: bool = False
    """Whether its cells are written as 1:30:00. They are read in the header's unit of time, or else in hours."""

    @property
    def label(self) -> str:
        """The whole header, or "column n" if there is none."""
        return " ".join(self.titles) or f"column {self.index + 1}"

    @cached_property
    def close_keys(self) -> set[str]:
        """The lookup keys of its titles, whole or without a final bracket."""
        short = [name_and_bracket(title)[0] for title in self.titles]
        return {key(name) for name in (*self.titles, *short, self.label, " ".join(short))} - {""}

    @cached_property
    def keys(self) -> set[str]:
        """The `close_keys`, and the keys of its titles without any unit or remark."""
        bare = [name_and_unit(title)[0] for title in self.titles]
        with_unit = f"{self.label} {self.declared_unit or ''}"
        return self.close_keys | {key(name) for name in (*bare, " ".join(bare), with_unit)} - {""}

    @property
    def unit(self) -> str | None:
        """The unit in the header. It may be an unknown unit, but is never a channel number or a remark."""
        written = unit_of(self.titles) or self.declared_unit
        return "h" if self.has_durations and not units.is_time(written or "") else written


@dataclass(frozen=True)
class Table:
    """The columns and data rows that were read from a file, with notes and warnings on how it was read."""

    columns: list[Column]
    rows: Rows
    row_numbers: Array
    """The number of each row, as an editor or a spreadsheet shows it."""
    separator: str | None
    decimal: Mark | None
    notes: list[str] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)

    def __post_init__(self) -> None:
        # Only the cells tell that a column holds durations, and its unit depends on that.
        top = list(self.rows[:_SAMPLED_ROWS])
        marked = [replace(each, has_durations=True) if _has_durations(each, top) else each for each in self.columns]
        object.__setattr__(self, "columns", marked)

    def matching(self, name: str) -> list[Column]:
        """Return the columns with this name: exact matches if there are any, or else the closest ones."""
        exact = [column for column in self.columns if name == column.label]
        close = exact or [column for column in self.columns if key(name) in column.close_keys]
        return close or [column for column in self.columns if key(name) in column.keys]

    def column(self, which: str | int) -> Column:
        """Return the column with this header, or at this position counted from 1."""
        if isinstance(which, int):
            if not 1 <= which <= len(self.columns):
                raise InputError(f"there is no column {which}: the table has {len(self.columns)}, counted from 1")
            return self.columns[which - 1]
        found = self.matching(which)
        if not found:
            labels = [column.label for column in self.columns if column.titles]
            if which == "CHANGE":
                choices = f", which are {', '.join(labels[:_MAX_LISTED])}" if labels else ""
                raise InputError(
                    f"replace the draft's CHANGE with the position or header of one of the columns{choices}"
                )
            raise InputError(unknown("column", which, labels))
        if len(found) > 1:
            positions = ", ".join(f"{column.index + 1} ({column.label})" for column in found[:4])
            raise InputError(f"{which!r} could be column {positions}; name one by its position or its whole header")
        return found[0]

    def cells(self, column: Column) -> list[Cell]:
        """Return the column's cells, with an empty one where a row is short."""
        return [row[column.index] if column.index < len(row) else "" for row in self.rows]

    def labels(self, column: Column) -> list[str]:
        """Return the column as text, empty where a label is missing."""
        return [_label(cell) for cell in self._saved_cells(column)]

    def numbers(self, column: Column) -> tuple[Array, bool]:
        """Return the column's numbers, NaN where a reading is missing, and whether they carry a per cent sign."""
        cells = self._saved_cells(column)
        with at(f"column {column.label!r}"):
            if column.has_durations:
                return durations.parse(cells, self.row_numbers.tolist(), column.label, column.unit or "h"), False
            values = numbers.parse(cells, self.row_numbers.tolist(), self._mark(cells))
            signed = np.array([numbers.has_percent_sign(cell) for cell in cells], dtype=bool)
            unsigned = ~signed & np.isfinite(values) & (values != 0)
            if signed.any() and unsigned.any() and not _header_settles_percent(column, cells):
                raise InputError(
                    f"only some of its numbers have a per cent sign: row {self.row_numbers[unsigned][0]} has none; "
                    "write or format them all alike"
                )
        return values, bool(signed.any())

    def _saved_cells(self, column: Column) -> list[Cell]:
        cells = self.cells(column)
        if UNSAVED in cells:
            rows = [int(row) for row, cell in zip(self.row_numbers, cells, strict=True) if cell == UNSAVED]
            with at(f"column {column.label!r}"):
                raise unsaved_formulas(column.index, rows)
        return cells

    def _mark(self, cells: list[Cell]) -> Mark | None:
        """Return the decimal mark: as the study says, or as this column proves, or as the rest of the file does."""
        if self.decimal:
            return self.decimal
        own = numbers.proven_marks(cells[:_SAMPLED_CELLS])
        if own:
            return next(iter(own))
        elsewhere = numbers.proven_marks(cell for row in self.rows[:_SAMPLED_ROWS] for cell in row[:100])
        if len(elsewhere) == 1:
            return next(iter(elsewhere))
        has_comma = any(isinstance(cell, str) and "," in cell for cell in cells)
        # Semicolons go with decimal commas, where 1.234 is over a thousand.
        return None if has_comma or elsewhere or self.separator == ";" else "."


def unsaved_formulas(column: int, row_numbers: Sequence[int]) -> InputError:
    """Return the error for cells that hold a formula with no saved value."""
    from openpyxl.utils import get_column_letter

    cells = listed(row_numbers, prefix=get_column_letter(column + 1), to=":")
    holds = "holds a formula" if len(row_numbers) == 1 else "hold formulas"
    return InputError(f"{cells} {holds} with no saved value; open the workbook in a spreadsheet program and save it")


def _has_durations(column: Column, rows: list[Row]) -> bool:
    """Return whether at least half of the column's cells are durations, under a header that allows it."""
    cells = [row[column.index] for row in rows if column.index < len(row) and not numbers.is_missing(row[column.index])]
    count = sum(map(durations.is_duration, cells))
    return count > 0 and 2 * count >= len(cells) and not units.is_unit(column.unit or "")


def _label(cell: Cell) -> str:
    if isinstance(cell, str):
        return "" if cell in _NO_LABEL else cell
    return str(int(cell)) if cell.is_integer() else f"{cell:.15g}"


def _header_settles_percent(column: Column, cells: list[Cell]) -> bool:
    """Return whether the header makes it safe to mix cells with and without a per cent sign.

    Under [%], 2.5 and 2.5% are the same. But beside cells formatted as per cent, 0.025 may be 2.5% too.
    """
    unit = column.unit or ""
    return units.is_percent(unit) and not any(map(numbers.is_scaled_percent, cells))
