"""Instrument formats that identify themselves, so that the place of their header is known."""

import re

from ..common.errors import InputError
from .layout import SEARCHED_ROWS, Layout, filled
from .numbers import Mark
from .rows import Rows

_SIGNATURE = re.compile(r'"?(?:TOA5|LabVIEW Measurement)"?([,;\t])')


def separator(text: str) -> str | None:
    """Return the separator of a Campbell TOA5 or LabVIEW file, or None for any other text."""
    if match := _SIGNATURE.match(text):
        return match[1]
    if text.startswith("LabVIEW Measurement"):
        return "," if re.search(r"^Separator.Comma", text[:2000], re.MULTILINE) else "\t"
    return None


def layout(rows: Rows) -> Layout | None:
    """Return the layout of a Campbell TOA5 file, a LabVIEW file or an AGS4 sheet, or None for any other."""
    starts = [row[0] if row else "" for row in rows[:4]]
    if len(starts) == 4 and starts[0] == "TOA5":
        return Layout([1, 2], 4)  # Campbell's station, names, units and processing
    if starts[:3] == ["HEADING", "UNIT", "TYPE"]:
        return Layout([0, 1], 3)  # an AGS4 group, saved as a sheet
    return _labview(rows) if starts[:1] == ["LabVIEW Measurement"] else None


def _labview(rows: Rows) -> Layout | None:
    top = list(rows[:SEARCHED_ROWS])
    names = next((index for index, row in enumerate(top) if row[:1] == ["X_Value"]), None)
    if names is None:
        return None
    settings = {row[0]: row for row in top[:names] if row}
    units = settings.get("Y_Unit_Label", [])
    for index in rows.holding("Y_Unit_Label"):
        if filled(rows[index]) != filled(units):
            raise InputError(f"row {index + 1}: the units change between segments; save each as a file of its own")
    decimal: Mark | None = "," if settings.get("Decimal_Separator", [])[1:2] == [","] else None
    return Layout([names], names + 1, ["", *units[1:]], decimal)
