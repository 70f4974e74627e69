"""A laboratory's file, to a table whose columns can be found by name and read as numbers."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import zip_longest

import numpy as np

from reinforced_soil import Array
from reinforced_soil.core.errors import unknown

from .. import limits, units
from ..errors import InputError
from ..problems import at
from . import layout, numbers, text, workbook
from .files import decode
from .layout import key, name_and_unit
from .numbers import Cell, Mark
from .options import ReadOptions
from .rows import Rows

_SAMPLED_CELLS = 20_000


@dataclass(frozen=True)
class Column:
    """`titles` are its cells in the header rows, from the top down."""

    index: int
    titles: tuple[str, ...]

    @property
    def label(self) -> str:
        return " ".join(self.titles) or f"column {self.index + 1}"

    @cached_property
    def keys(self) -> set[str]:
        bare = [name_and_unit(title)[0] for title in self.titles]
        return {key(name) for name in (*self.titles, *bare, self.label, " ".join(bare))} - {""}

    @property
    def unit(self) -> str | None:
        """What the header has in a unit's place, which need not be a unit."""
        written = [unit for _, unit in map(name_and_unit, self.titles) if unit]
        written += [title for title in self.titles[1:] if units.is_unit(title)]
        return next(filter(units.is_unit, written), written[0] if written else None)


@dataclass(frozen=True)
class Table:
    columns: list[Column]
    rows: Rows
    row_numbers: Array
    """As an editor or a spreadsheet shows them."""
    separator: str | None
    decimal: Mark | None
    notes: list[str] = field(default_factory=list)
    warnings: list[tuple[str, str]] = field(default_factory=list)
    """Each one's code and message."""

    def matching(self, name: str) -> list[Column]:
        exact = [column for column in self.columns if name == column.label]
        return exact or [column for column in self.columns if key(name) in column.keys]

    def column(self, which: str | int) -> Column:
        """The column with this header, or at this position counted from 1."""
        if isinstance(which, int):
            if not 1 <= which <= len(self.columns):
                raise InputError(f"there is no column {which}: the table has {len(self.columns)}, counted from 1")
            return self.columns[which - 1]
        found = self.matching(which)
        if not found:
            raise InputError(unknown("column", which, [column.label for column in self.columns if column.titles]))
        if len(found) > 1:
            positions = ", ".join(f"{column.index + 1} ({column.label})" for column in found[:4])
            raise InputError(f"{which!r} could be column {positions}; name one by its position or its whole header")
        return found[0]

    def cells(self, column: Column) -> list[Cell]:
        return [row[column.index] if column.index < len(row) else "" for row in self.rows]

    def labels(self, column: Column) -> list[str]:
        """The column as text, empty where a label is missing."""
        return [cell if isinstance(cell, str) else f"{cell:.15g}" for cell in self.cells(column)]

    def numbers(self, column: Column) -> tuple[Array, bool]:
        """The column's numbers, NaN where a reading is missing, and whether they carry a per cent sign."""
        cells = self.cells(column)
        with at(f"column {column.label!r}"):
            values = numbers.parse(cells, self.row_numbers.tolist(), self._mark(cells))
            percent = sum(isinstance(cell, str) and cell.endswith("%") for cell in cells)
            if 0 < percent < np.isfinite(values).sum():
                raise InputError("only some of its numbers have a per cent sign")
        return values, percent > 0

    def _mark(self, cells: list[Cell]) -> Mark | None:
        """The decimal mark: as the study says, or as this column proves, or as the rest of the file does."""
        if self.decimal:
            return self.decimal
        own = numbers.proven_marks(cells[:_SAMPLED_CELLS])
        if own:
            return next(iter(own))
        elsewhere = numbers.proven_marks(cell for row in self.rows[:200] for cell in row[:100])
        if len(elsewhere) == 1:
            return next(iter(elsewhere))
        has_comma = any(isinstance(cell, str) and "," in cell for cell in cells)
        # Semicolons go with decimal commas, where 1.234 is over a thousand.
        return None if has_comma or elsewhere or self.separator == ";" else "."


def read_table(content: bytes, options: ReadOptions, wanted: Collection[str] = ()) -> Table:
    """The table in a text file or workbook. The `wanted` headers help to tell it from a preamble or another sheet."""
    keys = {key(name) for name in wanted}
    if workbook.is_workbook(content):
        return _workbook_table(content, options, keys)
    decoded, note = decode(content, options.encoding)
    rows, separator = text.split(decoded, options.separator)
    if separator == text.SPACES:
        _rejoin_headers(rows, decoded)
    return _table(rows, separator, options, keys, [note] if note else [])


