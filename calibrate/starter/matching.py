"""Which column gives which input or output. A column whose meaning is uncertain is not used."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from reinforced_soil import Array, Model, TypicalTest
from reinforced_soil.core.fields import Quantity
from reinforced_soil.core.typical import Header, Words

from ..common import units
from ..study.readings.columns import quantities
from ..study.readings.curves import CURVE_POINTS
from ..study.readings.triaxial_cell import DISPLACEMENT
from ..tables.headers import key
from .headings import Heading
from .words import names

_SPECIMEN = re.compile(r"(test|sample|specimen|probe|versuch)( (id|no|nr|number|name|ref|label))?")


@dataclass(frozen=True)
class Match:
    """The pairing of a declared header with the column that gives its input or output."""

    header: Header
    quantity: Quantity
    heading: Heading | None
    """None where the user must name the column."""
    rivals: tuple[Heading, ...] = ()
    """Other columns that it could be."""

    @property
    def key(self) -> str:
        """The name under which a study's `columns` has it."""
        return self.header.channel or self.header.name

    @property
    def raw_unit(self) -> str:
        """A unit with the dimensions that the column must have, before it is divided by any `per`."""
        per, unit = self.header.per, self.quantity.unit
        if per is None:
            return unit
        return per.unit if unit == "-" else f"{per.unit}*{unit}"

    @property
    def lacks_unit(self) -> bool:
        """Whether the user must supply the column's unit."""
        if self.heading is None:
            return True
        return self.heading.unit is None and (self.raw_unit != "-" or self.quantity.percent)

    @property
    def flipped(self) -> bool:
        """Whether the column's sign convention seems to be the opposite of the model's."""
        if self.heading is None or not self.heading.present.size:
            return False
        numbers = self.heading.present
        return bool(
            self.header.sign * np.median(numbers - numbers[0] if self.header.zero_first or self._is_travel else numbers)
            < 0
        )

    @property
    def _is_travel(self) -> bool:
        """Whether it is a raw displacement, whose zero is arbitrary."""
        return self.key == DISPLACEMENT

    @property
    def numbers(self) -> Array:
        """The column's numbers, in the package's units if it has a unit, before any `per` or `offset`."""
        assert self.heading
        factor = units.factor(self.heading.unit, self.raw_unit) if self.heading.unit else 1
        return self.heading.numbers * (-factor if self.flipped else factor)


def plain_header(name: str, doubt: str = "") -> Header:
    """Return a header that matches only the quantity's own name, and allows either sign."""
    return Header(name, Words(name), sign=0, doubt=doubt)


def slot(model: type[Model], name: str) -> str:
    """Return the one name that is shared by all the ways to give an input, or to measure an output."""
    return model.outputs[name].kind if name in model.outputs else model.spellings(name)[0]


def measured(model: type[Model], matches: Mapping[str, Match]) -> list[str]:
    """Return the outputs that have a column."""
    return list(dict.fromkeys(each.quantity.name for name, each in matches.items() if name not in model.inputs))


def match_columns(model: type[Model], typical: TypicalTest, headings: list[Heading]) -> dict[str, Match]:
    """Return the column that matches each input or output, by name.

    Exact input names are tried first, then the declared headers, then the name of any other input or output.
    Output names come last, since a pullout file's "force" is more likely the pull than the output of that name.
    """
    known = quantities(model)
    matches: dict[str, Match] = {}

    def take(header: Header, named: list[Heading], alone_in_slot: bool = True) -> None:
        taken = [each.heading for each in matches.values()]
        filled = {slot(model, name) for name in matches} if alone_in_slot else set()
        if header.name in matches or slot(model, header.name) in filled:
            return
        free = [each for each in named if each not in taken and suits(header, known[header.name], each)]
        if free:
            matches[header.name] = Match(header, known[header.name], free[0], tuple(free[1:]))

    inputs = [name for name in model.inputs if not _is_calibrated(model, name)]
    for name in inputs:
        if "_" in name:
            take(plain_header(name), [each for each in headings if each.titles == (name,)])
    for header in typical.columns:
        take(header, [each for each in headings if names(header.words, each.words)])
    for name, pattern in typical.headers.items():
        found = [each for each in headings if each.unit and re.search(pattern, each.label, re.IGNORECASE)]
        take(plain_header(name), _columns_named(name, headings) or found)
    is_plot = bool(_columns_named("y", headings))
    curve = model.loading_curve
    for name in known:
        if curve and name in curve.channels:
            continue
        is_axis = is_plot and name == "x"
        if known[name].by_header is not True or (name in model.inputs and (name not in inputs or is_axis)):
            continue
        verbatim = [each for each in headings if each.titles == (name,)]
        if name not in typical.lookalikes:
            take(plain_header(name), _columns_named(name, headings))
        if name not in model.inputs and ("_" in name or name not in typical.lookalikes):
            take(plain_header(name), verbatim, alone_in_slot=False)
    if curve and curve.ratio in matches and curve.loads[0] in matches:
        del matches[curve.ratio]  # it is worked out from the same load cell
    return matches


def suits(header: Header, quantity: Quantity, heading: Heading) -> bool:
    """Return whether the column's unit, if it has one, and its numbers could be those of this header."""
    if not heading.has_numbers:
        return False
    written = heading.unit or heading.column.unit or ""
    if units.is_time(written):
        return units.is_time(quantity.unit)
    if heading.unit and not units.is_like(heading.unit, Match(header, quantity, heading).raw_unit):
        return False
    return header.least is None or bool((heading.present >= header.least).all())


def specimen_column(headings: list[Heading]) -> Heading | None:
    """Return the column of specimens' labels.

    The most specific word wins, since a sample may yield several specimens.
    """
    found = [each for each in headings if _SPECIMEN.fullmatch(each.words) and not _counts_readings(each)]
    return min(found, key=lambda each: not each.words.startswith("specimen"), default=None)


def _counts_readings(heading: Heading) -> bool:
    """Return whether this is a logger's "Sample" column, which numbers readings and not specimens."""
    if not heading.words.startswith("sample") or len(heading.table.rows) < CURVE_POINTS:
        return False
    return bool((np.diff(heading.numbers) > 0).all())


def _columns_named(name: str, headings: list[Heading]) -> list[Heading]:
    return [each for each in headings if key(" ".join(each.titles)) == key(name)]


def _is_calibrated(model: type[Model], name: str) -> bool:
    """Return whether the input is a material property that is to be calibrated.

    A column of such a property is the laboratory's own result, and reading it would leave nothing to calibrate.
    """
    declared = model.inputs[slot(model, name)]
    return bool(declared.material) and isinstance(declared.typical, tuple)
