"""Notes and totals under a table."""

import re

from .body import Body
from .layout import filled, is_blank, numeric_columns
from .numbers import UNSAVED, is_missing, is_number
from .rows import Row

_MAX_FOOTER_ROWS = 50
_OPENING = re.compile(
    r"(grand )?(total|sum|mean|average|avg|max|min|maximum|minimum|std|count|end|notes?|source)\b|#(?!\d)", re.I
)


def find(body: Body, header: Row) -> list[int]:
    """Return the indexes of final rows that cannot be readings. `summaries` handles those laid out as readings."""
    first = body.rows[body.kept[0]]
    left = min(_first_filled(row) for row in (first, header) if filled(row))
    tail = body.kept[1:][-_MAX_FOOTER_ROWS:]
    start = len(tail)
    for position in reversed(range(len(tail))):
        row, above = body.rows[tail[position]], body.rows[tail[position] - 1]
        column = _first_filled(row)
        if is_number(row[column]) or is_missing(row[column]):
            break
        under_numbers = column == left and is_number(first[left])
        if column > left:
            is_footer = is_blank(above) and not numeric_columns(row)
        elif under_numbers:
            is_footer = _is_footer_under_numbers(row, above, len(first) - left)
        else:
            is_footer = _is_footer_under_labels(row, above, first)
        if is_footer:
            start = position
        elif not under_numbers:
            break
    return tail[start:]


def _first_filled(row: Row) -> int:
    return next(index for index, cell in enumerate(row) if cell != "")


def _first_text(row: Row) -> str:
    return str(next(iter(filled(row)), ""))


def _is_footer_under_numbers(row: Row, above: Row, width: int) -> bool:
    """Return whether a row that has text where the readings start with a number is a footer, rather than a fault."""
    is_short_text = not numeric_columns(row) and len(filled(row)) - row.count(UNSAVED) < width
    return is_short_text or is_blank(above) or bool(_OPENING.match(_first_text(row))) or _first_text(row).endswith(":")


def _is_footer_under_labels(row: Row, above: Row, first: Row) -> bool:
    """Return whether a row is a footer, in a table whose readings start with a label, which may be any text."""
    lead, numbers = _first_text(row), len(numeric_columns(row)) + row.count(UNSAVED)
    if not numbers:
        return is_blank(above) or len(filled(row)) < len(first) or bool(_OPENING.match(lead)) or lead.endswith(":")
    if lead == _first_text(above) or _OPENING.match(_first_text(first)) or _first_text(first).endswith(":"):
        return False
    return lead.endswith(":") or (bool(_OPENING.match(lead)) and numbers < len(numeric_columns(first)))
