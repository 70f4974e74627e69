"""One group of an AGS4 file, as a table.

The format is CSV with a keyword at the start of each line. python-ags4 is not used, as it needs pandas before 3.
"""

import re
from collections.abc import Collection
from dataclasses import dataclass, field

from reinforced_soil.core.errors import unknown

from ..common import limits
from ..common.errors import InputError
from . import last_row
from .body import Body
from .columns import Column, Table
from .grid import Grid
from .layout import filled
from .options import ReadOptions
from .rows import Row, Rows

_START = re.compile(r'\s*("GROUP"|GROUP) *, *"?\w{1,8}"?[, ]*\n\s*"?HEADING')
_AGS3 = re.compile(r'\s*"\*\*\w+"\s*\n"\*')
_STRESS_OR_FORCE = re.compile(r"[kMG]Pa|[kM]?N(/m+2?)?")


@dataclass
class _Group:
    start: int
    headings: Row = field(default_factory=list)
    units: Row = field(default_factory=list)
    data: list[int] = field(default_factory=list)
    """The indexes of its rows, with any that has no known keyword."""

    @property
    def columns(self) -> list[Column]:
        units = ["", *self.units[1:], *[""] * len(self.headings)]
        return [Column(index, (str(name),), str(units[index]) or None) for index, name in enumerate(self.headings)]


def is_ags(text: str) -> bool:
    """Return whether the text is an AGS4 file. An AGS3 file is refused."""
    if _AGS3.match(text[:1000]):
        raise InputError("this is an AGS3 file; convert it to AGS4, or save the group as CSV")
    return bool(_START.match(text[:1000]))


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
    return body.table(group.columns, ",", options.decimal or ".", [*notes, f"group {name}"])


def _groups(rows: Rows) -> dict[str, _Group]:
    groups: dict[str, _Group] = {}
    group = _Group(0)
    for index, row in enumerate(rows):
        if not filled(row) or row[0] == "TYPE":
            continue
        if row[0] == "GROUP":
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
    if len(best) != 1:
        raise InputError(f"the table could be in any of the AGS4 groups {', '.join(best)}; name one with read.group")
    return best[0]
