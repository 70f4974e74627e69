"""Stores a DataFrame as a CSV file and reads it back as a table. No layout is guessed, so no row is lost."""

import csv
import re

import numpy as np
import pandas as pd

from ...common import limits
from ...common.errors import InputError
from ...common.problems import Problems
from ...tables import text
from ...tables.encodings import decode_table
from ...tables.options import ReadOptions
from ...tables.rows import Rows
from ...tables.table import Column, Table

_SUMMARY = re.compile(r"mean|average|avg|total|sum|sd|std|stdev|standard deviation", re.IGNORECASE)
_LAST_ROWS = 8


def frame_to_csv(frame: pd.DataFrame) -> bytes:
    """Return the DataFrame as the content of a CSV file."""
    typed = frame.copy(deep=False)
    for index, (_, column) in enumerate(frame.items()):
        # One empty cell makes pandas hold whole numbers as floats, and a label 101 would become 101.0.
        if pd.api.types.is_float_dtype(column) and column.hasnans:
            written = column.dropna()
            if ((written == written.round()) & (written.abs() < 2**53)).all():
                typed.isetitem(index, column.astype("Int64").array)
    return typed.to_csv(index=any(frame.index.names), na_rep="NaN").encode()


def is_plain(frame: pd.DataFrame) -> bool:
    """Return whether the frame's column names are its whole header. A frame of only text may have a file's layout."""
    named = all(isinstance(name, str) for name in frame.columns)
    return named and any(map(pd.api.types.is_numeric_dtype, frame.dtypes))


def plain_table(content: bytes, options: ReadOptions, place: str, problems: Problems) -> Table:
    """Read a CSV file whose first row is the header and whose other rows are all readings."""
    decoded, note = decode_table(content, options.encoding)
    separator = options.separator or ","
    limits.within(decoded.count("\n"), limits.ROWS, "rows")
    limits.within(decoded.count(separator), limits.CELLS, "cells")
    try:
        rows = Rows([cell.strip() for cell in row] for row in csv.reader(text.lines(decoded), delimiter=separator))
    except csv.Error as error:
        raise InputError(str(error)) from None
    if len(rows) < 2:
        raise InputError("the table has no rows under its header")
    header, body = rows[0], rows[1:]
    limits.within(len(header), limits.COLUMNS, "columns")
    for number, row in enumerate(body, start=2):
        if any(row[len(header) :]):
            raise InputError(f"row {number} has more cells than the header; with read.plain, see read.separator")
    _warn_about_summary_rows(body, place, problems)
    columns = [Column(index, (str(name),) if name else ()) for index, name in enumerate(header)]
    notes = [*filter(None, [note]), f"rows 2 to {len(rows)}"]
    return Table(columns, body, np.arange(2, len(rows) + 1), separator, options.decimal, notes)


def _warn_about_summary_rows(body: Rows, place: str, problems: Problems) -> None:
    """Warn of rows such as a mean or a total. They are looked for at the end, after at least two readings."""
    first = max(2, len(body) - _LAST_ROWS)
    for number, row in enumerate(body[first:], start=first + 2):
        if label := next((cell for cell in row if _SUMMARY.fullmatch(str(cell))), None):
            problems.warn(
                "summary_row_kept",
                f"{place}: row {number}, {label!r}, was taken as a reading, as every row of this table is. "
                "Remove it if it only sums up the others.",
            )
