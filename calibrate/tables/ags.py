"""One group of an AGS4 file, as a table.

The format is CSV with a keyword at the start of each line. python-ags4 is not used, as it needs pandas before 3.
"""

import re
from collections.abc import Collection
from dataclasses import dataclass, field, replace

from reinforced_soil.core.errors import unknown

from ..common import limits
from ..common.errors import InputError
from . import ags_samples, last_row
from .ags_samples import EFFECTIVE_CELL, RESULT_GROUPS, SAMPLE, SAMPLE_KEYS, Records, Sample
from .body import Body
from .columns import Column, Table
from .grid import Grid
from .layout import filled
from .options import ReadOptions
from .rows import Row, Rows

# A spreadsheet that saves the file may change its separator, drop its quotes and pad its rows.
_START = re.compile(r'(?:"?sep=."?\n)?\s*"?GROUP"? *(?P<separator>[,;\t]) *"?\w{1,8}[",;\t ]*\n\s*"?HEADING')
_AGS3 = re.compile(r'\s*"\*\*\w+"\s*\n"\*')
_DECIMAL_COMMA = re.compile(r"-?\d+,\d+")
_STRESS_OR_FORCE = re.compile(r"[kMG]Pa|[kM]?N(/m+2?)?")
_TEXT_TYPES = ("X", "ID", "PA", "PT", "PU", "YN")


@dataclass(frozen=True)
class AgsTable(Table):
    """One group of an AGS4 file. A group of results on samples has an added column, `sample`, with their labels."""

    group: str = ""
    text_headings: frozenset[str] = frozenset()
    """The headings whose TYPE is text, though a field may look like a number."""
    samples: dict[str, Sample] = field(default_factory=dict)
    """The samples by label."""
    specimens: list[str] = field(default_factory=list)
    """For each row, its specimen within its sample."""

    @property
    def has_separate_results(self) -> bool:
        """Whether each row is the result of one specimen or stage, and not a point on a curve."""
        return self.group in RESULT_GROUPS

    def is_key(self, column: Column) -> bool:
        """Return whether the column only says which sample, specimen or stage a row is of, or holds its keyword."""
        of_specimen = ("SPEC_REF", "SPEC_DPTH", f"{self.group}_TESN")
        return not {"HEADING", SAMPLE, *SAMPLE_KEYS, *of_specimen}.isdisjoint(column.titles)


@dataclass
class _Group:
    start: int
    headings: Row = field(default_factory=list)
    units: Row = field(default_factory=list)
    types: Row = field(default_factory=list)
    data: list[int] = field(default_factory=list)
    """The indexes of its rows, with any that has no known keyword."""

    @property
    def columns(self) -> list[Column]:
        units = ["", *self.units[1:], *[""] * len(self.headings)]
        return [Column(index, (str(name),), str(units[index]) or None) for index, name in enumerate(self.headings)]

    def records(self, rows: Rows) -> Records:
        """Return the group's DATA rows by heading."""

        def by_heading(row: Row) -> dict[str, str]:
            return {str(name): str(cell).strip() for name, cell in zip(self.headings, row, strict=False)}

        return Records([by_heading(rows[index]) for index in self.data], by_heading(self.units))


def separator_of(text: str) -> str | None:
    """Return the separator of an AGS4 file, or None if the text is not one. An AGS3 file is refused."""
    if _AGS3.match(text[:1000]):
        raise InputError("this is an AGS3 file; convert it to AGS4, or save the group as CSV")
    start = _START.match(text[:1000])
    return start["separator"] if start else None


def table(grid: Grid, options: ReadOptions, wanted: Collection[str], notes: list[str]) -> Table:
    """Return the table in the AGS4 group that the options name, or that best fits the `wanted` headers."""
    groups = _groups(grid.rows)
    name = _choose_group(groups, options, wanted)
    group = groups[name]
    if not group.data or not group.headings:
        raise InputError(f"group {name} has no {'DATA rows' if group.headings else 'HEADING row'}")
    body = Body(grid.rows, group.data)
    last_row.check(body, grid)
    for index in body.kept:
        row = grid.rows[index]
        if row[0] != "DATA":
            raise InputError(f"row {index + 1} starts with {str(row[0])[:40]!r}, where AGS4 has DATA")
        if len(row) < len(group.headings) or filled(row[len(group.headings) :]):
            raise InputError(f"row {index + 1} has {len(row)} fields, and its HEADING row {len(group.headings)}")
    if grid.separator != "," and any(_DECIMAL_COMMA.fullmatch(str(cell)) for row in grid.rows for cell in row):
        raise InputError(
            "this AGS4 file has commas in its numbers, as a spreadsheet may save it; use the original file"
        )
    plain = body.table(group.columns, ",", options.decimal or ".", [*notes, f"group {name}"])
    return _with_samples(plain, name, groups | {name: replace(group, data=list(body.kept))}, grid.rows)


