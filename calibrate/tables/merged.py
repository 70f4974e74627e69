"""Copies a merged cell's value to the other cells that it covers."""

from collections import Counter

from ..common import limits
from .body import Body
from .grid import Grid
from .headers import unit_of
from .layout import numeric_columns
from .numbers import UNSAVED, Cell
from .rows import Row


def fill_down(body: Body, grid: Grid) -> None:
    """Copy merged values down to the rows that have a number of their own. Others would only repeat a reading."""
    tall = [area for area in grid.merged if len(area.rows) > 1 and body.kept[0] <= area.rows.start < len(grid.rows)]
    covered = [range(area.rows.start + 1, min(area.rows.stop, len(grid.rows))) for area in tall]
    limits.within(sum(map(len, covered)), limits.CELLS, "merged cells")
    count = 0
    for area, indexes in zip(tall, covered, strict=True):
        column = area.columns.start
        value = _cell(grid.rows[area.rows.start], column)
        if value == "":
            continue
        for index in indexes:
            row = grid.rows[index]
            if numeric_columns(row) or UNSAVED in row:
                grid.rows[index] = _with_cell(row, column, value)
                count += 1
    if count:
        body.notes.append(f"merged cells copied down to {count} more")


def spread_titles(header: list[Row], indexes: list[int], grid: Grid) -> list[Row]:
    """Return the header with a merged name copied to each column that the names below do not tell apart."""
    spread = list(header)
    for area in grid.merged:
        if area.rows.start in indexes[:-1]:
            level = indexes.index(area.rows.start)
            under = header[level + 1]
            repeats = Counter(under)
            for column in range(area.columns.start + 1, min(area.columns.stop, len(under))):
                if under[column] != "" and repeats[under[column]] > 1:
                    spread[level] = _with_cell(spread[level], column, _cell(header[level], area.columns.start))
    return spread


def shared_units(indexes: list[int], grid: Grid, width: int) -> dict[int, str]:
    """Return, by column, the unit in a cell that is merged over several, in the header or just above it."""
    if not indexes:
        return {}
    found: dict[int, str] = {}
    for area in grid.merged:
        is_title = area.rows.start < indexes[0] and len(area.columns) >= width
        if max(0, indexes[0] - 1) <= area.rows.start <= indexes[-1] and not is_title:
            unit = unit_of(["", str(_cell(grid.rows[area.rows.start], area.columns.start))])
            if unit:
                found |= dict.fromkeys(area.columns[:width], unit)
    return found


def _cell(row: Row, column: int) -> Cell:
    return row[column] if column < len(row) else ""


def _with_cell(row: Row, column: int, value: Cell) -> Row:
    return [*row[:column], *[""] * (column - len(row)), value, *row[column + 1 :]]
