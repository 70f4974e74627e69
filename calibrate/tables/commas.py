"""Tells the commas inside numbers from those between columns, in a line such as "25,31, 14,62"."""

import re
from collections import Counter
from itertools import takewhile

from ..common.errors import InputError
from .numbers import Mark, is_number

INSIDE_NUMBER = re.compile(r"(?<=\d),(?=\d)")
_BETWEEN_COLUMNS = re.compile(r",(?:\s+|$)")
_QUOTED = re.compile(r'"[^"]*"')


def are_inside_numbers(sample: list[str], decimal: Mark | None, *, separator_is_given: bool) -> bool:
    """Return whether only a comma with a space after it separates the columns of these lines.

    Raise `InputError` if neither the file nor the options settle it.
    """
    lines = [_QUOTED.sub("text", line).strip() for line in sample]
    first = next((index for index, line in enumerate(lines) if _has_both_kinds(line)), None)
    if first is None or decimal == ".":
        return False
    above = [line for line in reversed(lines[:first]) if line and not line.startswith("# ")]
    readings = [*takewhile(_has_numbers, above), *filter(_has_numbers, lines[first:])]
    header = next((line for line in above if not _has_numbers(line)), "")
    # For each way of splitting, the usual number of columns and the number of lines that have it.
    at_all, at_all_count = Counter(_width(line.split(",")) for line in readings).most_common(1)[0]
    spaced, spaced_count = Counter(_width(_BETWEEN_COLUMNS.split(line)) for line in readings).most_common(1)[0]
    if spaced < 2:
        return False
    named = _width(header.split(","))
    is_typical = all(sum("," in cell for cell in _BETWEEN_COLUMNS.split(line)) > 1 for line in readings)
    if named >= at_all and at_all_count >= spaced_count:
        # "Load, kN, Strain, %" has a name for every comma too, but is not spaced as its readings are.
        if not is_typical or _width(_BETWEEN_COLUMNS.split(header)) == spaced:
            return False
        if decimal is None and not separator_is_given:
            raise _ambiguous(sample, first)
    if named == spaced or decimal == "," or spaced_count > at_all_count:
        return True
    if separator_is_given or spaced_count < at_all_count:
        return False
    if sum("," in cell for cell in _BETWEEN_COLUMNS.split(lines[first])) > 1:
        return True
    raise _ambiguous(sample, first)


def are_all_decimal(sample: list[str]) -> bool:
    """Return whether each line of numbers is like "25,3 114,6", which commas split into 25, 3 114 and 6."""
    readings = [line.split() for line in sample if _has_numbers(line)]
    return bool(readings) and all(
        len(cells) > 1 and all(INSIDE_NUMBER.search(cell) and is_number(cell) for cell in cells) for cells in readings
    )


def _ambiguous(sample: list[str], index: int) -> InputError:
    return InputError(
        f"row {index + 1}: {sample[index].strip()[:40]!r} could have a comma inside a number; "
        'set read.decimal = "," if it is a decimal mark, or "." if every comma separates columns'
    )


def _has_both_kinds(line: str) -> bool:
    """Return whether splitting at each comma and space leaves other commas, and only inside numbers."""
    cells = [cell.strip() for cell in _BETWEEN_COLUMNS.split(line)]
    with_commas = [cell for cell in cells if "," in cell]
    is_among_others = sum(map(is_number, cells)) > 1 or any("," in cell for cell in cells[1:])
    return bool(with_commas) and all(map(is_number, with_commas)) and is_among_others and not line.startswith("# ")


def _has_numbers(line: str) -> bool:
    return any(is_number(cell.strip()) for cell in line.split(","))


def _width(cells: list[str]) -> int:
    """Return the number of cells, without an empty one after a trailing separator."""
    return len(cells) - (not cells[-1].strip())
