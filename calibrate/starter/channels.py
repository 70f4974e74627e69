"""The raw channels of a curve that give no input or output by themselves, and the specimen's size."""

import re
from dataclasses import replace

import numpy as np

from reinforced_soil import Array, Model, TypicalTest
from reinforced_soil.core.typical import Header, Per, Words

from ..common import units
from ..study.readings.columns import quantities
from ..study.readings.triaxial_cell import CELL, DIAMETER, HEIGHT, LOAD, PORE, SIZES_NEEDED
from . import stated
from .curves import Curve
from .headings import Heading
from .matching import Match, suits
from .toml import inline, quoted
from .words import names

_DIMENSIONS = {
    DIAMETER: Words("diameter|diam|dia|d 0|durchmesser", "initial|nominal"),
    HEIGHT: Words("height|length|[hl] 0|hohe", "initial|nominal"),
}


def add_extras(model: type[Model], typical: TypicalTest, curve: Curve) -> None:
    """Match the spare columns that the reduction of this curve needs, and make its confinement effective."""
    declared = model.loading_curve
    if declared is None:
        return
    for header in typical.extras:
        has = {each.header.name for each in curve.every_match}
        is_covered = header.name in has or (
            header.name in declared.movements and not has.isdisjoint(declared.movements)
        )
        is_for_area = header.name == declared.volume and LOAD not in curve.keys
        if is_covered or is_for_area or (header.name == PORE and not _is_total(curve, declared.confinement)):
            continue
        if header.name in curve.stated and not curve.stated[header.name].may_be_total:
            continue
        quantity = quantities(model)[header.name]
        free = [each for each in curve.headings if each.column not in curve.taken and names(header.words, each.words)]
        # A movement only shows which rows make a curve, so one that needs no unit is preferred to asking for one.
        optional = header.name in declared.movements and not declared.ratio and quantity.unit != "-"
        free = [each for each in free if suits(header, quantity, each) and (each.unit or not optional)]
        if header.name in curve.stated:
            # An effective stress in a column is surer than a value above the table that may be a total one.
            free = [each for each in free if each.words.startswith("eff")]
        if free:
            own = curve.matches if header.name in model.inputs else curve.extras
            own[header.name] = Match(header, quantity, free[0], tuple(free[1:]))
    if _is_total(curve, declared.confinement):
        _subtract_pore_pressure(model, typical, curve, declared.confinement)


def sizes_needed(curve: Curve) -> dict[str, str]:
    """Return the unit of each size that the curve's raw columns are divided by, by name."""
    found = {size: "m" for key in curve.keys for size in SIZES_NEEDED.get(key, ())}
    return found | {size_name(each.per): each.per.unit for each in _divided(curve) if each.per}


def size_name(per: Per) -> str:
    """Return the name by which the user gives a size, such as "gauge_length"."""
    return per.meaning.removeprefix("specimen's ").replace(" ", "_")


def stated_size(curve: Curve, name: str) -> str | None:
    """Return a size as TOML, from the user, from above the table or from a column. It is None if none gives it."""
    if name in curve.sizes:
        return quoted(curve.sizes[name])
    of_per = {size_name(each.per): each.per for each in _divided(curve) if each.per}
    words, unit = (of_per[name].words, of_per[name].unit) if name in of_per else (_DIMENSIONS[name], "m")
    phrase = stated.find(words, unit, curve.preamble)
    if phrase and phrase.number > 0:
        return quoted(f"{phrase.number:g} {phrase.unit}")
    column = None if name in of_per else size_column(curve, name)
    return inline({"column": quoted(column.reference)}) if column else None


def dimensions_needed(curve: Curve) -> list[str]:
    """Return the keys of `dimensions` that the curve needs."""
    return [name for name in _DIMENSIONS if any(name in SIZES_NEEDED.get(key, ()) for key in curve.keys)]


def size_column(curve: Curve, name: str) -> Heading | None:
    """Return the one column that gives each specimen's diameter or height, if there is one."""
    found = [each for each in curve.headings if names(_DIMENSIONS[name], each.words) and each.has_numbers]
    found = [each for each in found if each.unit and units.is_like(each.unit, "m")]
    # A column that changes from row to row is the current size, and not the initial one.
    is_initial = len(found) == 1 and (len(set(found[0].present)) <= max(len(curve.table.rows) / 4, 6))
    return found[0] if is_initial else None


def _divided(curve: Curve) -> list[Header]:
    return [each.header for each in curve.every_match if each.header.per and not each.header.channel]


def _is_total(curve: Curve, name: str) -> bool:
    """Return whether the confinement is a cell pressure that the file does not call effective."""
    if match := curve.matches.get(name):
        return match.heading is not None and not match.heading.words.startswith("eff") and not match.header.offset
    return name in curve.stated and curve.stated[name].may_be_total


def _exceeds(pore: Match, total: Array | float) -> bool:
    """Return whether the pore pressure is above this stress in most rows."""
    return bool(np.mean(pore.numbers > total) > 0.5)


def _subtract_pore_pressure(model: type[Model], typical: TypicalTest, curve: Curve, name: str) -> None:
    """Take a pore pressure, from a column or from above the table, off a cell pressure from either."""
    pore, cell = curve.extras.get(PORE), curve.matches.get(name)
    found = (stated.find(each.words, "kPa", curve.preamble) for each in typical.extras if each.name == PORE)
    back = next(filter(None, found), None)
    if pore and _exceeds(pore, cell.numbers if cell else curve.stated[name].value):
        del curve.extras[PORE]  # so the confinement is effective already
    elif pore and cell:
        is_sure = cell.key == CELL and not cell.header.doubt
        is_sure |= bool(cell.heading and re.search("cell|total|zelldruck", cell.heading.words))
        doubt = "" if is_sure else f"it is taken as a total stress; if it is effective, remove columns.{PORE}"
        header = replace(cell.header, channel=cell.header.channel or CELL, meaning="total stress", doubt=doubt)
        curve.matches[name] = replace(cell, header=header)
    elif pore:
        total = f"{curve.stated.pop(name).value:g} kPa"
        header = replace(pore.header, name=name, sign=-1, offset=total, meaning="cell pressure less the pore pressure")
        curve.matches[name] = replace(curve.extras.pop(PORE), header=header, quantity=model.inputs[name])
    elif back and back.unit:
        pressure, source = back.number * units.factor(back.unit, "kPa"), f"less {back.text!r}"
        if cell:
            header = replace(cell.header, offset=f"{-pressure:g} kPa", meaning=f"cell pressure {source}")
            curve.matches[name] = replace(cell, header=header)
        elif (given := curve.stated[name]).value > pressure:
            curve.stated = curve.stated | {name: stated.Stated(given.value - pressure, f"{given.source}, {source}")}
