"""A text file's last row, which is cut short if the logger was stopped or the copy broke off."""

import re

from .body import Body
from .grid import Grid
from .numbers import Cell, is_number

_COMPARED_ROWS = 50
# The numbers of rows with equal decimal places that make it certain, or likely, that a machine wrote them.
_CERTAIN, _LIKELY = 30, 3
_START_OF_NUMBER = re.compile(r"[+-]?[\d.,]*([eE][+-]?\d*)?")


def check(body: Body, grid: Grid) -> None:
    """Remove the last row if it was clearly truncated, or warn if it may have been."""
    index = body.kept[-1]
    if grid.text is None or len(body.kept) < 2 or index < len(body.rows) - 2:
        return
    last, above = body.rows[index], list(body.rows.take(body.kept[-_COMPARED_ROWS - 1 : -1]))
    breaks_off = index == len(body.rows) - 1 and not grid.text.endswith("\n")
    if len(last) < min(map(len, above)):
        lacks_numbers = any(is_number(cell) for row in above for cell in row[len(last) :])
        is_cut, may_be_cut = breaks_off and lacks_numbers, breaks_off or lacks_numbers
    elif breaks_off and _lacks_digits(last[-1], [row[len(last) - 1] for row in above if len(row) >= len(last)]):
        is_cut, may_be_cut = len(above) >= _CERTAIN or not is_number(last[-1]), len(above) >= _LIKELY
    else:
        return
    if is_cut:
        body.leave_out([index], "as cut short", "If it is whole, end it with a line break.")
    elif may_be_cut:
        body.doubt([index], "it is shorter than the rows above, and may have been cut short")


def _lacks_digits(cell: Cell, above: list[Cell]) -> bool:
    endings = {_ending(each) for each in above if is_number(each)}
    if len(endings) != 1 or cell == "" or not _START_OF_NUMBER.fullmatch(str(cell)):
        return False
    (usual,) = endings
    return usual != _ending(cell) and usual.startswith(_ending(cell))


def _ending(cell: Cell) -> str:
    """Return the form of a number from its decimal mark on: ".00e+0" for 1.25e-3."""
    ending = re.search(r"[.,][^.,]*$", str(cell))
    return re.sub(r"\d", "0", ending[0]).replace("-", "+") if ending else ""
