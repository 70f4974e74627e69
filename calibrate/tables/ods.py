"""Reads the cells of an OpenDocument spreadsheet.

Its XML is read here, a row at a time: python-calamine tells neither per cent cells, hidden rows nor merged cells, and
odfpy holds the whole document in memory.
"""

import re
import zipfile
from xml.etree.ElementTree import Element, iterparse

from reinforced_soil.core.errors import unknown

from ..common import limits
from ..common.errors import InputError
from . import durations
from .grid import Grid, Merged, Size, number_cell
from .numbers import UNSAVED, Cell
from .rows import Row, Rows

_TABLE, _OFFICE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "office", "text")
)
_ERROR = re.compile(r"#[A-Z]|Err:")


def sheets(archive: zipfile.ZipFile, only: str | None) -> dict[str, Grid]:
    """Return the grid of each sheet by name, or of the sheet `only`."""
    grids, names, size = {}, [], Size()
    sheet = None
    with archive.open("content.xml") as source:
        for event, element in iterparse(source, ("start", "end")):
            if event == "start":
                if element.tag == _TABLE + "table":
                    names.append(element.get(_TABLE + "name", ""))
                    sheet = _Sheet(size) if only in (None, names[-1]) else None
                    if sheet:
                        grids[names[-1]] = sheet.grid
            elif element.tag in (_TABLE + "table-cell", _TABLE + "covered-table-cell"):
                if sheet:
                    sheet.add_cell(element)
                element.clear()
            elif element.tag == _TABLE + "table-row":
                if sheet:
                    sheet.end_row(element)
                element.clear()
    if only is not None and only not in names:
        raise InputError(unknown("sheet", only, names))
    return grids


class _Sheet:
    """A sheet being read. Empty rows and cells repeat to its edge, so they are stored only if something follows."""

    def __init__(self, size: Size) -> None:
        self.grid = Grid(Rows())
        self._size = size
        self._row: Row = []
        self._row_index = 0
        self._column = 0

    def add_cell(self, element: Element) -> None:
        repeats = _count(element, "number-columns-repeated")
        cell = _cell(element) if element.tag == _TABLE + "table-cell" else ""
        if cell != "":
            limits.within(self._column + repeats, limits.COLUMNS, "columns")
            self._row += [""] * (self._column - len(self._row)) + [cell] * repeats
            height, width = _count(element, "number-rows-spanned"), _count(element, "number-columns-spanned")
            if height > 1 or width > 1:
                top, left = self._row_index, self._column
                self.grid.merged.append(Merged(range(top, top + height), range(left, left + width)))
        self._column += repeats

    def end_row(self, element: Element) -> None:
        repeats, rows = _count(element, "number-rows-repeated"), self.grid.rows
        if self._row:
            skipped = self._row_index - len(rows)
            self._size.add(skipped + repeats, repeats * len(self._row))
            rows.append([], skipped)
            rows.append(self._row, repeats)
            if element.get(_TABLE + "visibility") in ("collapse", "filter"):
                self.grid.hidden.update(range(self._row_index, len(rows)))
        self._row_index += repeats
        self._row, self._column = [], 0


def _count(element: Element, attribute: str) -> int:
    return max(1, int(element.get(_TABLE + attribute, 1)))


def _cell(element: Element) -> Cell:
    paragraphs = element.findall(_TEXT + "p")
    shown = "\n".join(map(_text, paragraphs)).strip()
    kind, value = element.get(_OFFICE + "value-type"), element.get(_OFFICE + "value")
    if element.get(_TABLE + "formula"):
        if not paragraphs and not value and kind in (None, "float", "percentage"):
            return UNSAVED
        if _ERROR.match(shown):
            return shown
    if kind == "percentage" and value:
        return number_cell(float(value), "0%")
    if kind in ("float", "currency") and value:
        return number_cell(float(value), _format(float(value), shown))
    if kind == "time" and (days := durations.iso_days(element.get(_OFFICE + "time-value", ""))) is not None:
        # What is shown may lack the seconds or the whole days.
        return durations.sheet_cell(days, "h:mm:ss") or shown
    saved = (element.get(f"{_OFFICE}{name}-value") for name in ("date", "string", "time", "boolean"))
    return shown or next(filter(None, saved), "")


def _format(value: float, shown: str) -> str:
    """Return the format of a plain number, as far as its per cent sign goes."""
    digits = re.search(r"\d*[.,]?\d+", shown)
    if "%" not in shown or not digits:
        return ""
    size = float(digits[0].replace(",", "."))
    return "0%" if abs(size - 100 * abs(value)) < abs(size - abs(value)) else '0"%"'


def _text(paragraph: Element) -> str:
    for space in paragraph.iter():
        if space.tag in (_TEXT + "s", _TEXT + "tab", _TEXT + "line-break"):
            space.text = " "
    return "".join(paragraph.itertext())
