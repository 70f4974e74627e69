"""Builds a table from the cells of a text file or a sheet."""

import re
from collections.abc import Collection
from itertools import zip_longest

from ..common import limits
from ..common.errors import InputError
from . import blocks, comments, footer, instruments, last_row, layout, merged, spaces, summaries, text
from .body import Body, row_names
from .columns import Column, Table, unsaved_formulas
from .grid import Grid
from .layout import Layout, filled
from .numbers import UNSAVED, Mark, is_number
from .options import ReadOptions
from .rows import Row, Rows

_SPACED_NUMBER_SIGN = re.compile(r"# +\d+[a-z]?")


def assemble(grid: Grid, options: ReadOptions, wanted: Collection[str], notes: list[str]) -> Table:
    """Return the table in a grid, without its hidden rows, repeated headers, footer and summary rows."""
    rows = grid.rows
    _tell_labels_from_comments(rows)
    if grid.text is not None:
        comments.mark_numeric(rows)
    found = _layout(rows, wanted, options.header_row)
    if grid.text is not None:
        if options.header_row is None:
            found = comments.correct_header(grid, found)
        comments.mark_unspaced(grid, found)
    decimal = options.decimal or found.decimal
    body = Body(rows, [index for index in range(found.start, len(rows)) if not layout.is_blank(rows[index])])
    if not body.kept:
        raise InputError("the table has no rows under its header")
    merged.fill_down(body, grid)
    _leave_out_hidden(body, grid, found.start)
    repeats = blocks.join(body, found)

    header = [["" if cell == UNSAVED else cell for cell in rows[index]] for index in found.header]
    names = header[0] if header else []
    _leave_out_footer(body, names)
    if grid.text and grid.separator == text.SPACES:
        spaces.fill_blanks(body, grid.text, max(map(len, header or rows.take(body.kept[:200]))))
    _leave_out_summaries(body, names, decimal)
    last_row.check(body, grid)

    columns = _columns(body, grid, found, header)
    return blocks.numbered(body.table(columns, grid.separator, decimal, notes), repeats)


def _tell_labels_from_comments(rows: Rows) -> None:
    """Treat "# 1" as a label if no row starts with a number. Otherwise it is a commented-out reading."""
    top = [row for row in rows[: layout.SEARCHED_ROWS] if row]
    if any(_has_spaced_label(row) for row in top) and not any(is_number(row[0]) for row in top):
        for index in rows.holding("# "):
            if _has_spaced_label(row := rows[index]):
                rows[index] = [str(row[0]).replace(" ", ""), *row[1:]]


def _has_spaced_label(row: Row) -> bool:
    return len(row) > 1 and bool(_SPACED_NUMBER_SIGN.fullmatch(str(row[0]))) and any(map(is_number, row))


def _layout(rows: Rows, wanted: Collection[str], header_row: int | None) -> Layout:
    known = instruments.layout(rows)
    if known and header_row in (None, known.header[0] + 1):
        return known
    try:
        return layout.find(rows, wanted, header_row)
    except InputError:
        unsaved = [index for index in rows.holding(UNSAVED) if UNSAVED in rows[index]]
        if header_row is not None or not unsaved:
            raise
        column = rows[unsaved[0]].index(UNSAVED)
        in_column = [index + 1 for index in unsaved if rows[index][column : column + 1] == [UNSAVED]]
        raise unsaved_formulas(column, in_column) from None


def _leave_out_hidden(body: Body, grid: Grid, start: int) -> None:
    """Remove the rows that a sheet hides, and readings that were commented out."""
    hidden = [index for index in body.kept if index in grid.hidden] if grid.hidden else []
    if len(hidden) == len(body.kept):
        raise InputError(f"every reading is hidden ({row_names(hidden)}); show the rows that are to be read")
    body.leave_out(hidden, "as hidden in the sheet", "Show a row to have it read.")
    commented = [index for index in body.rows.holding("#") if index >= start and layout.is_comment(body.rows[index])]
    readings = [index for index in commented if (rest := filled(body.rows[index][1:])) and all(map(is_number, rest))]
    body.leave_out(readings, "as commented out", "Remove the # to have a row read.")


def _leave_out_footer(body: Body, names: Row) -> None:
    body.leave_out(footer.find(body, names), "as a footer", "If a row is a reading, write it as those above it are.")


def _leave_out_summaries(body: Body, names: Row, decimal: Mark | None) -> None:
    certain, doubtful = summaries.find(body, decimal)
    body.leave_out(certain, "as a summary of the rows above", "If a row is a reading, label it as the others are.")
    body.doubt(doubtful, "its label or its numbers suggest a summary of the rows above")
    if certain:
        _leave_out_footer(body, names)  # a line such as "Statistics" may now be the last


def _columns(body: Body, grid: Grid, found: Layout, header: list[Row]) -> list[Column]:
    readings = body.rows.take(body.kept)
    width = max(map(len, readings))
    if grid.separator == "\t":
        header = [spaces.spread_over(row, width) for row in header]
    limits.within(max([width, *map(len, header)]), limits.COLUMNS, "columns")
    titles = _titles(merged.spread_titles(header, found.header, grid))
    if grid.separator:
        _check_widths(readings, body.kept, len(titles), grid.separator)
    while titles and not titles[-1]:
        titles.pop()
    used = max(len(titles), *(index + 1 for row in readings[:200] for index, cell in enumerate(row) if cell != ""))
    declared = {index: str(unit) for index, unit in enumerate(found.units) if unit != ""}
    declared |= merged.shared_units(found.header, grid, used)
    return [Column(index, titles[index] if index < len(titles) else (), declared.get(index)) for index in range(used)]


def _titles(header: list[Row]) -> list[tuple[str, ...]]:
    """Return each column's cells in the header rows."""
    if len(header) > 1 and layout.is_x_and_y(header[1]):
        # WebPlotDigitizer names a curve only above its X.
        names = [*header[0], ""][: len(header[1])]
        header = [[cell or names[index - index % 2] for index, cell in enumerate(names)], *header[1:]]
    return [tuple(str(cell) for cell in cells if cell != "") for cells in zip_longest(*header, fillvalue="")]


def _check_widths(readings: Rows, indexes: list[int], named: int, separator: str) -> None:
    """Refuse a row whose numbers would fall in the wrong columns."""
    expected = named or len(readings[0])
    for index, row in zip(indexes, readings, strict=True):
        if len(row) == expected:
            continue
        if separator == text.SPACES and len(row) < expected:
            raise InputError(f"row {index + 1} has {len(row)} of {expected} values; write NaN for a missing reading")
        if (named or separator in (",", text.SPACES)) and any(map(is_number, row[expected:])):
            remedy = "if the header or the separator was mistaken, set read.header_row or read.separator"
            if separator == ",":
                remedy = f"a number with a comma in it needs quotes, or semicolons between the columns; {remedy}"
            raise InputError(f"row {index + 1} has more numbers than the table's {expected} columns; {remedy}")