def _with_samples(plain: Table, name: str, groups: dict[str, _Group], rows: Rows) -> AgsTable:
    """Return the table with what the other groups say of its samples, and with the columns that follow from them."""
    group = groups[name]
    text = {str(heading) for heading, kind in zip(group.headings, group.types, strict=False) if kind in _TEXT_TYPES}
    found = AgsTable(**vars(plain), group=name, text_headings=frozenset({*text, SAMPLE}))
    if name not in RESULT_GROUPS:
        return found
    related = (name, RESULT_GROUPS[name], "SAMP", "GEOL")
    records = {each: groups[each].records(rows) for each in related if each in groups}
    samples, own = ags_samples.samples_of(name, records), records[name].rows
    added: dict[tuple[str, str | None], list[str]] = {}
    added[SAMPLE, None] = [samples[ags_samples.key_of(row)].label for row in own]
    warnings = list(plain.warnings)
    if name == "TRET":
        pressures, doubts = ags_samples.effective_cell_pressures(records[name], records.get("TREG", Records()))
        warnings += doubts
        if any(each is not None for each in pressures):
            added[EFFECTIVE_CELL, "kPa"] = ["" if each is None else f"{each:.10g}" for each in pressures]
    width = len(group.headings)
    return replace(
        found,
        columns=[*plain.columns, *(Column(width + n, (title,), unit) for n, (title, unit) in enumerate(added))],
        rows=Rows([*row[:width], *cells] for row, *cells in zip(plain.rows, *added.values(), strict=True)),
        warnings=warnings,
        samples={each.label: each for each in samples.values()},
        specimens=[ags_samples.specimen_of(row, name) for row in own],
    )


def _groups(rows: Rows) -> dict[str, _Group]:
    groups: dict[str, _Group] = {}
    group = _Group(0)
    for index, row in enumerate(rows):
        if not filled(row):
            continue
        if row[0] == "TYPE":
            group.types = row
        elif row[0] == "GROUP":
            name = "".join(map(str, row[1:2])).upper()
            if name in groups:
                raise InputError(f"row {index + 1}: group {name} is in the file twice; join the two, or split the file")
            group = groups[name] = _Group(index)
        elif row[0] == "HEADING" and not group.headings:
            limits.within(len(row), limits.COLUMNS, "columns")
            group.headings = row
        elif row[0] == "UNIT" and not group.units:
            group.units = row
        else:
            group.data.append(index)
    return groups


def _choose_group(groups: dict[str, _Group], options: ReadOptions, wanted: Collection[str]) -> str:
    """Return the group that is named, or has most of the wanted headers, or is the only one with stresses or forces."""
    if options.group is not None:
        if options.group.upper() not in groups:
            raise InputError("read.group: " + unknown("group", options.group, groups))
        return options.group.upper()
    if above := [name for name, group in groups.items() if group.start < (options.header_row or 0)]:
        return above[-1]

    def score_group(group: _Group) -> tuple[int, bool]:
        matches = sum(not column.keys.isdisjoint(wanted) for column in group.columns)
        return matches, not matches and any(_STRESS_OR_FORCE.fullmatch(str(unit)) for unit in group.units)

    scores = {name: score_group(group) for name, group in groups.items()}
    highest = max(scores.values(), default=None)
    best = [name for name, score in scores.items() if score == highest]
    if headless := [name for name, group in groups.items() if not group.headings and len(best) != 1]:
        raise InputError(f"group {headless[0]} has no HEADING row")
    if len(best) != 1:
        raise InputError(f"the table could be in any of the AGS4 groups {', '.join(best)}; name one with read.group")
    return best[0]
