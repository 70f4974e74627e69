"""Where the header and the readings lie among a file's rows, by the rules of format 1."""

import json
import re
import unicodedata
from collections.abc import Collection
from pathlib import Path

from .cells import Cell, Rows, is_missing, is_number

RELEASED = json.loads(Path(__file__).with_name("released_names.json").read_bytes())
"""The units, and each model's inputs and outputs. A header that names a later one meant nothing."""

_SUMMARY = re.compile(
    r"(grand )?(total|sum|mean|average|avg|max|min|maximum|minimum|std|count|end|notes?|source)\b|#", re.I
)


def key(name: str) -> str:
    return re.sub(r"[\s_-]+", "_", name.strip().lstrip("#").strip()).casefold()


def name_and_unit(cell: str) -> tuple[str, str | None]:
    match = re.fullmatch(r"(?s)(.*?)[\s_]*[\[(]([^\[\]()]*)[\])]", cell) if len(cell) < 500 else None
    return (match[1], match[2].strip() or "-") if match else (cell, None)


def is_unit(written: str) -> bool:
    text = unicodedata.normalize("NFKC", written.replace("º", "°")).strip().replace("**", "^")
    groups = text.translate(str.maketrans("μΜεΕ−–·", "uuee--*")).split("/")
    words = [word for group in groups for word in re.split(r"[\s*]+", group.strip())]
    factors = [re.fullmatch(r"(?i)([a-z]+|[°%1-])(?:\^?-?[1-4])?", word) for word in words]
    return len(written) <= 40 and all(each and each[1].lower() in RELEASED["units"] for each in factors)


def is_blank(row: list[Cell]) -> bool:
    commented = bool(row) and (row[0] == "#" or str(row[0]).startswith("# "))
    return commented or not any(str(cell).strip("-=_ ") for cell in row)


def find(rows: Rows, wanted: Collection[str], header_row: int | None) -> tuple[list[int], list[int]]:
    """The indexes of the header's rows and of the readings'. There are no readings where there was no table."""
    first = 0
    if header_row is None:
        runs = _numeric_runs(rows)
        if not runs:
            return [], []
        headers = {start: _header_above(rows, start, wanted) for start in runs}
        named = {start: _matches([cell for index in headers[start] for cell in rows[index]], wanted) for start in runs}
        best = max(runs, key=lambda start: (named[start], sum(map(len, runs[start]))))
        usual = max(runs[best], key=len)
        alike = [start for start, run in runs.items() if 2 * len(max(run, key=len) & usual) > len(usual)]
        first = min(start for start in alike if named[start] >= named[best])
        header = headers[first]
    else:
        header = _with_units_rows(rows, header_row - 1) if header_row else []
    start = header[-1] + 1 if header else first
    return header, [index for index in range(start, _end(rows, start)) if not is_blank(rows[index])]


def _numeric_columns(row: list[Cell]) -> set[int]:
    return set() if is_blank(row) else {index for index, cell in enumerate(row[:300]) if is_number(cell)}


def _numeric_runs(rows: Rows) -> dict[int, list[set[int]]]:
    runs: dict[int, list[set[int]]] = {}
    in_run = False
    for index, row in enumerate(rows[:500]):
        if columns := _numeric_columns(row):
            runs.setdefault(max(runs) if in_run else index, []).append(columns)
            in_run = True
        elif not is_blank(row) and not all(map(is_missing, row)):
            in_run = False
    return runs


def _matches(cells: list[Cell], wanted: Collection[str]) -> int:
    texts = [cell for cell in cells if isinstance(cell, str)]
    return len({key(name) for text in texts for name in (text, name_and_unit(text)[0])}.intersection(wanted))


def _header_above(rows: Rows, start: int, wanted: Collection[str]) -> list[int]:
    likeness: dict[int, tuple[int, bool, int]] = {}
    for index in reversed(range(start)):
        row = rows[index]
        if _numeric_columns(row) or len(likeness) == 3:
            break
        if not all(map(is_missing, row)) and (not is_blank(row) or _matches(row, wanted)):
            likeness[index] = _matches(row, wanted), not _is_units_row(row), min(len(_filled(row)), len(rows[start]))
    if not likeness:
        return []
    names = max(likeness, key=likeness.__getitem__)
    repeats = len(set(_filled(rows[names]))) < len(_filled(rows[names]))
    above = [names - 1] if repeats and names - 1 in likeness else []
    return [*above, *_with_units_rows(rows, names)]


def _filled(row: list[Cell]) -> list[Cell]:
    return [cell for cell in row if cell != ""]


def _with_units_rows(rows: Rows, names: int) -> list[int]:
    header = [names]
    for index, row in enumerate(rows[names + 1 : names + 4], start=names + 1):
        if _is_units_row(row):
            header.append(index)
        elif not is_blank(row):
            break
    return header


def _is_units_row(row: list[Cell]) -> bool:
    texts = [str(cell) for cell in _filled(row)]
    if is_blank(row) or any(map(is_number, texts)):
        return False
    return set(map(str.upper, texts)) == {"X", "Y"} or any(is_unit(name_and_unit(text)[1] or text) for text in texts)


def _end(rows: Rows, start: int) -> int:
    end = len(rows)
    first = next((row for row in rows[start:] if not is_blank(row)), [])
    leads_with_numbers = bool(first) and is_number(first[0])
    for index in range(len(rows) - 1, max(start, len(rows) - 50), -1):
        row, after_gap = rows[index], is_blank(rows[index - 1])
        if is_blank(row):
            continue
        if is_number(row[0]) or is_missing(row[0]):
            break
        text_only = not _numeric_columns(row) and (after_gap or len(_filled(row)) < len(first))
        if text_only or (after_gap and leads_with_numbers) or _SUMMARY.match(str(row[0])) or str(row[0]).endswith(":"):
            end = index
        elif not leads_with_numbers:
            break
    return end
