"""The cells of a text file or a sheet, before a table is found in them."""

import math
import re
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from ..common import limits
from .numbers import Cell, literal_percent, scaled_percent
from .rows import Rows

_LITERAL = re.compile(r'"[^"]*"|\\.')
_PADDING_OR_COLOUR = re.compile(r'("[^"]*"|\\.)|[_*].|\[[^\]]*\]')


class Merged(NamedTuple):
    """The indexes that one merged cell covers."""

    rows: range
    columns: range


@dataclass
class Grid:
    """The rows of a text file or a sheet, with a sheet's hidden rows and merged cells."""

    rows: Rows
    separator: str | None = None
    text: str | None = None
    """The text that the rows were split from, for a text file."""
    hidden: set[int] = field(default_factory=set)
    merged: list[Merged] = field(default_factory=list)


@dataclass
class Size:
    """A running count of the rows and cells in all the sheets read so far."""

    rows: int = 0
    cells: int = 0

    def add(self, rows: int, cells: int) -> None:
        """Add to the counts, and raise `InputError` if either passes its limit."""
        self.rows += rows
        self.cells += cells
        limits.within(self.rows, limits.ROWS, "rows")
        limits.within(self.cells, limits.CELLS, "cells")


def number_cell(value: float, number_format: str) -> Cell:
    """Return a spreadsheet's number, with the per cent sign that its format shows."""
    if isinstance(value, int) and abs(value) > 2**53:
        return str(value)  # an ID, whose last digits a float would lose
    if not math.isfinite(value):
        return str(value)
    scales, has_sign = _percent_signs(number_format)
    if scales:
        return scaled_percent(value)
    return literal_percent(value) if has_sign else float(value)


@lru_cache(maxsize=256)
def _percent_signs(number_format: str) -> tuple[bool, bool]:
    """Return whether the format multiplies by 100, and whether it shows a per cent sign, which may be mere text."""
    shown = _PADDING_OR_COLOUR.sub(lambda match: match[1] or "", number_format)
    return "%" in _LITERAL.sub("", shown), "%" in shown
