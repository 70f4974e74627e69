"""Space-separated columns, where a name may itself contain a space and a blank cell leaves no trace."""

import re
from collections.abc import Iterator
from statistics import mode

from . import text
from .body import Body
from .layout import SEARCHED_ROWS, filled
from .numbers import is_number
from .rows import Row, Rows

_Span = tuple[int, int]


def spaced_headers(line: str, count: int) -> Row | None:
    """Split a header at spaces into `count` names, which may have spaces of their own or a unit after them."""
    for pattern in (r"\s{2,}", r"\s+(?![\s\[(])", r"(?<=[\])])\s+", r"\s+(?![\s\[(%])"):
        names = re.split(pattern, line.strip())
        if len(names) == count:
            return list(names)
    return None


def spread_over(header: Row, width: int) -> Row:
    """Return a header that was typed with spaces above tab-separated columns, split into a name for each."""
    if len(header) == 1 and width > 1:
        return spaced_headers(str(header[0]), width) or header
    return header


def spread_headers(rows: Rows) -> None:
    """Apply `spread_over` to the obvious header lines above the numbers, so that their names can be found."""
    top = list(rows[:SEARCHED_ROWS])
    start = next((index for index, row in enumerate(top) if len(row) > 1 and all(map(is_number, row))), 0)
    for index, row in enumerate(top[:start]):
        if len(filled(row)) == 1 and re.search(r"\s\s|[\])]\s", str(row[0])):
            names = spread_over(filled(row), len(top[start]))
            if len(names) > 1 and not any(map(is_number, names)):
                rows[index] = names


def rejoin_headers(rows: Rows, decoded: str) -> None:
    """In a file split at spaces, put "sigma 1 [kPa]" together again, and take a title's numbers as text."""
    top = list(zip(text.lines(decoded), rows[:SEARCHED_ROWS], strict=False))
    count = _column_count(top)
    first = next((row for _, row in top if row), [])
    if 0 < len(first) < count and all(map(is_number, first)) and _are_indented(top, len(first), count):
        return  # there is no header, and the first reading starts with a blank
    under_header = False
    for index, (line, row) in enumerate(top):
        is_full = len(row) == count and any(map(is_number, row))
        has_blanks = under_header and len(row) < count and _is_mostly_numbers(row)
        if (is_full or has_blanks) and not set(line) & set("[(") and not re.match(r"#\s*[^\W\d]", line):
            return
        if row and len(row) != count:
            names = spaced_headers(line.lstrip("# "), count) or _without_empty_first(top[index:], count)
            rows[index] = names or [line.strip()]
        if row:
            under_header = len(rows[index]) == count


def _without_empty_first(top: list[tuple[str, Row]], count: int) -> Row | None:
    """Return the names in the first line but the first, if the readings stand under those and that column is empty."""
    names = list(re.finditer(r"\S+(?: \S+)*", top[0][0].expandtabs()))
    line = next((line for line, row in top[1:] if len(row) == count and _is_mostly_numbers(row)), None)
    if line is None or len(names) != count + 1:
        return None
    values = text.SPACED_CELL.finditer(line.expandtabs())
    pairs = zip(names[1:], values, strict=True)
    is_under = all(value.start() < name.end() and name.start() < value.end() for name, value in pairs)
    return [name[0] for name in names[1:]] if is_under else None


def _is_mostly_numbers(row: Row) -> bool:
    return 2 * sum(map(is_number, row)) > len(row)


def _column_count(top: list[tuple[str, Row]]) -> int:
    """Return the most common number of columns, or that of the fullest row if only it fits the header."""
    rows = [row for _, row in top]
    lengths = [len(row) for row in rows if row and all(map(is_number, row))]
    lengths = lengths or [len(row) for row in rows if any(map(is_number, row))] or [0]
    usual = mode(sorted(lengths))
    numeric = [index for index, row in enumerate(rows) if len(row) >= usual and _is_mostly_numbers(row)]
    if not numeric:
        return usual
    fullest = max(len(rows[index]) for index in numeric)
    above = [line for line, row in top[: numeric[0]] if line.strip("-=_ \n") and not _is_mostly_numbers(row)]
    if above and spaced_headers(above[-1], fullest) and not spaced_headers(above[-1], usual):
        return fullest
    if not above and _are_indented(top[numeric[0] :], usual, fullest):
        return fullest
    return usual


