"""A file's table and its columns, by the rules of format 1."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import zip_longest

import numpy as np
import pandas as pd

from reinforced_soil import Array

from ...common import units
from ...study.schema import ColumnEntry, ReadEntry
from . import cells, layout
from .cells import Cell, Rows
from .layout import is_unit, key, name_and_unit


@dataclass(frozen=True)
class Table:
    """A column is its index, counted from 0."""

    titles: list[tuple[str, ...]]
    """Each column's cells in the header rows."""
    rows: Rows
    row_numbers: list[int]
    decimal: str | None

    def matching(self, name: str) -> list[int]:
        columns = range(len(self.titles))
        exact = [column for column in columns if name == self._label(column)]
        return exact or [column for column in columns if key(name) in self.keys(column)]

    def column(self, which: str | int) -> int:
        return which - 1 if isinstance(which, int) else self.matching(which)[0]

    def keys(self, column: int) -> set[str]:
        bare = [name_and_unit(title)[0] for title in self.titles[column]]
        return {key(name) for name in (*self.titles[column], *bare, self._label(column), " ".join(bare))} - {""}

    def numbers(self, which: str | int) -> Array:
        own = self._cells(which)
        mark = self.decimal or self._decimal_mark(own)
        return np.array([cells.number(cell, mark) for cell in own], dtype=float)

    def values(self, entry: ColumnEntry, unit: str) -> Array:
        """In `unit`."""
        in_percent = any(str(cell).endswith("%") for cell in self._cells(entry.column))
        written = entry.unit or ("%" if in_percent else self._unit(self.column(entry.column)))
        return self.numbers(entry.column) * units.factor(written, unit) * (-1 if entry.flip_sign else 1)

    def labels(self, which: str | int) -> pd.Series:
        texts = [cell if isinstance(cell, str) else f"{cell:g}" for cell in self._cells(which)]
        return pd.Series([text or None for text in texts], dtype=object).ffill().fillna("unnamed")

    def _label(self, column: int) -> str:
        return " ".join(self.titles[column]) or f"column {column + 1}"

    def _cells(self, which: str | int) -> list[Cell]:
        column = self.column(which)
        return [row[column] if column < len(row) else "" for row in self.rows]

    def _unit(self, column: int) -> str:
        titles = self.titles[column]
        candidates = [*(name_and_unit(title)[1] for title in titles), *titles[1:]]
        return next((each for each in candidates if each and is_unit(each)), "-")

    def _decimal_mark(self, own: list[Cell]) -> str | None:
        if proven := _proven_marks(own[:20_000]):
            return proven[0]
        elsewhere = set(_proven_marks(cell for row in self.rows[:200] for cell in row[:100]))
        return elsewhere.pop() if len(elsewhere) == 1 else None


def read_table(content: bytes, options: ReadEntry, wanted: Iterable[str]) -> Table:
    keys = {key(name) for name in wanted}
    if not content.startswith(b"PK\x03\x04"):
        return _table(*cells.text_rows(content, options.encoding, options.separator), options, keys)
    tables = [_table(rows, None, options, keys) for rows in cells.sheet_rows(content, options.sheet)]
    tables = [each for each in tables if each.rows]
    with_names = [each for each in tables if any(keys & each.keys(column) for column in range(len(each.titles)))]
    with_headers = [each for each in tables if all(each.titles)]
    return (with_names or with_headers or tables)[0]


def _table(rows: Rows, separator: str | None, options: ReadEntry, wanted: set[str]) -> Table:
    header_indexes, kept = layout.find(rows, wanted, options.header_row)
    if not kept:
        return Table([], [], [], options.decimal)
    header, body = [rows[index] for index in header_indexes], [rows[index] for index in kept]
    width = max(map(len, body))
    for index, row in enumerate(header):
        if separator == "\t" and len(row) == 1 < width:
            header[index] = cells.spaced_headers(str(row[0]), width) or row
    if len(header) > 1 and {str(cell).upper() for cell in header[1]} - {""} == {"X", "Y"}:
        names = [*header[0], ""][: len(header[1])]
        header[0] = [cell or names[index - index % 2] for index, cell in enumerate(names)]
    titles = [tuple(str(cell) for cell in column if cell != "") for column in zip_longest(*header, fillvalue="")]
    while titles and not titles[-1]:
        titles.pop()
    used = max(index + 1 for row in body[:200] for index, cell in enumerate(row) if cell != "")
    titles += [()] * (used - len(titles))
    return Table(titles, body, [index + 1 for index in kept], options.decimal)


def _proven_marks(some: Iterable[Cell]) -> list[str]:
    possible = (cells.possible_marks(cell) for cell in some if isinstance(cell, str))
    return [marks[0] for marks in possible if len(marks) == 1]
