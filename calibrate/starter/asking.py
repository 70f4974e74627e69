"""The columns that a draft needs and could not recognise, which the user must name."""

from collections.abc import Collection

from reinforced_soil import Model, TypicalTest
from reinforced_soil.core.typical import Header, Words

from ..study.readings.columns import quantities
from ..study.readings.curves import CURVE_POINTS
from .curves import Curve
from .headings import Heading
from .matching import Match, measured, plain_header, slot, suits
from .words import names

_NOT_A_READING = Words("time|date|zeit|temperature|temp", r"\w+")


def ask_for_output(model: type[Model], typical: TypicalTest, curve: Curve) -> dict[str, Match]:
    """Return a match for the user to complete for each usual output, or none if an output has a column."""
    if measured(model, curve.matches):
        return {}
    usual = [axis for axis in typical.axes if axis.name in model.outputs] or [plain_header(typical.output)]
    asked = [_unresolved_match(model, typical, curve, header) for header in usual]
    return {each.header.name: each for each in asked}


def ask_for_inputs(model: type[Model], typical: TypicalTest, curve: Curve, needed: Collection[str]) -> dict[str, Match]:
    """Return a match to complete for each `needed` input that is more likely a column than a constant."""
    loads = [header for header in typical.columns if header.name in typical.loads]
    open_slots = {slot(model, name) for name in needed if name not in curve.stated}
    with_placeholder = {slot(model, name) for name in typical.inputs}
    is_unread = all(each.heading is None for each in curve.matches.values())
    has_inputs = any(name in model.inputs for name in curve.matches)
    found = {}
    for header in (*typical.axes, *loads):
        place = slot(model, header.name)
        if place not in open_slots:
            continue
        open_slots.remove(place)
        asked = _unresolved_match(model, typical, curve, header)
        may_be_there = bool(asked.rivals) and (header.name in typical.loads or not has_inputs)
        if model.loading_curve and header.name in model.loading_curve.movements:
            # No constant can stand for the strain along a curve.
            may_be_there |= bool(asked.rivals) or len(curve.table.rows) >= CURVE_POINTS
        if is_unread or may_be_there or place not in with_placeholder:
            found[asked.header.name] = asked
    return found


def _unresolved_match(model: type[Model], typical: TypicalTest, curve: Curve, usual: Header) -> Match:
    """Return a match with no column, in the form that a spare column's unit allows, and with its candidate columns."""
    known, spare = quantities(model), _spare_columns(typical, curve)
    forms = [each for each in typical.columns if slot(model, each.name) == slot(model, usual.name)]
    for header in (usual, *sorted(forms, key=lambda each: each.per is not None)):
        if fitting := [each for each in spare if each.unit and suits(header, known[header.name], each)]:
            return Match(header, known[header.name], None, tuple(fitting))
    return Match(usual, known[usual.name], None, tuple(each for each in spare if not (each.unit or each.column.unit)))


def _spare_columns(typical: TypicalTest, curve: Curve) -> list[Heading]:
    free = [each for each in curve.headings if each.column not in curve.taken and each is not curve.labels]
    numeric = [each for each in free if each.has_numbers]
    numeric = [each for each in numeric if not names(_NOT_A_READING, each.words)]
    return [each for each in numeric if not any(names(window.words, each.words) for window in typical.windows)]