def _are_indented(top: list[tuple[str, Row]], usual: int, fullest: int) -> bool:
    """Return whether each row of the usual length starts to the right of the first value of every fullest row."""
    firsts = [(len(row), cell) for line, row in top if (cell := text.SPACED_CELL.search(line.expandtabs()))]
    end = max(cell.end() for length, cell in firsts if length == fullest)
    return all(cell.start() >= end for length, cell in firsts if length == usual)


def fill_blanks(body: Body, decoded: str, count: int) -> None:
    """Give each value of a short row the column that it stands in, where the full rows show which that is."""
    short = {index for index in body.kept if len(body.rows[index]) < count}
    if not short:
        return
    full = set(body.kept) - short
    if columns := _aligned_columns(decoded, full, count):
        _fill_aligned(body, decoded, short, columns)
    _fill_leading(body, decoded, {index for index in short if len(body.rows[index]) < count}, full, count)


def _fill_leading(body: Body, decoded: str, short: set[int], full: set[int], count: int) -> None:
    """Add empty cells to rows whose indent accounts for all that they lack. Later columns need not line up."""
    if not short or not full:
        return
    layouts = {tuple(spans) for _, _, spans in _spans(decoded, full) if len(spans) == count}
    if not layouts:
        return
    columns = [(min(start for start, _ in each), max(end for _, end in each)) for each in zip(*layouts, strict=True)]
    # Where cells are joined by a fixed gap, an empty first cell leaves just that gap.
    gaps = {(spans[0][0], spans[1][0] - spans[0][1]) for spans in layouts}
    for index, _, spans in _spans(decoded, short):
        cells = body.rows[index]
        lacking = count - len(cells)
        if len(spans) != len(cells) or not any(map(is_number, cells)):
            continue
        start, end = spans[0]
        is_in_place = columns[lacking - 1][1] <= start < columns[lacking][1]
        if is_in_place or (lacking == 1 and start > 1 and gaps == {(0, start)} and end != columns[0][1]):
            body.rows[index] = [*[""] * lacking, *cells]


def _fill_aligned(body: Body, decoded: str, short: set[int], columns: list[_Span]) -> None:
    count = len(columns)
    for index, line, spans in _spans(decoded, short):
        cells = body.rows[index]
        places = [
            [n for n, (left, right) in enumerate(columns) if start < right and left < end] for start, end in spans
        ]
        placed = {place[0]: cell for place, cell in zip(places, cells, strict=False) if len(place) == 1}
        if len(placed) == len(cells) == len(spans) and any(map(is_number, cells)):
            # A last line with no line break may be truncated; `last_row` checks that later.
            width = count if line.endswith("\n") else max(placed) + 1
            body.rows[index] = [placed.get(column, "") for column in range(width)]


def _spans(decoded: str, indexes: set[int]) -> Iterator[tuple[int, str, list[_Span]]]:
    for index, line in enumerate(text.lines(decoded)):
        if index in indexes:
            yield index, line, [cell.span() for cell in text.SPACED_CELL.finditer(line.expandtabs())]


def _aligned_columns(decoded: str, full: set[int], count: int) -> list[_Span] | None:
    """Return the span of each column, if all are aligned at the left, the right or the decimal mark."""
    seen: list[set[tuple[int, int, int]]] = [set() for _ in range(count)]
    is_padded = False
    for _, line, spans in _spans(decoded, full):
        line = line.expandtabs()
        is_padded = is_padded or "  " in line.rstrip()
        for places, (start, end) in zip(seen, spans, strict=False):
            places.add((start, end, start + len(re.split("[.,]", line[start:end])[0])))
    if not is_padded or not all(seen):
        return None
    columns = []
    for places in seen:
        starts, ends, marks = map(set, zip(*places, strict=True))
        if min(len(starts), len(ends), len(marks)) > 1:
            return None
        columns.append((min(starts), max(ends)))
    return columns
