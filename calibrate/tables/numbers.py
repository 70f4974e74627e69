"""Numbers as laboratories in any country write them."""

import re
from collections.abc import Iterable, Sequence
from typing import Literal

import numpy as np

from reinforced_soil import Array

from ..common.errors import InputError

Cell = str | float
Mark = Literal[".", ","]

UNSAVED = "=(no saved value)"
"""Stands for a formula that was never calculated."""

_MISSING = {"", UNSAVED, "nan", "-nan", "na", "n/a", "#n/a", "<na>", "null", "none"}
_TIDY = str.maketrans({"−": "-", "–": "-", "\u00a0": " ", "\u202f": " ", "\u2009": " ", "'": " ", "’": " "})
_TIDY |= dict(zip(map(ord, "０１２３４５６７８９．＋－％﹪"), "0123456789.+-%%", strict=True))


def _grammar(decimal: str, thousands: str) -> re.Pattern[str]:
    whole = rf"(?:[1-9]\d{{0,2}}(?:[{thousands} ]\d{{3}})+|\d+)"
    return re.compile(rf"[+-]?(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d+)? ?%?", re.ASCII)


_GRAMMARS: dict[Mark, re.Pattern[str]] = {".": _grammar(".", ","), ",": _grammar(",", ".")}
_SCALED_PERCENT = re.compile(r"-?\d\.\d{14}e[+-]\d+%")
_NOT_PLAIN = re.compile(r"[^0-9.eE+\- ]")


def is_missing(cell: Cell) -> bool:
    """Return whether the cell is empty, or marks a missing reading, as "NaN" and "n/a" do."""
    return isinstance(cell, str) and cell.lower() in _MISSING


def is_number(cell: Cell) -> bool:
    """Return whether the cell is a number with either decimal mark."""
    return not isinstance(cell, str) or bool(_possible_marks(cell))


def has_percent_sign(cell: Cell) -> bool:
    """Return whether the cell ends with a per cent sign, of any width."""
    return isinstance(cell, str) and cell.endswith(("%", "％", "﹪"))


def scaled_percent(fraction: float) -> str:
    """Return the cell that shows 2.5% and holds 0.025, which a header in [%] must not scale a second time."""
    return f"{100 * fraction:.14e}%"


def literal_percent(value: float) -> str:
    """Return the cell that shows 2.5% and holds 2.5."""
    return f"{value:.16e}%"


def is_scaled_percent(cell: Cell) -> bool:
    """Return whether the cell has the form that `scaled_percent` writes."""
    return isinstance(cell, str) and bool(_SCALED_PERCENT.fullmatch(cell))


def value_or_nan(cell: Cell, mark: Mark) -> float:
    """Return the cell's number with this decimal mark, or NaN if it is not one."""
    try:
        return float(cell) if mark == "." and not _NOT_PLAIN.search(str(cell)) else _number(cell, 0, mark)
    except ValueError:
        return np.nan


def proven_marks(cells: Iterable[Cell]) -> dict[Mark, str]:
    """Return each decimal mark that is the only possible one for some cell, with such a cell."""
    proven: dict[Mark, str] = {}
    for cell in cells:
        marks = _possible_marks(cell) if isinstance(cell, str) else []
        if len(marks) == 1:
            proven.setdefault(marks[0], str(cell))
    return proven


def parse(cells: Sequence[Cell], rows: Sequence[int], mark: Mark | None) -> Array:
    """Return the numbers in a column, NaN where a reading is missing.

    With no `mark`, a cell that needs one is refused.
    """
    if mark == "." and not _NOT_PLAIN.search(" ".join(cell for cell in cells if isinstance(cell, str))):
        try:
            values = np.array([cell if cell != "" else np.nan for cell in cells], dtype=float)
            if not np.isinf(values).any():
                return values
        except ValueError:
            pass  # parsing cell by cell, below, reports the row
    return np.array([_number(cell, row, mark) for cell, row in zip(cells, rows, strict=True)], dtype=float)


def _possible_marks(cell: str) -> list[Mark]:
    text = cell.translate(_TIDY)
    return [mark for mark, grammar in _GRAMMARS.items() if len(text) < 64 and grammar.fullmatch(text)]


def _number(cell: Cell, row: int, mark: Mark | None) -> float:
    if not isinstance(cell, str):
        return cell
    if is_missing(cell):
        return np.nan
    marks = _possible_marks(cell)
    if not marks:
        raise InputError(f"row {row}: {cell[:40]!r} is not a number; correct it, or leave the cell empty")
    if mark is None and len(marks) == 2 and re.search("[.,．]", cell):
        raise InputError(
            f'row {row}: {cell!r} could hold a decimal mark or a thousands separator; set read.decimal = "," or "."'
        )
    if mark and mark not in marks:
        raise InputError(f"row {row}: {cell!r} does not fit the file's decimal mark, {mark!r}")
    decimal = mark or marks[0]
    value = float(re.sub(rf"[^0-9eE+\-{decimal}]", "", cell.translate(_TIDY)).replace(",", "."))
    if np.isinf(value):
        raise InputError(f"row {row}: {cell!r} is too large a number")
    return value
