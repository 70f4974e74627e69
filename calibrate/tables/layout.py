"""Where the header lies among a file's rows, and where the readings start."""

from collections.abc import Collection
from dataclasses import dataclass, field
from itertools import zip_longest

from ..common import units
from ..common.errors import InputError
from .headers import is_only_a_unit, key, name_and_bracket, name_and_unit
from .numbers import Mark, is_missing, is_number
from .rows import Row, Rows

SEARCHED_ROWS = 500
_HEADER_ROWS = 3


@dataclass(frozen=True)
class Layout:
    """The indexes of the header rows and the first reading, from 0, and what an instrument's preamble declares."""

    header: list[int]
    start: int
    units: Row = field(default_factory=list)
    decimal: Mark | None = None


def is_comment(row: Row) -> bool:
    """Return whether the row starts with "#" alone or followed by a space."""
    first = row[0] if row else ""
    return isinstance(first, str) and (first == "#" or first.startswith("# "))


def is_blank(row: Row) -> bool:
    """Return whether the row is empty, a ruled line, or a comment."""
    return is_comment(row) or all(isinstance(cell, str) and not cell.strip("-=_ ") for cell in row)


def filled(row: Row) -> Row:
    """Return the row's non-empty cells."""
    return [cell for cell in row if cell != ""]


def numeric_columns(row: Row) -> set[int]:
    """Return the indexes of the cells that hold numbers, among the row's first 300."""
    return set() if is_blank(row) else {index for index, cell in enumerate(row[:300]) if is_number(cell)}


def is_x_and_y(row: Row) -> bool:
    """Return whether this is the row that WebPlotDigitizer writes under its curves' names."""
    return {str(cell).upper() for cell in filled(row)} == {"X", "Y"}


def has_units(row: Row) -> bool:
    """Return whether the row holds units, or is the X, Y row of WebPlotDigitizer."""
    cells = [str(cell) for cell in filled(row)]
    if not cells or is_blank(row) or any(map(is_number, cells)):
        return False
    written = (each for cell in cells for each in (cell, name_and_bracket(cell)[1], name_and_unit(cell)[1]))
    only_times = all(units.is_time(cell.strip("[]()")) for cell in cells)
    return is_x_and_y(row) or only_times or any(units.is_unit(each) for each in written if each)


def has_only_units(row: Row) -> bool:
    """Return whether the row holds units and no names. Some units, such as those of time, may be unknown."""
    cells = [str(cell) for cell in filled(row)]
    named = [cell for cell in cells if not is_only_a_unit(cell) and name_and_unit(cell)[1]]
    return not named and (any(map(is_only_a_unit, cells)) or is_x_and_y(row))


def find(rows: Rows, wanted: Collection[str], header_row: int | None) -> Layout:
    """Return the layout of the table, using `header_row` if it is given.

    Otherwise the table is the run of numeric rows whose header has most of the `wanted` keys, or else the largest.
    """
    if header_row is None:
        first, header = _first_run(rows, wanted)
        return Layout(header, header[-1] + 1 if header else first)
    if header_row > len(rows):
        raise InputError(f"read.header_row is {header_row}, but there are only {len(rows)} rows")
    header = _with_units_rows(rows, header_row - 1) if header_row else []
    return Layout(header, header[-1] + 1 if header else 0)


def _first_run(rows: Rows, wanted: Collection[str]) -> tuple[int, list[int]]:
    """Return the index of the table's first row of numbers, and those of its header rows."""
    runs = _numeric_runs(rows)
    if not runs:
        further = "; if the table starts further down, set read.header_row" if len(rows) > SEARCHED_ROWS else ""
        raise InputError(f"no numbers were found in the first {SEARCHED_ROWS} rows{further}")
    headers = {start: _header_above(rows, start, wanted) for start in runs}
    named = {start: len(_keys([rows[index] for index in headers[start]]).intersection(wanted)) for start in runs}
    best = max(runs, key=lambda start: (named[start], sum(map(len, runs[start]))))
    usual_columns = max(runs[best], key=len)
    is_headed = any(has_units(rows[index]) for index in headers[best])

    def is_like_best(start: int) -> bool:
        shared_columns = max(runs[start], key=len) & usual_columns
        is_preamble = is_headed and not named[start] and all(min(usual_columns) not in row for row in runs[start])
        return named[start] >= named[best] and 2 * len(shared_columns) > len(usual_columns) and not is_preamble

    # A row of text among the readings splits them into runs. Start at the first, so that row is refused later.
    first = min(filter(is_like_best, runs))
    return first, headers[first]


