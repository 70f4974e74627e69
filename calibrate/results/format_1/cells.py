"""A file's cells and their numbers, by the rules of format 1."""

import codecs
import csv
import io
import math
import re
import warnings
from itertools import pairwise
from typing import Any

import numpy as np

Cell = str | float
Rows = list[list[Cell]]
SPACES = " "

_BYTE_ORDER_MARKS = {
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-8": (codecs.BOM_UTF8,),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
}
_MISSING = {"", "nan", "-nan", "na", "n/a", "#n/a", "<na>", "null", "none"}
_TIDY = str.maketrans("−–\u00a0\u202f\u2009'’", "--     ")
_NUMBER = r"[+-]?(?:(?:[1-9]\d{0,2}(?:[T ]\d{3})+|\d+)(?:[D]\d*)?|[D]\d+)(?:[eE][+-]?\d+)? ?%?"
_GRAMMARS = {
    decimal: re.compile(_NUMBER.replace("D", decimal).replace("T", thousands), re.ASCII)
    for decimal, thousands in (".,", ",.")
}


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.lower() in _MISSING


def is_number(cell: Cell) -> bool:
    return not isinstance(cell, str) or bool(possible_marks(cell))


def possible_marks(cell: str) -> list[str]:
    """The decimal marks that it can be read with."""
    return [mark for mark, grammar in _GRAMMARS.items() if len(cell) < 64 and grammar.fullmatch(cell.translate(_TIDY))]


def number(cell: Cell, mark: str | None) -> float:
    if not isinstance(cell, str):
        return cell
    if is_missing(cell):
        return np.nan
    decimal = mark or possible_marks(cell)[0]
    return float(re.sub(rf"[^0-9eE+\-{decimal}]", "", cell.translate(_TIDY)).replace(",", "."))


def sheet_rows(content: bytes, only: str | None) -> list[Rows]:
    import openpyxl

    found = []
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
        for sheet in book.worksheets:
            if only in (None, sheet.title):
                sheet.reset_dimensions()
                found.append([[_sheet_cell(cell) for cell in row] for row in sheet.iter_rows()])
    return found


def text_rows(content: bytes, encoding: str | None, separator: str | None) -> tuple[Rows, str]:
    """With the separator."""
    text = _decoded(content, encoding)
    body = text
    if declared := re.match(r'"?sep=(.)"?\n', text):
        separator, body = separator or declared[1], text[declared.end() - 1 :]
    separator = separator or _likeliest_separator(body)
    rows: Rows = []
    if separator == SPACES:
        for line in body.split("\n"):
            rows.append([quoted or bare for quoted, bare in re.findall(r'"([^"]*)"|(\S+)', line)])
        _rejoin_headers(rows, text.split("\n", 500)[:500])
        return rows, separator
    reader = csv.reader(io.StringIO(body), delimiter=separator, skipinitialspace=True)
    for row in reader:
        rows += [[] for _ in range(reader.line_num - len(rows) - 1)]
        rows.append([cell.strip() for cell in row])
    return rows, separator


def spaced_headers(line: str, count: int) -> list[Cell] | None:
    splits = (re.split(each, line.strip()) for each in (r"\s{2,}", r"\s+(?![\s\[(])", r"(?<=[\])])\s+"))
    return next(([*names] for names in splits if len(names) == count), None)


def _sheet_cell(cell: Any) -> Cell:
    if cell.value is None:
        return ""
    if type(cell.value) not in (int, float) or not math.isfinite(cell.value):
        return str(cell.value).strip()
    if cell.number_format.endswith("%") and not cell.number_format.endswith("\\%"):
        return f"{100 * cell.value:.14e}%"
    return float(cell.value)


def _decoded(content: bytes, encoding: str | None) -> str:
    encoding = next((name for name, marks in _BYTE_ORDER_MARKS.items() if content.startswith(marks)), encoding)
    start = content[:400]
    for name, every_other in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if not encoding and every_other.count(0) > len(start) / 3:
            encoding = name
    try:
        text = content.decode(encoding or "utf-8")
    except ValueError:
        text = content.decode("cp1252", errors="replace")
    return re.sub(r"\r\r\n|\r\n|\r", "\n", text.lstrip("\ufeff").rstrip("\x1a\0"))


def _likeliest_separator(text: str) -> str:
    lines = [line[:20_000] for line in text[:2_000_000].split("\n")[:300]]
    splits = {mark: [next(csv.reader([line], delimiter=mark), []) for line in lines] for mark in "\t;|,"}
    splits[SPACES] = [line.split() for line in lines]
    scores = {mark: sum(_digits(row) for row in rows if len(row) > 1) for mark, rows in splits.items()}
    best = max(scores, key=scores.__getitem__)
    if best == SPACES:
        for mark in "\t;|,":
            if _has_header(splits[mark]) or (mark != "," and 2 * scores[mark] > scores[SPACES]):
                best = mark
                break
    one_number = [line for line in lines if is_number(line.strip().strip('"'))]
    headers = [line for line in lines if line.strip() and line not in one_number]
    as_one_column = len(re.findall(r"\d", "".join(one_number)))
    under_one_name = best == "," and bool(headers) and "," not in headers[-1]
    return "\t" if as_one_column > scores[best] or (as_one_column == scores[best] and under_one_name) else best


def _digits(row: list[str]) -> int:
    return sum(len(re.findall(r"\d", cell)) for cell in row[:50] if is_number(cell.strip()))


def _has_header(rows: list[list[str]]) -> bool:
    return any(len(names) == len(row) > 1 and not _digits(names) and _digits(row) for names, row in pairwise(rows))


def _rejoin_headers(rows: Rows, lines: list[str]) -> None:
    widths = [len(row) for row in rows[:500] if row and all(map(is_number, row))]
    widths = widths or [len(row) for row in rows[:500] if any(map(is_number, row))] or [0]
    width = max(set(widths), key=widths.count)
    for index, (line, row) in enumerate(zip(lines, rows, strict=False)):
        if len(row) == width and any(map(is_number, row)) and not set(line) & set("[("):
            return
        if row and len(row) != width:
            rows[index] = spaced_headers(line.lstrip("# "), width) or [line.strip()]
