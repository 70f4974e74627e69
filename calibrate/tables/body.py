"""The rows that are read as data, and the notes and warnings about the other rows."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ..common.errors import Notice
from .columns import Column, Table
from .numbers import Mark, is_number
from .rows import Rows, listed


@dataclass
class Body:
    """The rows of a file, with the indexes of those that are still `kept` as data."""

    rows: Rows
    """All the rows of the file or sheet."""
    kept: list[int]
    notes: list[str] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)

    def remove(self, indexes: Sequence[int]) -> None:
        """Remove these rows, with no note or warning."""
        if removed := set(indexes):
            self.kept = [index for index in self.kept if index not in removed]

    def leave_out(self, indexes: Sequence[int], why: str, remedy: str) -> None:
        """Remove these rows with a note, and with a warning if they hold numbers."""
        if not indexes:
            return
        self.remove(indexes)
        self.notes.append(f"{row_names(indexes)} left out {why}")
        if numeric := [index for index in indexes if any(map(is_number, self.rows[index]))]:
            verb = "holds numbers and was" if len(numeric) == 1 else "hold numbers and were"
            self.warnings.append(Notice("rows_left_out", f"{row_names(numeric)} {verb} left out {why}. {remedy}"))

    def doubt(self, indexes: Sequence[int], why: str) -> None:
        """Warn that these rows are suspect, but keep them."""
        if indexes:
            advice = "If so, delete or correct it, or leave it out with rows.where."
            self.warnings.append(Notice("row_in_doubt", f"{row_names(indexes)}: read as data, but {why}. {advice}"))

    def table(self, columns: list[Column], separator: str | None, decimal: Mark | None, notes: list[str]) -> Table:
        """Return the kept rows as a `Table`."""
        notes = [*notes, f"rows {self.kept[0] + 1} to {self.kept[-1] + 1}", *self.notes]
        row_numbers = np.array(self.kept) + 1
        return Table(columns, self.rows.take(self.kept), row_numbers, separator, decimal, notes, self.warnings)


def row_names(indexes: Sequence[int]) -> str:
    """Return row indexes as text for a message, counted from 1, as in "rows 2 to 4, 7"."""
    return f"{'row' if len(indexes) == 1 else 'rows'} {listed([index + 1 for index in indexes])}"