def tables_by_sheet(content: bytes, options: ReadOptions, wanted: Collection[str] = ()) -> dict[str, Table]:
    """Each sheet that holds a table. A text file has none."""
    if not workbook.is_workbook(content):
        return {}
    keys, tables = {key(name) for name in wanted}, {}
    for name, rows in workbook.sheets(content, options.sheet).items():
        with suppress(InputError):
            tables[name] = _table(rows, None, options, keys, [f"sheet {name!r}"])
    return tables


def _workbook_table(content: bytes, options: ReadOptions, keys: set[str]) -> Table:
    sheets = workbook.sheets(content, options.sheet)
    tables, faults = {}, []
    for name, rows in sheets.items():
        try:
            tables[name] = _table(rows, None, options, keys, [f"sheet {name!r}"])
        except InputError as error:
            faults.append(f"sheet {name!r}: {error}")
    with_names = {name: each for name, each in tables.items() if any(keys & column.keys for column in each.columns)}
    with_headers = {name: each for name, each in tables.items() if all(column.titles for column in each.columns)}
    chosen = with_names or with_headers or tables
    if len(chosen) > 1:
        raise InputError(f"sheets {', '.join(map(repr, chosen))} each hold a table; name one with read.sheet")
    if not chosen:
        raise InputError("; ".join(faults) or "the workbook has no sheets")
    return next(iter(chosen.values()))


def _rejoin_headers(rows: Rows, decoded: str) -> None:
    """In a file split at spaces, put "sigma 1 [kPa]" together again, and take a title's numbers as text."""
    top = rows[: layout.SEARCHED_ROWS]
    numeric = [len(row) for row in top if row and all(map(numbers.is_number, row))]
    if not numeric:
        numeric = [len(row) for row in top if any(map(numbers.is_number, row))] or [0]
    count = max(set(numeric), key=numeric.count)
    for index, (line, row) in enumerate(zip(text.lines(decoded), top, strict=False)):
        if len(row) == count and any(map(numbers.is_number, row)) and not set(line) & set("[("):
            return
        if row and len(row) != count:
            rows[index] = text.spaced_headers(line.lstrip("# "), count) or [line.strip()]


def _table(rows: Rows, separator: str | None, options: ReadOptions, wanted: set[str], notes: list[str]) -> Table:
    found = layout.find(rows, wanted, options.header_row)
    kept = [index for index in range(found.start, found.end) if not layout.is_blank(rows[index])]
    if not kept:
        raise InputError("the table has no rows under its header")
    body = rows.take(kept)
    width = max(map(len, body))
    header = [rows[index] for index in found.header]
    if separator == "\t":
        header = [_spread_over(row, width) for row in header]
    limits.within(max([width, *map(len, header)]), limits.COLUMNS, "columns")
    titles = _titles(header)
    if separator:
        _check_widths(body, kept, len(header[-1]) if len(header) == 1 else len(titles), separator)
    while titles and not titles[-1]:
        titles.pop()
    used = max(len(titles), *(index + 1 for row in body[:200] for index, cell in enumerate(row) if cell != ""))
    columns = [Column(index, titles[index] if index < len(titles) else ()) for index in range(used)]

    notes.append(f"rows {kept[0] + 1} to {kept[-1] + 1}")
    if footer := [str(index + 1) for index in range(found.end, len(rows)) if not layout.is_blank(rows[index])]:
        notes.append(f"row {', '.join(footer)} left out as a footer")
    return Table(columns, body, np.array(kept) + 1, separator, options.decimal, notes)


def _spread_over(header: list[Cell], width: int) -> list[Cell]:
    """A header that was typed with spaces above columns with tabs, as a name for each."""
    if len(header) == 1 and width > 1:
        return text.spaced_headers(str(header[0]), width) or header
    return header


def _titles(header: list[list[Cell]]) -> list[tuple[str, ...]]:
    """For each column, its cells in the header rows."""
    if len(header) > 1 and {str(cell).upper() for cell in header[1]} - {""} == {"X", "Y"}:
        # WebPlotDigitizer names a curve only above its X.
        names = [*header[0], ""][: len(header[1])]
        header = [[cell or names[index - index % 2] for index, cell in enumerate(names)], *header[1:]]
    return [tuple(str(cell) for cell in cells if cell != "") for cells in zip_longest(*header, fillvalue="")]


def _check_widths(body: Rows, indexes: list[int], named: int, separator: str) -> None:
    """Refuse a row whose numbers would fall in the wrong columns."""
    expected = named or len(body[0])
    for index, row in zip(indexes, body, strict=True):
        if len(row) == expected:
            continue
        if separator == text.SPACES and len(row) < expected:
            raise InputError(f"row {index + 1} has {len(row)} of {expected} values; write NaN for a missing reading")
        if (named or separator in (",", text.SPACES)) and any(map(numbers.is_number, row[expected:])):
            raise InputError(
                f"row {index + 1} has more numbers than the table's {expected} columns; "
                "a number with a comma in it needs quotes, or semicolons between the columns"
            )
