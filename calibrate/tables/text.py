"""A text file, to rows of cells."""

import csv
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice, pairwise

from .. import limits
from ..errors import InputError
from .numbers import Cell, is_number
from .rows import Rows

SPACES = " "
_MARKS = "\t;|,"
_SAMPLE_LINES = 300
_SPACED_CELL = re.compile(r'"([^"]*)"|(\S+)')


def split(text: str, separator: str | None) -> tuple[Rows, str]:
    """The rows, and the separator: the one given, or else the one that makes the most of the file into numbers."""
    limits.within(text.count("\n"), limits.ROWS, "rows")
    all_lines = lines(text)
    if declared := re.match(r'"?sep=(.)"?\n', text):
        separator = separator or declared[1]
        all_lines = chain(["\n"], islice(all_lines, 1, None))  # left blank, so that the rows keep their numbers
    separator = separator or _likeliest_separator(text)
    limits.within(text.count(separator), limits.CELLS, "cells")
    if separator == SPACES and text.endswith("\n"):
        all_lines = chain(all_lines, [""])  # the empty last line counts as a row, as it does in an editor
    return Rows(_rows(all_lines, separator)), separator


def lines(text: str) -> Iterator[str]:
    """Each line with its end, one at a time: splitting the text at once would copy all of it."""
    for line in re.finditer(r".*\n|.+", text):
        limits.within(line.end() - line.start(), limits.LINE_CHARACTERS, "characters in one line")
        yield line[0]


def spaced_headers(line: str, count: int) -> list[Cell] | None:
    """Split a header at spaces into `count` names, which may have spaces of their own or a unit after them."""
    for pattern in (r"\s{2,}", r"\s+(?![\s\[(])", r"(?<=[\])])\s+"):
        names = re.split(pattern, line.strip())
        if len(names) == count:
            return list(names)
    return None


def _rows(all_lines: Iterable[str], separator: str) -> Iterator[list[Cell]]:
    if separator == SPACES:
        for line in all_lines:
            yield [quoted or bare for quoted, bare in _SPACED_CELL.findall(line)]
        return
    reader = csv.reader(all_lines, delimiter=separator, skipinitialspace=True)
    number = 0
    try:
        for row in reader:
            if reader.line_num > number + 3:
                raise InputError(f"row {number + 1}: a quotation mark is never closed")
            if reader.line_num > number + 1 and any(is_number(re.split(r"[\s,;|]", cell)[0]) for cell in row):
                raise InputError(f"row {number + 1}: a quotation mark is not closed on its line")
            yield from ([] for _ in range(reader.line_num - number - 1))
            number = reader.line_num
            yield [cell.strip() for cell in row]
    except csv.Error as error:
        raise InputError(f"row {number + 1}: {error}") from None


def _likeliest_separator(text: str) -> str:
    sample = [line[:20_000] for line in text[:2_000_000].split("\n")[:_SAMPLE_LINES]]
    splits = {mark: [next(csv.reader([line], delimiter=mark), []) for line in sample] for mark in _MARKS}
    splits[SPACES] = [line.split() for line in sample]
    scores = {mark: sum(_digits(row) for row in rows if len(row) > 1) for mark, rows in splits.items()}
    best = max(scores, key=scores.__getitem__)
    if best == SPACES:
        # Spaces also find the digits in text such as "Test 12", so another mark wins if it makes a table at all.
        makes_table = (
            mark for mark in _MARKS if _has_header(splits[mark]) or (mark != "," and 2 * scores[mark] > scores[best])
        )
        best = next(makes_table, SPACES)
    return "\t" if _is_one_column(sample, best, scores[best]) else best


def _is_one_column(sample: list[str], separator: str, score: int) -> bool:
    """Whether whole lines make more digits into numbers than splitting does, as with decimal commas."""
    unsplit_score, headers = 0, []
    for line in sample:
        if is_number(line.strip().strip('"')):
            unsplit_score += len(re.findall(r"\d", line))
        elif line.strip():
            headers.append(line)
    under_one_name = separator == "," and bool(headers) and "," not in headers[-1]
    return unsplit_score > score or (unsplit_score == score and under_one_name)


def _digits(row: list[str]) -> int:
    return sum(len(re.findall(r"\d", cell)) for cell in row[:50] if is_number(cell.strip()))


def _has_header(rows: list[list[str]]) -> bool:
    """Whether a row of names has as many cells as the row of numbers under it."""
    return any(len(names) == len(row) > 1 and not _digits(names) and _digits(row) for names, row in pairwise(rows))
