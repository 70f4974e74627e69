"""An xlsx workbook, to rows of cells."""

import io
import math
import warnings
import zipfile
from typing import Any

from reinforced_soil.core.errors import unknown

from .. import limits
from ..errors import InputError
from .numbers import Cell


def is_workbook(content: bytes) -> bool:
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("this is an old .xls workbook, or one with a password; save it as xlsx or CSV")
    return content.startswith(b"PK\x03\x04")


def sheets(content: bytes, only: str | None) -> dict[str, list[list[Cell]]]:
    """The values last saved in each sheet. No formula is run."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            limits.within(sum(part.file_size for part in archive.infolist()), limits.UNPACKED_BYTES, "unpacked bytes")
        with warnings.catch_warnings(action="ignore", category=UserWarning):  # about styles, which are not read
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
            if only is not None and only not in book.sheetnames:
                raise InputError(unknown("sheet", only, book.sheetnames))
            return {sheet.title: _rows(sheet) for sheet in book.worksheets if only in (None, sheet.title)}
    except InputError:
        raise
    except Exception as error:  # a damaged workbook can fail in any of zip, XML and openpyxl
        raise InputError(f"this is not a readable xlsx workbook ({error})") from None


def _rows(sheet: Any) -> list[list[Cell]]:
    sheet.reset_dimensions()  # some exporters state a wrong size, which would cut the table short
    rows: list[list[Cell]] = []
    cells = 0
    for row in sheet.iter_rows():
        rows.append([_cell(cell) for cell in row])
        cells += len(row)
        limits.within(len(rows), limits.ROWS, "rows")
        limits.within(cells, limits.CELLS, "cells")
    return rows


def _cell(cell: Any) -> Cell:
    value = cell.value
    if isinstance(value, bool) or not isinstance(value, int | float) or not math.isfinite(value):
        return "" if value is None else str(value).strip()
    # A cell that shows 2.5% holds 0.025, which a header in [%] would scale a second time.
    shown_in_percent = cell.number_format.endswith("%") and not cell.number_format.endswith("\\%")
    return f"{100 * value:.14e}%" if shown_in_percent else float(value)
