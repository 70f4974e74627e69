"""Reads a laboratory's file, in any supported format, into a table."""

import re
from collections.abc import Collection
from dataclasses import replace

from ..common.errors import InputError
from . import ags, instruments, spaces, text, workbook
from .assembly import assemble
from .columns import Column, Table
from .encodings import decode_table, garbled_headers
from .files import ASSUMED_WESTERN
from .grid import Grid
from .headers import key
from .options import ReadOptions

__all__ = ["Column", "Table", "read_table", "tables_by_sheet"]

_MARKUP = re.compile(r"\s*<(\?xml|!doctype|html|table)", re.I)
_NOT_AGS = "read.group names a group of an AGS4 file, and this file does not start with GROUP and HEADING lines"


def read_table(content: bytes, options: ReadOptions, wanted: Collection[str] = ()) -> Table:
    """Return the table in a text file or workbook.

    The `wanted` headers help to tell it from a preamble or another sheet.
    """
    keys = {key(name) for name in wanted}
    if workbook.is_workbook(content):
        if options.group is not None:
            raise InputError(f"{_NOT_AGS}; for a workbook, use read.sheet")
        return _likeliest_sheet(tables_by_sheet(content, options, wanted), keys)
    decoded, note = decode_table(content, options.encoding, wanted)
    table = _text_table(decoded, options, keys, [note] if note else [])
    if note == ASSUMED_WESTERN:
        return replace(table, warnings=[*table.warnings, *garbled_headers(table.columns)])
    return table


def _text_table(decoded: str, options: ReadOptions, keys: set[str], notes: list[str]) -> Table:
    if _MARKUP.match(decoded[:1000]):
        raise InputError("this is XML or a web page, whatever its name; open it and save it as xlsx or CSV")
    if of_ags := ags.separator_of(decoded):
        return ags.table(Grid(*text.split(decoded, of_ags), decoded), options, keys, notes)
    if options.group is not None:
        raise InputError(_NOT_AGS)
    rows, separator = text.split(decoded, options.separator or instruments.separator(decoded), options.decimal)
    if separator == text.SPACES:
        spaces.rejoin_headers(rows, decoded)
    elif separator == "\t":
        spaces.spread_headers(rows)
    return assemble(Grid(rows, separator, decoded), options, keys, notes)


def tables_by_sheet(content: bytes, options: ReadOptions, wanted: Collection[str]) -> dict[str, Table]:
    """Return the table of each sheet that has one. If none has, the error gives the reason for each sheet."""
    keys = {key(name) for name in wanted}
    tables, faults = {}, []
    for name, grid in workbook.sheets(content, options.sheet).items():
        try:
            tables[name] = assemble(grid, options, keys, [f"sheet {name!r}"])
        except InputError as error:
            faults.append(f"sheet {name!r}: {error}")
    if not tables:
        raise InputError("; ".join(faults) or "the workbook has no sheets")
    return tables


def _likeliest_sheet(tables: dict[str, Table], keys: set[str]) -> Table:
    close = [name for name, table in tables.items() if any(keys & column.close_keys for column in table.columns)]
    with_names = [name for name, table in tables.items() if any(keys & column.keys for column in table.columns)]
    with_headers = [name for name, table in tables.items() if all(column.titles for column in table.columns)]
    chosen = close or with_names or with_headers or list(tables)
    if len(chosen) > 1:
        raise InputError(f"sheets {', '.join(map(repr, chosen))} each hold a table; name one with read.sheet")
    return tables[chosen[0]]
