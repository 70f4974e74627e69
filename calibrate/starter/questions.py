"""Completes the curves with the user's answers: columns, units, sizes and the inputs that a file does not give."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from reinforced_soil import Model, TypicalTest
from reinforced_soil.core.typical import Header, Kind

from ..common import units
from ..common.errors import InputError
from ..study.readings.columns import quantities
from ..study.readings.rows import SPECIMEN
from ..study.readings.triaxial_cell import CELL
from .answers import Answers
from .channels import add_extras, sizes_needed, stated_size
from .curves import Curve
from .data_lines import described
from .headings import Heading
from .inputs import draft_inputs, own_values, settle
from .kinds import Clues, choose_kind
from .matching import Match, plain_header, slot, suits
from .shapes import calls_for, window_match
from .stated import Stated

_MAX_OFFERED = 12


def complete(
    model: type[Model], typical: TypicalTest, curves: list[Curve], answers: Answers, clues: Clues
) -> list[str]:
    """Settle each curve's columns and values in place. Return a note for each value that is still to be given."""
    for name in answers.values.keys() & model.inputs.keys():
        _set_input(model, curves, name, answers)
    for curve in curves:
        _set_columns(model, typical, curve, answers)
    _take_window_columns(model, typical, curves, answers)
    notes = []
    for name, unit in {name: unit for curve in curves for name, unit in sizes_needed(curve).items()}.items():
        lacking = any(name in sizes_needed(curve) and not stated_size(curve, name) for curve in curves)
        question = _value_question(f"specimen's {name.replace('_', ' ')}", curves) if lacking else ""
        sizes = answers.get("value", name, partial(_sizes, unit=unit, count=len(curves)), question)
        for curve, size in zip(curves, sizes or [], strict=False):
            curve.sizes = curve.sizes | {name: size}
        if lacking and not sizes:
            notes.append(
                f"The file does not give the {name.replace('_', ' ')}: write it in the draft, or use --value {name}=..."
            )
    # What every kind of material needs comes first, since the answers help to tell the kind.
    always = _placeholders(model, typical, curves, typical.kinds or [None])
    notes += _ask_for_values(model, curves, always, answers)
    kind, _ = choose_kind(model, typical, curves, clues)
    of_kind = [name for name in _placeholders(model, typical, curves, [kind]) if name not in always]
    return notes + _ask_for_values(model, curves, of_kind, answers)


def _ask_for_values(model: type[Model], curves: list[Curve], names: list[str], answers: Answers) -> list[str]:
    """Give the curves the user's values of these inputs. Return a note for each that is still to be given."""
    notes = []
    for name in names:
        meaning, declared = model.inputs[name].meaning, model.loading_curve
        if declared and declared.ratio and name == declared.confinement:
            meaning += ", less any back pressure"
        if not _set_input(model, curves, name, answers, _value_question(meaning, curves)):
            notes.append(f"No column or value was found for {name}: write it in the draft, or use --value {name}=...")
            _mark_unknown(model, curves, name)
    return notes


def _set_columns(model: type[Model], typical: TypicalTest, curve: Curve, answers: Answers) -> None:
    find = partial(_heading, curve)
    curve.labels = answers.get("column", SPECIMEN, find) or curve.labels
    for name in quantities(model):
        if name in answers.columns and (heading := answers.get("column", name, find)):
            unit = answers.get("unit", name, _unit)
            _take(model, typical, curve, name, replace(heading, written_unit=unit) if unit else heading)
    answers.used |= {("column", each.channel or each.name) for each in (*typical.columns, *typical.extras)}
    add_extras(model, typical, curve)
    settle(model, typical, curve)
    for name, match in list(curve.matches.items()):
        if match.heading is None:
            offered = "".join(f"\n  {each.column.index + 1}: {described(each)}" for each in match.rivals[:_MAX_OFFERED])
            question = f"Columns that could give {name}:{offered}\n" * bool(offered)
            question += f"Which column gives the {match.quantity.meaning}? Give its header or position"
            if heading := answers.get("column", name, partial(_suitable, model, typical, curve, name), question):
                _take(model, typical, curve, name, heading)
    _set_units(model, typical, curve, answers)
    add_extras(model, typical, curve)  # an answer may have shown that a column is a raw load
    _set_units(model, typical, curve, answers)


def _take_window_columns(model: type[Model], typical: TypicalTest, curves: list[Curve], answers: Answers) -> None:
    """Read a column as an input if the curves' shape calls for it, as a held load calls for the time."""
    for window in typical.windows:
        if not window.gives:
            continue
        lacking = [curve for curve in curves if window.gives not in {*curve.matches, *curve.stated}]
        found = [window_match(model, curve, window) for curve in lacking]
        # The curves of one test must have the same input columns.
        if all(found) and any(calls_for(model, curve, window) for curve in lacking):
            for curve, match in zip(lacking, filter(None, found), strict=True):
                curve.matches[window.gives] = match
                _set_units(model, typical, curve, answers)


def _set_units(model: type[Model], typical: TypicalTest, curve: Curve, answers: Answers) -> None:
    for match in curve.every_match:
        if match.heading is None or not match.lacks_unit:
            continue
        name = match.key if match.key in answers.units or match.header.name not in answers.units else match.header.name
        question = f"What is the unit of {described(match.heading)}?"
        parse = partial(_in_unit, model, typical, match.header.name, match.heading)
        if heading := answers.get("unit", name, parse, question):
            if not suits(match.header, match.quantity, heading):
                _take(model, typical, curve, match.header.name, heading)
            else:
                own = curve.extras if match.header.name in curve.extras else curve.matches
                own[match.header.name] = replace(match, heading=heading)


