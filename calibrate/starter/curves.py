"""The curves in one table: a single one, several side by side, or one for each gauge."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace

from reinforced_soil import Model, TypicalTest

from ..study.readings.columns import quantities
from ..tables.ags import AgsTable
from ..tables.table import Column, Table
from . import stated
from .headings import Heading
from .matching import Match, match_columns, measured, specimen_column
from .stated import Phrase, Stated

_TAGGED = re.compile(r"(.+?)[\s_@(-]+(?:at )?(\d[\d.]* ?[a-zA-Z]{1,3}|[A-Z]?\d+|[A-Z])\)?")
_UNKNOWN_AXES = "the file does not say what was plotted"


@dataclass
class Curve:
    """One curve in a table: the columns that it reads, and the inputs that the file states for it."""

    headings: list[Heading]
    """All the columns of its table."""
    preamble: list[Phrase]
    matches: dict[str, Match]
    stated: dict[str, Stated] = field(default_factory=dict)
    labels: Heading | None = None
    """The column of specimen labels."""
    specimen: str | None = None
    sheet: str | None = None
    unknown: tuple[str, ...] = ()
    """Inputs that are specific to this curve, and that the user must give."""
    file: str | None = None
    """Its file as the study names it, if the test has several."""
    extras: dict[str, Match] = field(default_factory=dict)
    """The columns of channels that give no input or output by themselves."""
    sizes: dict[str, str] = field(default_factory=dict)
    """The specimen's sizes, as the user gave them."""

    @property
    def table(self) -> Table:
        return self.headings[0].table

    @property
    def every_match(self) -> list[Match]:
        """Its matches and its extras."""
        return [*self.matches.values(), *self.extras.values()]

    @property
    def keys(self) -> list[str]:
        """The names that it has under a study's `columns`."""
        return [each.key for each in self.every_match]

    @property
    def taken(self) -> set[Column]:
        """The columns that give an input, an output or a channel."""
        return {each.heading.column for each in self.every_match if each.heading}


def curves_of(model: type[Model], typical: TypicalTest, table: Table, above: list[str]) -> list[Curve]:
    """Return the curves in a table. `above` is the lines of text above it."""
    headings = [Heading.of(table, column) for column in table.columns]
    preamble = [phrase for line in above for phrase in stated.phrases(line)]
    constants = stated.above_table(model, typical, preamble)
    for each in typical.sums:
        constants = stated.summed(model, each, headings) | constants
    # An AGS4 file's key fields tell its specimens apart.
    labels = None if isinstance(table, AgsTable) else specimen_column(headings)
    whole = Curve(headings, preamble, match_columns(model, typical, headings), constants, labels)
    has_rivals = any(each.rivals and not each.header.each_at for each in whole.matches.values())
    if measured(model, whole.matches) and not has_rivals:
        return [whole]
    return _split_column_groups(model, typical, whole) or [whole]


def by_gauge(model: type[Model], curve: Curve) -> list[Curve]:
    """Return a curve for each column that is read at a place of its own, and one for any other outputs."""
    gauges = {
        name: match
        for name, match in curve.matches.items()
        if match.header.each_at and match.header.each_at not in curve.matches
    }
    rest = {name: match for name, match in curve.matches.items() if name not in gauges}
    inputs = {name: match for name, match in rest.items() if name in model.inputs}
    curves = [replace(curve, matches=rest)] if measured(model, rest) or not gauges else []
    for name, match in gauges.items():
        for heading in (match.heading, *match.rivals):
            own = replace(match, heading=heading, rivals=())
            place = stated.place_of(model, match.header.each_at, " ".join(heading.titles) if heading else "")
            unknown = () if place else (match.header.each_at,)
            curves.append(replace(curve, matches=inputs | {name: own}, stated=curve.stated | place, unknown=unknown))
    return curves


def _split_column_groups(model: type[Model], typical: TypicalTest, whole: Curve) -> list[Curve]:
    """Return a curve for each group of columns, or none if the table has no such groups.

    The n-th column of each repeated name belongs to the n-th curve. The curves share the other columns.
    """
    parts = [_name_and_tag(each) for each in whole.headings]
    counts = Counter(own.words for own, _ in parts if own.words and own.has_numbers)
    count = max(counts.values(), default=0)
    repeated = [[part for part in parts if part[0].words == words] for words in counts if counts[words] == count]
    if count < 2 or (len(repeated) == 1 and not all(_is_a_name(tag) for _, tag in repeated[0])):
        return []
    shared = [each for each, (own, _) in zip(whole.headings, parts, strict=True) if counts[own.words] < count]
    curves = []
    for number, group in enumerate(zip(*repeated, strict=False), start=1):
        own = [heading for heading, _ in group]
        matches = _match_plot_axes(model, typical, own) or match_columns(model, typical, own + shared)
        if not any(each.heading in own for each in matches.values()):
            return []
        name = next((tag for _, tag in group if tag), str(number))
        constants = whole.stated | stated.in_name(model, typical, name)
        curves.append(replace(whole, matches=matches, stated=constants, labels=None, specimen=name, extras={}))
    # The draft assumes that every curve has the same input columns as the first.
    if len({frozenset(each.matches.keys() & model.inputs.keys()) for each in curves}) > 1:
        return []
    if len({each.specimen for each in curves}) < len(curves):
        return [replace(each, specimen=f"{each.specimen} ({number})") for number, each in enumerate(curves, start=1)]
    return curves


def _name_and_tag(heading: Heading) -> tuple[Heading, str]:
    """Return the column without its curve's name, and that name, which is above the header or at its end."""
    if len(heading.titles) > 1:
        return replace(heading, titles=heading.titles[1:]), heading.column.titles[0]
    if tagged := _TAGGED.fullmatch(" ".join(heading.titles)):
        return replace(heading, titles=(tagged[1],)), tagged[2]
    return heading, ""


def _is_a_name(tag: str) -> bool:
    """Return whether the tag clearly names a curve. "Strain 1" may be a direction, as "Radial" above "Strain" is."""
    return (len(tag) > 2 and any(map(str.isdigit, tag))) or bool(re.match("test|specimen|sample", tag, re.IGNORECASE))


def _match_plot_axes(model: type[Model], typical: TypicalTest, own: list[Heading]) -> dict[str, Match]:
    """Match a digitiser's X and Y to the axes of the usual plot. They have no units, so the user must review them."""
    if [each.words for each in own] != ["x", "y"]:
        return {}
    known = quantities(model)
    return {
        axis.name: Match(replace(axis, doubt=_UNKNOWN_AXES), known[axis.name], heading)
        for axis, heading in zip(typical.axes, own, strict=False)
    }
