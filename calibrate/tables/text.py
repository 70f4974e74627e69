"""Splits a text file into rows of cells."""

import csv
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice, pairwise

from ..common import limits
from ..common.errors import InputError
from . import commas
from .numbers import Cell, Mark, is_number
from .rows import Rows

SPACES = " "
_SEPARATORS = "\t;|,"
_END = "\0"  # a sentinel, which no text file contains
_KEPT_COMMA = "\uffff"  # not a character, so it can stand for a comma that separates nothing
_SAMPLE_LINES = 300
SPACED_CELL = re.compile(r'"([^"]*)"|(\S+)')


def split(text: str, separator: str | None, decimal: Mark | None = None) -> tuple[Rows, str]:
    """Return the rows, and the separator: the one given, or else the one that parses the most digits as numbers."""
    limits.within(text.count("\n"), limits.ROWS, "rows")
    all_lines = lines(text)
    if declared := re.match(r'"?sep=(.)"?\n', text):
        separator = separator or declared[1]
        all_lines = chain(["\n"], islice(all_lines, 1, None))  # left blank, so that the rows keep their numbers
    is_given = separator is not None
    sample = [line[:20_000] for line in text[:2_000_000].split("\n")[:_SAMPLE_LINES]]
    separator = separator or _likeliest_separator(sample)
    limits.within(text.count(separator), limits.CELLS, "cells")
    if separator == "," and commas.are_inside_numbers(sample, decimal, separator_is_given=is_given):
        rows = _rows((commas.INSIDE_NUMBER.sub(_KEPT_COMMA, line) for line in all_lines), separator)
        return Rows([str(cell).replace(_KEPT_COMMA, ",") for cell in row] for row in rows), separator
    if separator == SPACES and text.endswith("\n"):
        all_lines = chain(all_lines, [""])  # the empty last line counts as a row, as it does in an editor
    return Rows(_rows(all_lines, separator)), separator


def lines(text: str) -> Iterator[str]:
    """Yield each line with its line break. Splitting the text at once would copy all of it."""
    for line in re.finditer(r".*\n|.+", text):
        limits.within(line.end() - line.start(), limits.LINE_CHARACTERS, "characters in one line")
        yield line[0]


def _rows(all_lines: Iterable[str], separator: str) -> Iterator[list[Cell]]:
    if separator == SPACES:
        for line in all_lines:
            yield [quoted or bare for quoted, bare in SPACED_CELL.findall(line)]
        return
    # The sentinel after the last line is a row of its own, unless it falls inside an unclosed quotation.
    reader = csv.reader(chain(all_lines, [_END]), delimiter=separator, skipinitialspace=True)
    number = 0
    try:
        for row in reader:
            if row == [_END]:
                return
            line_count = reader.line_num - number
            if row and row[-1].endswith(_END):
                if line_count > 2:
                    raise InputError(f"row {number + 1}: a quotation mark is never closed")
                row[-1], line_count = row[-1].removesuffix(_END), 1  # the file breaks off in its last cell
            if line_count > 1:
                if _swallows_readings(row, separator):
                    raise InputError(f"row {number + 1}: a quotation mark is not closed on its line")
                yield from ([] for _ in range(line_count - 1))
            number = reader.line_num
            yield [cell.strip() for cell in row]
    except csv.Error as error:
        cause = "a quotation mark is never closed" if reader.line_num > number + 1 else error
        raise InputError(f"row {number + 1}: {cause}") from None


def _swallows_readings(row: list[str], separator: str) -> bool:
    """Return whether a quoted cell of several lines has one that is a row of the table, as between two ditto marks."""
    for line in (line for cell in row if "\n" in cell for line in cell.split("\n")):
        cells = line.split(separator)
        numbers = sum(is_number(cell.strip(' "')) for cell in cells)
        if len(cells) >= len(row) and numbers >= min(2, max(1, len(row) - 1)):
            return True
    return False


def _likeliest_separator(sample: list[str]) -> str:
    splits = {mark: [next(csv.reader([line], delimiter=mark), []) for line in sample] for mark in _SEPARATORS}
    splits[SPACES] = [line.split() for line in sample]
    scores = {mark: sum(_count_digits(row) for row in rows if len(row) > 1) for mark, rows in splits.items()}
    best = max(scores, key=scores.__getitem__)
    if best == "," and not _has_header(splits[","]) and commas.are_all_decimal(sample):
        return SPACES
    if best == SPACES:
        # Spaces also find the digits in text such as "Test 12", so another separator wins if it makes a table at all.
        makes_table = (
            mark
            for mark in _SEPARATORS
            if _has_header(splits[mark]) or (mark != "," and 2 * scores[mark] > scores[best])
        )
        best = next(makes_table, SPACES)
    return "\t" if _is_one_column(sample, best, scores[best]) else best


def _is_one_column(sample: list[str], separator: str, score: int) -> bool:
    """Return whether whole lines make more digits into numbers than splitting does, as with decimal commas."""
    unsplit_score, headers = 0, []
    for line in sample:
        if is_number(line.strip().strip('"')):
            unsplit_score += len(re.findall(r"\d", line))
        elif line.strip():
            headers.append(line)
    under_one_name = separator == "," and bool(headers) and "," not in headers[-1]
    return unsplit_score > score or (unsplit_score == score and under_one_name)


def _count_digits(row: list[str]) -> int:
    return sum(len(re.findall(r"\d", cell)) for cell in row[:50] if is_number(cell.strip()))


def _has_header(rows: list[list[str]]) -> bool:
    """Return whether a row of names has as many cells as the row of numbers under it."""
    return any(
        len(names) == len(row) > 1 and not _count_digits(names) and _count_digits(row) for names, row in pairwise(rows)
    )
