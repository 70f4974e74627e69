"""Where the header, the readings and the footer lie among a file's rows."""

import re
from collections.abc import Collection
from dataclasses import dataclass

from .. import units
from ..errors import InputError
from .numbers import Cell, is_missing, is_number
from .rows import Rows

SEARCHED_ROWS = 500
_HEADER_ROWS = 3
_UNIT_IN_BRACKETS = re.compile(r"(.*?)[\s_]*[\[(]([^\[\]()]*)[\])]", re.DOTALL)
_SUMMARY = re.compile(
    r"(grand )?(total|sum|mean|average|avg|max|min|maximum|minimum|std|count|end|notes?|source)\b|#", re.I
)


@dataclass(frozen=True)
class Layout:
    """Row indexes, counted from 0."""

    header: list[int]
    start: int
    end: int


def key(name: str) -> str:
    """A header without its letter case and spacing."""
    return re.sub(r"[\s_-]+", "_", name.strip().lstrip("#").strip()).casefold()


def name_and_unit(cell: str) -> tuple[str, str | None]:
    match = _UNIT_IN_BRACKETS.fullmatch(cell) if len(cell) < 500 else None
    return (match[1], match[2].strip() or "-") if match else (cell, None)


def is_blank(row: list[Cell]) -> bool:
    """Empty, a ruled line, or a comment."""
    first = row[0] if row else ""
    if isinstance(first, str) and (first == "#" or first.startswith("# ")):
        return True
    return all(isinstance(cell, str) and not cell.strip("-=_ ") for cell in row)


def find(rows: Rows, wanted: Collection[str], header_row: int | None) -> Layout:
    """The table is the run of rows with numbers whose header has most of the `wanted` keys, or else the largest."""
    if header_row is not None:
        if header_row > len(rows):
            raise InputError(f"read.header_row is {header_row}, but there are only {len(rows)} rows")
        header = _with_units_rows(rows, header_row - 1) if header_row else []
    else:
        first, header = _first_run(rows, wanted)
        if not header:
            return Layout([], first, _end(rows, first))
    start = header[-1] + 1 if header else 0
    return Layout(header, start, _end(rows, start))


def _first_run(rows: Rows, wanted: Collection[str]) -> tuple[int, list[int]]:
    """Where the table's numbers start, and the rows of its header."""
    runs = _numeric_runs(rows)
    if not runs:
        raise InputError(f"no numbers were found in the first {SEARCHED_ROWS} rows")
    headers = {start: _header_above(rows, start, wanted) for start in runs}
    named = {start: _matches([cell for index in headers[start] for cell in rows[index]], wanted) for start in runs}
    best = max(runs, key=lambda start: (named[start], sum(map(len, runs[start]))))
    usual_columns = max(runs[best], key=len)

    def is_like_best(start: int) -> bool:
        shared_columns = max(runs[start], key=len) & usual_columns
        return named[start] >= named[best] and 2 * len(shared_columns) > len(usual_columns)

    # A row of text among the readings splits them into runs. Start at the first, so that it is an error later.
    first = min(filter(is_like_best, runs))
    return first, headers[first]


def _numeric_columns(row: list[Cell]) -> set[int]:
    return set() if is_blank(row) else {index for index, cell in enumerate(row[:300]) if is_number(cell)}


def _numeric_runs(rows: Rows) -> dict[int, list[set[int]]]:
    """By the row that each run starts at, the columns that hold numbers in each of its rows."""
    runs: dict[int, list[set[int]]] = {}
    current = None
    for index, row in enumerate(rows[:SEARCHED_ROWS]):
        if columns := _numeric_columns(row):
            current = index if current is None else current
            runs.setdefault(current, []).append(columns)
        elif not is_blank(row) and not all(map(is_missing, row)):
            current = None
    return runs


def _matches(cells: list[Cell], wanted: Collection[str]) -> int:
    names = {key(name) for cell in cells if isinstance(cell, str) for name in (cell, name_and_unit(cell)[0])}
    return len(names.intersection(wanted))


def _header_above(rows: Rows, start: int, wanted: Collection[str]) -> list[int]:
    candidates: list[int] = []
    for index in range(start - 1, -1, -1):
        if _numeric_columns(rows[index]) or len(candidates) == _HEADER_ROWS:
            break
        if not all(map(is_missing, rows[index])) and (not is_blank(rows[index]) or _matches(rows[index], wanted)):
            candidates.append(index)
    if not candidates:
        return []

    def likeness(index: int) -> tuple[int, bool, int]:
        filled = sum(cell != "" for cell in rows[index])
        return _matches(rows[index], wanted), not _is_units_row(rows[index]), min(filled, len(rows[start]))

    names = max(candidates, key=likeness)
    # Over a row of repeated names, such as STRESS, stands the row that tells those columns apart.
    filled = [cell for cell in rows[names] if cell != ""]
    if len(set(filled)) < len(filled) and names - 1 in candidates:
        return [names - 1, *_with_units_rows(rows, names)]
    return _with_units_rows(rows, names)


def _with_units_rows(rows: Rows, names: int) -> list[int]:
    header = [names]
    for index in range(names + 1, min(names + 4, len(rows))):
        if _is_units_row(rows[index]):
            header.append(index)
        elif not is_blank(rows[index]):
            break
    return header


def _is_units_row(row: list[Cell]) -> bool:
    """A row of units, or the X, Y row of WebPlotDigitizer."""
    cells = [str(cell) for cell in row if cell != ""]
    if not cells or is_blank(row) or any(map(is_number, cells)):
        return False
    return {cell.upper() for cell in cells} == {"X", "Y"} or any(
        units.is_unit(name_and_unit(cell)[1] or cell) for cell in cells
    )


def _end(rows: Rows, start: int) -> int:
    """One past the last reading. A footer is text on its own, a summary line, or text and numbers after a gap."""
    end = len(rows)
    first = next((row for row in rows[start:] if not is_blank(row)), [])
    for index in range(len(rows) - 1, max(start, len(rows) - 50), -1):
        row = rows[index]
        if is_blank(row):
            continue
        lead = row[0]
        if not isinstance(lead, str) or is_number(lead) or is_missing(lead):
            break
        text_only = not _numeric_columns(row) and (
            is_blank(rows[index - 1]) or sum(cell != "" for cell in row) < len(first)
        )
        after_gap = is_blank(rows[index - 1]) and bool(first) and is_number(first[0])
        if text_only or after_gap or _SUMMARY.match(lead) or lead.endswith(":"):
            end = index
        elif not (first and is_number(first[0])):
            break
    return end