def _heading(curve: Curve, written: str) -> Heading:
    is_position = written.isdecimal() and not curve.table.matching(written)
    return curve.headings[curve.table.column(int(written) if is_position else written).index]


def _suitable(model: type[Model], typical: TypicalTest, curve: Curve, name: str, written: str) -> Heading:
    _form(model, typical, name, heading := _heading(curve, written))
    return heading


def _unit(written: str) -> str:
    if not (units.is_unit(written) or units.is_time(written) or written == "-"):
        raise InputError(f'{written!r} is not a unit; write one such as "kPa", "mm", "%" or "-"')
    return written


def _in_unit(model: type[Model], typical: TypicalTest, name: str, heading: Heading, written: str) -> Heading:
    _form(model, typical, name, found := replace(heading, written_unit=_unit(written)))
    return found


def _form(model: type[Model], typical: TypicalTest, name: str, heading: Heading) -> Header:
    """Return the declared way in which a column in this unit gives the quantity or channel `name`."""
    known, declared = quantities(model), (*typical.columns, *typical.extras)
    forms = [each for each in declared if each.channel == name]
    if name == CELL and model.loading_curve and name in model.loading_curve.channels:
        forms = [replace(plain_header(model.loading_curve.confinement), channel=CELL)]
    if not forms:
        forms = [each for each in declared if each.name == name and not (each.per or each.offset or each.doubt)]
        forms += [
            plain_header(name),
            *(each for each in declared if slot(model, each.name) == slot(model, name) and not each.offset),
        ]
    for header in forms:
        if suits(header, known[header.name], heading):
            return header
    holds = f"is in {heading.unit or heading.column.unit}" if heading.has_numbers else "has no numbers"
    raise InputError(f"{described(heading)} {holds}, so it cannot give {name}")


def _take(model: type[Model], typical: TypicalTest, curve: Curve, name: str, heading: Heading) -> None:
    """Read this column as `name`, in place of any other match of the column or of the quantity."""
    header = _form(model, typical, name, heading)

    def others(matches: dict[str, Match]) -> dict[str, Match]:
        rest = {key: each for key, each in matches.items() if slot(model, key) != slot(model, header.name)}
        return {key: each for key, each in rest.items() if not each.heading or each.heading.column != heading.column}

    curve.matches, curve.extras = others(curve.matches), others(curve.extras)
    is_extra = model.loading_curve is not None and header.name in model.loading_curve.channels
    (curve.extras if is_extra else curve.matches)[header.name] = Match(header, quantities(model)[header.name], heading)


def _placeholders(
    model: type[Model], typical: TypicalTest, curves: list[Curve], kinds: Sequence[Kind | None]
) -> list[str]:
    """Return the inputs for which some curve has only a placeholder, and which all these kinds of material need."""
    names = dict.fromkeys(name for curve in curves for name in _curve_placeholders(model, typical, curve))
    if not any(model.inputs[name].material for name in names):
        return list(names)
    drafts = [draft_inputs(model, typical, curves, kind) for kind in kinds]
    needed = {*own_values(curves), *set.intersection(*(set(each.materials) for each in drafts))}
    return [name for name in names if name in needed or not model.inputs[name].material]


def _curve_placeholders(model: type[Model], typical: TypicalTest, curve: Curve) -> list[str]:
    """Return the inputs that describe the test or its specimen, and for which the curve has only a placeholder."""
    measurable = {each.name for each in typical.columns}
    inputs = draft_inputs(model, typical, [curve], None).test
    names = [name for name, value in inputs.items() if isinstance(value, int | float) and name in model.inputs]
    names = [name for name in names if name in measurable or not model.inputs[name].material]
    by_place = {each.header.each_at for each in curve.matches.values()}
    return [name for name in names if name not in {*curve.stated, *curve.matches, *by_place}]


def _mark_unknown(model: type[Model], curves: list[Curve], name: str) -> None:
    """Leave the confinement for the user to give file by file, since one placeholder for all would be wrong."""
    if model.loading_curve and name == model.loading_curve.confinement and len({each.file for each in curves}) > 1:
        for curve in curves:
            if name not in curve.matches and name not in curve.stated:
                curve.unknown += (name,)


def _value_question(meaning: str, curves: list[Curve]) -> str:
    several = f", or one for each of the {len(curves)} curves, separated by ;" if len(curves) > 1 else ""
    return f"What is the {meaning}? Give a value with its unit{several}"


def _for_each(written: str, count: int) -> list[str]:
    listed = [each.strip() for each in written.split(";")]
    if len(listed) not in (1, count):
        raise InputError(f"there are {len(listed)} values for {count} curves")
    return listed * (count // len(listed))


def _sizes(written: str, unit: str, count: int) -> list[str]:
    sizes = _for_each(written, count)
    if not all(0 < units.parse(each, unit) < units.LARGEST for each in sizes):
        raise InputError("a size must be above 0")
    return sizes


def _set_input(model: type[Model], curves: list[Curve], name: str, answers: Answers, question: str = "") -> bool:
    """Give the curves the user's value of an input, and return whether there is one."""
    declared = model.inputs[name]

    def parse(written: str) -> list[float]:
        values = [units.parse(each, declared.unit) for each in _for_each(written, len(curves))]
        if not all(map(declared.valid.contains, values)):
            raise InputError(f"it must be {declared.valid}")
        return values

    values = answers.get("value", name, parse, question)
    for curve, value in zip(curves, values or [], strict=False):
        curve.matches = {key: each for key, each in curve.matches.items() if slot(model, key) != slot(model, name)}
        curve.stated = curve.stated | {name: Stated(value, "as you gave it")}
    return bool(values)
