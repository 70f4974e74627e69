"""An xlsx workbook, to rows of cells."""

import io
import math
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from reinforced_soil.core.errors import unknown

from .. import limits
from ..errors import InputError
from .numbers import Cell
from .rows import Row, Rows


@dataclass
class _Size:
    """Of all the sheets read so far."""

    rows: int = 0
    cells: int = 0


def is_workbook(content: bytes) -> bool:
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("this is an old .xls workbook, or one with a password; save it as xlsx or CSV")
    return content.startswith(b"PK\x03\x04")


def sheets(content: bytes, only: str | None) -> dict[str, Rows]:
    """The values last saved in each sheet. No formula is run."""
    import openpyxl

    try:
        _check_unpacked_size(content)
        with warnings.catch_warnings(action="ignore", category=UserWarning):  # about styles, which are not read
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
            if only is not None and only not in book.sheetnames:
                raise InputError(unknown("sheet", only, book.sheetnames))
            size = _Size()
            return {sheet.title: Rows(_rows(sheet, size)) for sheet in book.worksheets if only in (None, sheet.title)}
    except InputError:
        raise
    except Exception as error:  # a damaged workbook can fail in any of zip, XML and openpyxl
        raise InputError(f"this is not a readable xlsx workbook ({error})") from None


def _check_unpacked_size(content: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        sizes = {part.filename: part.file_size for part in archive.infolist()}
    limits.within(sum(sizes.values()), limits.UNPACKED_BYTES, "unpacked bytes")
    # Sheets are read a row at a time, but these parts are held whole, at many times their size.
    held = sum(size for name, size in sizes.items() if name.endswith(("sharedStrings.xml", "styles.xml")))
    limits.within(held, limits.WORKBOOK_PART_BYTES, "bytes of text and styles (save the sheet as CSV)")


def _rows(sheet: Any, size: _Size) -> Iterator[Row]:
    sheet.reset_dimensions()  # some exporters state a wrong size, which would cut the table short
    for row in sheet.iter_rows():
        size.rows += 1
        size.cells += len(row)
        limits.within(size.rows, limits.ROWS, "rows")
        limits.within(size.cells, limits.CELLS, "cells")
        yield [_cell(cell) for cell in row]


def _cell(cell: Any) -> Cell:
    value = cell.value
    if isinstance(value, bool) or not isinstance(value, int | float) or not math.isfinite(value):
        return "" if value is None else str(value).strip()
    # A cell that shows 2.5% holds 0.025, which a header in [%] would scale a second time.
    shown_in_percent = cell.number_format.endswith("%") and not cell.number_format.endswith("\\%")
    return f"{100 * value:.14e}%" if shown_in_percent else float(value)
