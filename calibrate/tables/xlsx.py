"""Reads the cells of an xlsx workbook."""

import io
import re
import warnings
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from typing import Any
from xml.parsers import expat

from reinforced_soil.core.errors import unknown

from ..common.errors import InputError
from . import durations
from .grid import Grid, Merged, Size, number_cell
from .numbers import UNSAVED, Cell
from .rows import Row, Rows

# Excel takes 1900 for a leap year, so openpyxl gives this date for both 59 and 60 days. It is left as text.
_TWO_DAY_COUNTS = "1900-02-28"


def sheets(content: bytes, archive: zipfile.ZipFile, only: str | None) -> dict[str, Grid]:
    """Return the grid of each sheet by name, or of the sheet `only`."""
    import openpyxl

    with warnings.catch_warnings(action="ignore", category=UserWarning):  # about styles, which are not read
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
        if only is not None and only not in book.sheetnames:
            raise InputError(unknown("sheet", only, book.sheetnames))
        size, stale = Size(), _needs_recalculation(archive)
        return {sheet.title: _grid(sheet, size, stale) for sheet in book.worksheets if only in (None, sheet.title)}


def _needs_recalculation(archive: zipfile.ZipFile) -> bool:
    part = "xl/workbook.xml"
    return part in archive.namelist() and bool(re.search(rb'fullCalcOnLoad="(1|true)"', archive.read(part)))


def _grid(sheet: Any, size: Size, stale: bool) -> Grid:
    rows = Rows(_rows(sheet, size))
    markup = _Markup()
    with sheet._get_source() as source:
        parser = expat.ParserCreate()
        parser.StartElementHandler = markup.start
        parser.ParseFile(source)

    formulas = {index: columns for index, columns in markup.formulas.items() if index < len(rows)}
    # Some libraries save 0 for every formula, and leave the calculation to the spreadsheet that opens the file.
    zeros = ("", 0.0, number_cell(0, "0%"), number_cell(0, '0"%"'))
    zero_is_unsaved = stale and all(cell in zeros for index in formulas for cell in _at(rows[index], formulas[index]))
    for index, columns in formulas.items():
        row = rows[index]
        for column in columns:
            if column < len(row) and (zero_is_unsaved or row[column] == ""):
                row[column] = UNSAVED
        rows[index] = row
    return Grid(rows, hidden=markup.hidden, merged=markup.merged)


def _at(row: Row, columns: list[int]) -> Row:
    return [row[column] for column in columns if column < len(row)]


def _rows(sheet: Any, size: Size) -> Iterator[Row]:
    sheet.reset_dimensions()  # some exporters state a wrong size, which would cut the table short
    for row in sheet.iter_rows():
        size.add(1, len(row))
        yield [_cell(cell) for cell in row]


def _cell(cell: Any) -> Cell:
    value = cell.value
    if isinstance(value, datetime | time | timedelta) and not str(value).startswith(_TWO_DAY_COUNTS):
        from openpyxl.utils.datetime import to_excel

        return durations.sheet_cell(to_excel(value, cell.parent.parent.epoch), cell.number_format) or str(value)
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else str(value).strip()
    return number_cell(value, cell.number_format)


class _Markup:
    """The hidden rows, merged cells and formulas of a sheet, which openpyxl omits in read-only mode."""

    def __init__(self) -> None:
        self.hidden: set[int] = set()
        self.merged: list[Merged] = []
        self.formulas: dict[int, list[int]] = defaultdict(list)
        """By row, the columns with a formula. One that was saved as text, which may be empty, is not listed."""
        self._row = -1
        self._cell: dict[str, str] = {}
        self._cells_in_row = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if tag == "c":
            self._cell = attributes
            self._cells_in_row += 1
        elif tag == "row":
            self._row = int(float(attributes.get("r", self._row + 2))) - 1
            self._cells_in_row = 0
            if attributes.get("hidden") in ("1", "true"):
                self.hidden.add(self._row)
        elif tag == "f" and self._cells_in_row and self._cell.get("t") != "str":
            column = _area(self._cell["r"]).columns.start if "r" in self._cell else self._cells_in_row - 1
            self.formulas[self._row].append(column)
        elif tag == "mergeCell":
            self.merged.append(_area(attributes["ref"]))
        elif tag == "extLst":
            self._cells_in_row = 0  # its formulas are those of charts and rules


def _area(reference: str) -> Merged:
    from openpyxl.utils import range_boundaries

    left, top, right, bottom = range_boundaries(reference)
    return Merged(range(top - 1, bottom), range(left - 1, right))
