"""Reads the cells of an Excel 97-2003 workbook."""

import io
import re
from typing import Any

from reinforced_soil.core.errors import unknown

from ..common.errors import InputError
from . import durations
from .grid import Grid, Merged, Size, number_cell
from .numbers import UNSAVED, Cell
from .rows import Row, Rows

_ELAPSED = re.compile(r"\[(h+|m+|s+)\]", re.I)


def sheets(content: bytes, only: str | None) -> dict[str, Grid]:
    """Return the grid of each sheet by name, or of the sheet `only`."""
    import xlrd

    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, on_demand=True, ragged_rows=True, logfile=io.StringIO()
    )
    if only is not None and only not in book.sheet_names():
        raise InputError(unknown("sheet", only, book.sheet_names()))
    grids, size = {}, Size()
    for name in book.sheet_names() if only is None else [only]:
        sheet = book.sheet_by_name(name)
        size.add(sheet.nrows, sum(map(sheet.row_len, range(sheet.nrows))))
        unsaved = _unsaved_columns(sheet)
        grids[name] = Grid(
            Rows(_row(book, cells, unsaved) for cells in sheet.get_rows()),
            hidden={index for index, row in sheet.rowinfo_map.items() if row.hidden},
            merged=[Merged(range(top, bottom), range(left, right)) for top, bottom, left, right in sheet.merged_cells],
        )
        book.unload_sheet(name)
    return grids


def _unsaved_columns(sheet: Any) -> set[int]:
    """Return the columns of formulas with no saved value.

    Such a formula looks like one that gave empty text, so only a whole column of them can be recognised.
    """
    import xlrd

    with_empty_text, with_values = set(), set()
    for cells in sheet.get_rows():
        for column, cell in enumerate(cells):
            if cell.ctype == xlrd.XL_CELL_TEXT and not cell.value:
                with_empty_text.add(column)
            elif cell.value != "" and (cell.ctype != xlrd.XL_CELL_TEXT or column in with_empty_text):
                with_values.add(column)
    return with_empty_text - with_values


def _row(book: Any, cells: list[Any], unsaved: set[int]) -> Row:
    return [_cell(book, cell, column in unsaved) for column, cell in enumerate(cells)]


def _format(book: Any, cell: Any) -> str:
    number_format = book.format_map.get(book.xf_list[cell.xf_index].format_key)
    return (number_format and number_format.format_str) or ""


def _cell(book: Any, cell: Any, unsaved: bool) -> Cell:
    import xlrd

    match cell.ctype:
        case xlrd.XL_CELL_NUMBER:
            number_format = _format(book, cell)
            # xlrd takes a format of nothing but brackets, such as [h], for a number's.
            duration = _ELAPSED.match(number_format) and durations.sheet_cell(cell.value, number_format)
            return duration or number_cell(cell.value, number_format)
        case xlrd.XL_CELL_DATE:
            if duration := durations.sheet_cell(cell.value, _format(book, cell)):
                return duration
            try:
                return str(xlrd.xldate_as_datetime(cell.value, book.datemode))
            except (OverflowError, ValueError):
                return "#VALUE!"
        case xlrd.XL_CELL_BOOLEAN:
            return str(bool(cell.value))
        case xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        case xlrd.XL_CELL_TEXT if unsaved and not cell.value:
            return UNSAVED
    return cell.value.strip()