def _numeric_runs(rows: Rows) -> dict[int, list[set[int]]]:
    """Return the numeric columns of each row in each run of numeric rows, keyed by the run's first row."""
    runs: dict[int, list[set[int]]] = {}
    current = None
    for index, row in enumerate(rows[:SEARCHED_ROWS]):
        if columns := numeric_columns(row):
            current = index if current is None else current
            runs.setdefault(current, []).append(columns)
        elif not is_blank(row) and not all(map(is_missing, row)):
            current = None
    return runs


def _names(cell: str) -> tuple[str, str, str]:
    return cell, name_and_bracket(cell)[0], name_and_unit(cell)[0]


def _joined_keys(header: list[Row]) -> set[str]:
    """Return the key of each column's header cells, joined into one name."""
    columns = ([_names(str(cell)) for cell in cells] for cells in zip_longest(*header, fillvalue=""))
    return {key(" ".join(parts)) for column in columns for parts in zip(*column, strict=True)}


def _keys(header: list[Row]) -> set[str]:
    return _joined_keys(header).union(*(_joined_keys([row]) for row in header))


def _header_above(rows: Rows, start: int, wanted: Collection[str]) -> list[int]:
    candidates = _text_rows_above(rows, start, wanted)
    if not candidates:
        return []

    def score_header(index: int) -> tuple[int, bool, bool, bool, int]:
        header = [rows[each] for each in _with_units_rows(rows, index)]
        by_row = set().union(*(_keys([row]) for row in header))
        needs_all_rows = (_joined_keys(header) - by_row).intersection(wanted)
        matches = len(_keys(header if needs_all_rows else header[:1]).intersection(wanted))
        below = [each for each in candidates if each > index]
        is_title = not matches and bool(below) and _is_title(rows, index, min(below))
        row = rows[index]
        width = min(len(filled(row)), len(rows[start]))
        return matches, not is_title, not has_units(row), not has_only_units(row), width

    names = max(candidates, key=score_header)
    # Over a row of repeated names, such as STRESS, stands the row that tells those columns apart.
    cells = filled(rows[names])
    if len(set(cells)) < len(cells) and names - 1 in candidates and filled(rows[names - 1][1:]):
        return [names - 1, *_with_units_rows(rows, names)]
    return _with_units_rows(rows, names)


def _text_rows_above(rows: Rows, start: int, wanted: Collection[str]) -> list[int]:
    """Return the rows that may hold the names, from the nearest up."""
    found: list[int] = []
    for index in range(start - 1, -1, -1):
        row = rows[index]
        if numeric_columns(row) or len(found) == _HEADER_ROWS:
            break
        # Over a column of numbers, "#" is a name and starts no comment.
        numbers_the_rows = row[:1] == ["#"] and len(row) == len(rows[start]) > 1 and not any(map(is_number, row))
        is_text = not is_blank(row) or (numbers_the_rows and not found) or _keys([row]).intersection(wanted)
        if is_text and not all(map(is_missing, row)):
            found.append(index)
    return found


def _is_title(rows: Rows, index: int, below: int) -> bool:
    """Return whether a row of text stands apart from the next one, which has names of its own."""
    upper, lower = filled(rows[index]), filled(rows[below])
    if has_only_units(rows[below]) or len(upper) > len(lower) == 1:
        return False
    return below > index + 1 or len(upper) != len(lower) or str(upper[0]).endswith(":")


def _with_units_rows(rows: Rows, names: int) -> list[int]:
    header = [names]
    for index in range(names + 1, min(names + 4, len(rows))):
        if has_units(rows[index]):
            header.append(index)
        elif not is_blank(rows[index]):
            break
    return header
