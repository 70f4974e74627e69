"""Elapsed times that are written as a clock shows them, such as 100:30:00."""

import re
from collections.abc import Sequence

import numpy as np

from reinforced_soil import Array

from ..common import units
from ..common.errors import InputError
from .numbers import Cell, is_missing, value_or_nan
from .time_units import CLOCK_FORMAT

_SECONDS = r"[0-5]\d(?:[.,]\d{1,9})?"
# Days come first in what Python ("4 days, 4:00:00"), pandas, .NET ("4.04:00:00") and loggers ("4:04:00:00") write.
_THREE_FIELDS = re.compile(rf"(?:(\d{{1,6}})(?: ?(?:days?|d),? ?|[.: ]))?(\d{{1,7}}):([0-5]\d):({_SECONDS})", re.ASCII)
_TWO_FIELDS = re.compile(rf"(\d{{1,7}}):({_SECONDS})", re.ASCII)
_AMOUNT = r"(\d{1,9}(?:\.\d{1,9})?)"
_ISO_8601 = re.compile(rf"P(?=.*\d)(?:{_AMOUNT}D)?T(?:{_AMOUNT}H)?(?:{_AMOUNT}M)?(?:{_AMOUNT}S)?", re.ASCII)
_ELAPSED = re.compile(r"elaps|dur[aée]|dauer|since|(test|run|creep|load(ing)?)[ _]?time|laufzeit|écoul|経過|历时", re.I)
_OF_DAY = re.compile(r"clock|of[ _]day|stamp|uhrzeit|時刻|时刻", re.I)
_FORMAT_TEXT = re.compile(r'"[^"]*"|\\.|\[(?![hms]+\])[^\]]*\]', re.I)
# A spreadsheet's date is a count of days from 1900. No test lasts this many, and no date of one is earlier.
_MAX_DAYS = 20_000


def is_duration(cell: Cell) -> bool:
    """Return whether the cell has the form of an elapsed time, which a time of day has too."""
    return isinstance(cell, str) and any(form.fullmatch(cell) for form in (_THREE_FIELDS, _TWO_FIELDS, _ISO_8601))


def sheet_cell(days: float, number_format: str) -> str | None:
    """Return the cell for a spreadsheet's time or duration, or None if it is a date.

    Whole days are kept even where the format hides them, as h:mm does.
    """
    codes = _FORMAT_TEXT.sub("", number_format).lower()
    if "y" in codes or "mmm" in codes or not set(codes) & set("hs[") or not 0 <= days < _MAX_DAYS:
        return None
    seconds, milliseconds = divmod(round(days * 86_400_000), 1000)
    hours, rest = seconds // 3600, f"{seconds // 60 % 60:02}:{seconds % 60:02}"
    if milliseconds:
        rest += f".{milliseconds:03}"
    # The count of days marks a cell whose format, such as [h]:mm, shows that it is no time of day.
    return f"{hours // 24} days {hours % 24:02}:{rest}" if "[" in codes else f"{hours:02}:{rest}"


def iso_days(text: str) -> float | None:
    """Return the days in an ISO 8601 duration, such as PT100H30M00S, or None for any other text."""
    match = _ISO_8601.fullmatch(text)
    return _hours(match) / 24 if match else None


def parse(cells: Sequence[Cell], rows: Sequence[int], header: str, unit: str) -> Array:
    """Return a column of elapsed times in `unit`, NaN where one is missing. Times of day are refused."""
    stated = _stated_format(header)
    hours = np.array([_cell_hours(cell, row, stated) for cell, row in zip(cells, rows, strict=True)], dtype=float)
    counts_days = any(re.search("[dP]", str(cell)) for cell in cells if not is_missing(cell))
    present = np.flatnonzero(np.isfinite(hours))
    if present.size and not counts_days and hours[present].max() < 24:
        _refuse_times_of_day(hours[present], [(rows[each], cells[each]) for each in present.tolist()], header)
    return hours * units.factor("h", unit)


def _hours(match: re.Match[str]) -> float:
    days, hours, minutes, seconds = (float((each or "0").replace(",", ".")) for each in match.groups())
    return 24 * days + hours + minutes / 60 + seconds / 3600


def _stated_format(header: str) -> str:
    """Return the first letter and the colons of a format in the header: "m:" for mm:ss, or "" if it has none."""
    stated = CLOCK_FORMAT.search(header)
    return stated[0][0].lower() + ":" * stated[0].count(":") if stated else ""


def _cell_hours(cell: Cell, row: int, stated: str) -> float:
    text = str(cell)
    if is_missing(cell):
        return np.nan
    if match := _THREE_FIELDS.fullmatch(text) or _ISO_8601.fullmatch(text):
        if stated == "d::" and match.re is _THREE_FIELDS and match[1] is None:
            return 24 * float(match[2]) + float(match[3]) + float(match[4].replace(",", ".")) / 60
        if stated != "m::":
            return _hours(match)
    elif match := _TWO_FIELDS.fullmatch(text):
        if stated not in ("h:", "m:"):
            raise InputError(
                f"row {row}: {text!r} could be hours and minutes, or minutes and seconds; "
                "write (h:mm) or (mm:ss) in the header"
            )
        return (float(match[1]) + float(match[2].replace(",", ".")) / 60) / (1 if stated == "h:" else 60)
    elif value_or_nan(cell, ".") == 0:
        return 0.0
    raise InputError(f"row {row}: {text[:40]!r} is not a duration as h:mm:ss; write or format the whole column alike")


def _refuse_times_of_day(hours: Array, places: list[tuple[int, Cell]], header: str) -> None:
    """Raise `InputError` if times that are all under 24 h may be a clock's, or may have lost their whole days."""
    before, after = hours[:-1], hours[1:]
    # Another specimen starts again from about the first time, and not from midnight.
    restarts = (before < 23) & (after <= max(hours[0], 1)) & ((after > 0) | (hours[0] == 0))
    if (falls := np.flatnonzero((after < before) & ~restarts)).size:
        row, cell = places[falls[0] + 1]
        raise InputError(
            f"row {row}: {cell!r} is earlier than the time above it, so these may be times of day, or have lost their "
            "whole days; give the time since loading, as a number or in the format [h]:mm:ss"
        )
    if _OF_DAY.search(header) or (hours[0] > 1 and not _ELAPSED.search(header)):
        row, cell = places[0]
        raise InputError(
            f"row {row}: {cell!r} may be a time of day; give the time since loading, "
            'or if this is it, head the column "Elapsed time"'
        )
