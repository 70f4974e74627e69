"""Comments and titles in a text file that could pass for its header or for readings."""

import re
from dataclasses import replace

from ..common import units
from . import spaces
from .grid import Grid
from .headers import name_and_unit
from .layout import SEARCHED_ROWS, Layout, filled, is_blank, is_comment, numeric_columns
from .numbers import is_number
from .rows import Row, Rows

# "#1" is a label, and "#N/A" and "#DIV/0!" are a spreadsheet's errors.
_UNSPACED = re.compile(r"#(?!\d|N/A$|[A-Z/0]+[!?]$)\S")
_DECIMAL = re.compile(r"#\d+[.,]\d+$")
_MARK = re.compile(r"[#%!;*']|//")
_NAME_WITH_BRACKET = re.compile(r"[^\[\]()]+[\[(][^\[\]()]+[\])]")


def mark_numeric(rows: Rows) -> None:
    """Rewrite a line such as "#width 60" or "#25.0 14.9" as a comment, if the readings start with a number."""
    top = [row for row in rows[:SEARCHED_ROWS] if numeric_columns(row) and not _UNSPACED.match(str(row[0]))]
    if 2 * sum(is_number(row[0]) for row in top) <= len(top):
        return
    for index in rows.holding("#"):
        row = rows[index]
        if numeric_columns(row) and (_UNSPACED.match(str(row[0])) or _DECIMAL.match(str(row[0]))):
            rows[index] = _as_comment(row)


def correct_header(grid: Grid, found: Layout) -> Layout:
    """Return the layout without a comment or title that was taken for its header.

    If no header is left, a comment that gives a unit for every column becomes it, so that no unit is lost.
    """
    rows = grid.rows
    top = range(found.start, min(len(rows), found.start + SEARCHED_ROWS))
    first = next((index for index in top if numeric_columns(rows[index])), None)
    if first is None:
        return found
    width = max(numeric_columns(rows[first])) + 1
    between = [index for index in range(found.start, first) if not is_blank(rows[index])]
    if not all(_is_too_narrow(rows[index], width, grid.separator) for index in (*found.header, *between)):
        return found
    above = next((index for index in reversed(range(first)) if _has_letters(rows[index])), None)
    if above is not None and (names := _names_with_units(rows[above], width)):
        rows[above] = names
        return replace(found, header=[above], start=above + 1)
    return replace(found, header=[], start=first)


def mark_unspaced(grid: Grid, found: Layout) -> None:
    """Rewrite a comment such as "#reloaded", under the header, as "# reloaded"."""
    header = [grid.rows[index] for index in found.header]
    for index in grid.rows.holding("#"):
        row = grid.rows[index]
        is_candidate = index >= found.start and row and _UNSPACED.match(str(row[0])) and row not in header
        if is_candidate and not numeric_columns(row):
            grid.rows[index] = _as_comment(row)


def _as_comment(row: Row) -> Row:
    return [f"# {str(row[0])[1:]}", *row[1:]]


def _has_letters(row: Row) -> bool:
    return (is_comment(row) or not is_blank(row)) and any(each.isalpha() for cell in row for each in str(cell))


def _is_too_narrow(row: Row, width: int, separator: str | None) -> bool:
    """Return whether the row is a comment or a title with too few cells to name the columns."""
    if len(spaces.spread_over(row, width) if separator == "\t" else row) >= width or not filled(row):
        return False
    text = str(filled(row)[0])
    # Over commas, one name may head one column of decimal commas. A per cent sign may be a unit that would be lost.
    return bool(_MARK.match(text)) or (len(row) == 1 and separator != "," and "%" not in text)


def _names_with_units(row: Row, width: int) -> Row | None:
    """Return the names in a comment such as "# load (kN) strain (%)", if it has one with a unit for each column."""
    line = " ".join(map(str, row))
    if not _MARK.match(line):
        return None
    bracketed = _NAME_WITH_BRACKET.findall(line[:2000])
    cells = [str(cell) for cell in filled(row) if cell != "#"]
    names = [name.lstrip("#%!;*'/_, ").strip() for name in (bracketed if len(bracketed) == width else cells)]
    written = [name_and_unit(name)[1] or "" for name in names]
    is_header = len(names) == width and all(units.is_unit(each) or units.is_time(each) for each in written)
    return list(names) if is_header else None
