"""The curves of a whole file, which may have a sheet for each specimen."""

import re
from dataclasses import dataclass, replace
from pathlib import PurePath

from reinforced_soil import Model, TypicalTest

from ..common.errors import InputError
from ..study.readings.columns import quantities
from ..study.readings.rows import SPECIMEN
from ..tables import workbook
from ..tables.ags import AgsTable
from ..tables.files import decode
from ..tables.layout import SEARCHED_ROWS
from ..tables.options import ReadOptions
from ..tables.table import Table, read_table, tables_by_sheet
from . import stated
from .curves import Curve, curves_of
from .matching import measured
from .words import names, plain_words, split_unit

_AGS_HEADINGS = re.compile(r'^"?HEADING.*', re.MULTILINE)
_SUMMARY = re.compile(r"summary|average|mean|overview", re.IGNORECASE)


@dataclass(frozen=True)
class Contents:
    """The curves that were found in a data file, with its unused sheets and its preamble."""

    curves: list[Curve]
    other_sheets: list[str]
    """The sheets that hold a table but are not used."""
    text: str
    """The text above the tables."""


def read_contents(model: type[Model], typical: TypicalTest, content: bytes, options: ReadOptions) -> Contents:
    """Return the curves in a text file, or in the best set of a workbook's sheets that hold the same quantities."""
    if not workbook.is_workbook(content):
        if options.sheet:
            raise InputError("this is not a workbook, so it has no sheet to name")
        decoded, _ = decode(content, options.encoding)
        top = decoded.split("\n", SEARCHED_ROWS)[:SEARCHED_ROWS]
        table = read_table(content, options, _wanted_headers(model, typical, top + _AGS_HEADINGS.findall(decoded)))
        above = [] if isinstance(table, AgsTable) else _above(table, top)
        return Contents(curves_of(model, typical, table, above), [], "\n".join(_above(table, top)))

    if options.group:
        raise InputError("this is a workbook, which has sheets and no groups")
    lines = _first_lines(content, options)
    wanted = _wanted_headers(model, typical, [line for top in lines.values() for line in top])
    tables = tables_by_sheet(content, options, wanted)
    above_each = {name: _above(table, lines[name]) for name, table in tables.items()}
    found = {name: curves_of(model, typical, table, above_each[name]) for name, table in tables.items()}
    chosen = _best_sheet_group(model, found)
    curves = []
    for name in chosen:
        for curve in found[name]:
            curve = replace(curve, sheet=name, stated=stated.in_name(model, typical, name) | curve.stated)
            if len(chosen) > 1 and not curve.labels:
                curve.specimen = f"{name} {curve.specimen}" if curve.specimen else name
            curves.append(curve)
    text = "\n".join(line for name in chosen for line in (name, *above_each[name]))
    return Contents(curves, [name for name in tables if name not in chosen], text)


def _wanted_headers(model: type[Model], typical: TypicalTest, lines: list[str]) -> list[str]:
    """Return the names that tell the table from a preamble: the model's own, and cells that match declared headers."""
    cells = {split_unit(cell.strip('" '))[0].strip() for line in lines for cell in re.split(r"[,;\t|]", line)}
    words = {cell: plain_words(cell) for cell in cells if cell[:1].isalpha()}
    declared = [cell for cell in words if any(names(header.words, words[cell]) for header in typical.columns)]
    return [*quantities(model), SPECIMEN, *declared]


def _best_sheet_group(model: type[Model], found: dict[str, list[Curve]]) -> list[str]:
    """Return sheets that hold the same quantities: the set with the most columns recognised, then the most rows."""
    specimens = [name for name in found if not _SUMMARY.search(name)]
    families: dict[frozenset[str], list[str]] = {}
    for name, (first, *_) in found.items():
        held = [*first.matches] or [each.label for each in first.headings]
        families.setdefault(frozenset(held if name in specimens else [*held, name]), []).append(name)

    def score(sheets: list[str]) -> tuple[bool, int, int]:
        matches = found[sheets[0]][0].matches
        rows = sum(len(found[name][0].table.rows) for name in sheets)
        return bool(measured(model, matches)), len(matches), rows

    return max(families.values(), key=score)


def _first_lines(content: bytes, options: ReadOptions) -> dict[str, list[str]]:
    return {
        name: ["\t".join(map(str, row)) for row in grid.rows[:SEARCHED_ROWS]]
        for name, grid in workbook.sheets(content, options.sheet).items()
    }


def _above(table: Table, lines: list[str]) -> list[str]:
    return lines[: int(table.row_numbers[0]) - 1]


def join_files(model: type[Model], typical: TypicalTest, files: dict[str, Contents]) -> Contents:
    """Return the curves of several files, by their paths, as the specimens of one test."""
    stems = [PurePath(path).stem for path in files]
    curves = []
    for (path, contents), stem in zip(files.items(), stems, strict=True):
        name = stem if stems.count(stem) == 1 else path
        # As in "CD_100kPa.csv".
        in_name = {
            key: each
            for part in re.split(r"[_\s-]+(?=\d)|_", stem)
            for key, each in stated.in_name(model, typical, part).items()
        }
        for curve in contents.curves:
            is_labelled = curve.labels or isinstance(curve.table, AgsTable)
            specimen = None if is_labelled else " ".join(filter(None, [name, curve.specimen]))
            curves.append(replace(curve, file=path, specimen=specimen, stated=in_name | curve.stated))
    other_sheets = [sheet for each in files.values() for sheet in each.other_sheets]
    return Contents(curves, list(dict.fromkeys(other_sheets)), "\n".join(each.text for each in files.values()))
