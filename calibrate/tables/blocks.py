"""A table whose header is repeated between blocks of readings."""

import re
from bisect import bisect
from dataclasses import replace

from ..common.errors import InputError, Notice
from .body import Body, row_names
from .columns import Column, Table
from .layout import Layout, filled, has_only_units, has_units, is_blank, numeric_columns
from .numbers import is_missing, is_number
from .rows import Row, Rows

_COLUMN = "block"
_BOOKKEEPING = re.compile(r"\b(time|date|page|zeit|datum|x0|samples|points|segment|buffer)\b", re.I)
_SPECIMEN = re.compile(r"\b(specimen|sample|test|probe|stress)\b", re.I)


def join(body: Body, layout: Layout) -> list[int]:
    """Remove the rows between the blocks, and return the index of each repeated header."""
    rows = body.rows
    named = [index for index in layout.header if filled(rows[index]) and not has_only_units(rows[index])]
    if not named:
        return []
    names = named[-1]
    longest_word = max(" ".join(map(str, rows[names])).split(), key=len, default="")
    signature = _signature(rows[names])
    repeats = [
        each for each in rows.holding(longest_word) if each > body.kept[0] and _signature(rows[each]) == signature
    ]
    if not repeats:
        return []

    first, preamble = rows[body.kept[0]], [row for row in rows[:names] if filled(row)]
    leads, known = {_row_label(row) for row in preamble}, set(map(_stable_text, preamble))
    under_names = [row for row in rows[names + 1 : layout.start] if not is_blank(row)]
    between: list[int] = []
    novel: list[int] = []
    for repeat in repeats:
        start, floor = repeat, between[-1] if between else body.kept[0]
        while start - 1 > floor and not _is_reading(rows[start - 1], first, leads):
            start -= 1
        novel += [
            index for index in range(start, repeat) if filled(rows[index]) and _stable_text(rows[index]) not in known
        ]
        between += range(start, _end_of_header(rows, repeat, under_names))
    body.remove(between)
    body.notes.append(f"{len(repeats) + 1} blocks joined at the repeated header in {row_names(repeats)}")
    if novel := [index for index in novel if not is_blank(rows[index])]:
        line = " ".join(map(str, filled(rows[novel[0]])))[:60]
        message = (
            f"{len(repeats) + 1} blocks were read as one table, without {row_names(novel)} between them ({line!r}). "
            f'If they are different specimens, set columns.specimen = "{_COLUMN}", or choose by rows.where.{_COLUMN}.'
        )
        body.warnings.append(Notice("blocks_joined", message))
    return repeats


def numbered(table: Table, repeats: list[int]) -> Table:
    """Return the table with an extra column that numbers the blocks from 1, if there are several."""
    if not repeats or table.matching(_COLUMN):
        return table
    width = len(table.columns)
    rows = Rows(
        [*row[:width], *[""] * (width - len(row)), bisect(repeats, number - 1) + 1.0]
        for row, number in zip(table.rows, table.row_numbers.tolist(), strict=True)
    )
    return replace(table, columns=[*table.columns, Column(width, (_COLUMN,))], rows=rows)


def _signature(row: Row) -> str:
    """Return the row without its spacing, which differs where a header was split at spaces."""
    return re.sub(r"[\s#\ufeff]", "", "".join(map(str, row)))


def _row_label(row: Row) -> str:
    return re.sub(r"\d", "", str(row[0]))


def _stable_text(row: Row) -> str:
    """Return a line above a header, without the times and counts that differ between the blocks of one test."""
    line = " ".join(map(str, row))
    is_bookkeeping = _BOOKKEEPING.search(line) and not _SPECIMEN.search(line)
    return re.sub(r"[\d.,]", "", _signature(row)) if is_bookkeeping else _signature(row)


def _is_reading(row: Row, first: Row, preamble_leads: set[str]) -> bool:
    columns, usual = numeric_columns(row), numeric_columns(first)
    if not columns or not usual:
        return False
    has_label = not is_missing(row[0]) and not is_number(row[0])
    expects_label = not is_missing(first[0]) and not is_number(first[0])
    if has_label and _row_label(row) in preamble_leads and (not expects_label or len(columns) < len(usual)):
        return False
    return min(usual) in columns or all(is_missing(row[each]) for each in usual - columns if each < len(row))


def _end_of_header(rows: Rows, names: int, under_names: list[Row]) -> int:
    """Return the index just past the last row of units of a repeated header."""
    end = names + 1
    for expected in under_names:
        index = next((each for each in range(end, min(end + 3, len(rows))) if not is_blank(rows[each])), None)
        if index is None:
            break
        if _signature(rows[index]) == _signature(expected):
            end = index + 1
        elif has_units(rows[index]):
            raise InputError(f"row {index + 1}: the units change between blocks; save each as a file of its own")
    return end
