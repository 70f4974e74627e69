"""What is used to recognise a table's column: the words of its header, its unit and its numbers."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reinforced_soil import Array

from ..common import units
from ..common.errors import InputError
from ..tables.headers import in_ascii_forms, name_and_unit
from ..tables.numbers import UNSAVED, is_number
from ..tables.table import Column, Table
from .words import plain_words, split_unit

_LONGEST_HEADER = 50


@dataclass(frozen=True, eq=False)
class Heading:
    """A column of a table, with its header split into titles and a unit."""

    table: Table
    column: Column
    titles: tuple[str, ...]
    """The cells that say what it holds, without units."""
    written_unit: str | None

    @classmethod
    def of(cls, table: Table, column: Column) -> "Heading":
        """Return the heading of a column, with any caption and unit removed from its titles."""
        unit = column.unit if column.unit and units.is_unit(column.unit) else None
        titles = []
        for position, title in enumerate(map(in_ascii_forms, column.titles)):
            is_caption = len(title) > _LONGEST_HEADER and position < len(column.titles) - 1
            if is_caption or (position and title.strip("[]() ") in (unit, "")):
                continue
            bare, own = split_unit(title)
            if position == len(column.titles) - 1 or own == unit:
                title, unit = bare, unit or own
            if unit and title.endswith(unit) and not title.removesuffix(unit)[-1:].isalpha():
                title = title.removesuffix(unit)
            titles.append(title.strip(" _,/"))
        return cls(table, column, tuple(titles), unit)

    @cached_property
    def words(self) -> str:
        """The titles, normalised by `plain_words`."""
        return plain_words(" ".join(self.titles))

    @property
    def label(self) -> str:
        return self.column.label

    @cached_property
    def has_numbers(self) -> bool:
        cells = self.table.cells(self.column)
        return self.column.has_durations or any(is_number(cell) or cell == UNSAVED for cell in cells)

    @cached_property
    def _read(self) -> tuple[Array, bool]:
        try:
            return self.table.numbers(self.column)
        except InputError:
            # The draft is still useful, and checking it reports the bad cell.
            return np.full(len(self.table.rows), np.nan), False

    @property
    def numbers(self) -> Array:
        """The column's numbers in the file's own unit, with NaN where one is missing."""
        return self._read[0]

    @property
    def present(self) -> Array:
        """The column's numbers, without the missing ones."""
        return self.numbers[np.isfinite(self.numbers)]

    @property
    def unit(self) -> str | None:
        """The unit in the header, or else "%" if the cells carry that sign, or else None."""
        of_time = self.column.unit if units.is_time(self.column.unit or "") else None
        return self.written_unit or of_time or ("%" if self._read[1] else None)

    @property
    def reference(self) -> str | int:
        """How a study refers to the column: by name if that is unique, or else by position."""
        first, *below = [name_and_unit(title)[0].strip() for title in self.column.titles] or [""]
        titles = [first, *(title for title in below if not units.is_unit(title))]
        own = [title for title in titles if 0 < len(title) <= _LONGEST_HEADER]
        short = [" ".join(own)] if len(own) == len(self.titles) else []
        for name in (*short, self.label):
            if name and self.table.matching(name) == [self.column]:
                return name
        return self.column.index + 1
