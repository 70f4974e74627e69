"""Where each of the test's inputs comes from: a column, one curve's own value, or a line of the study."""

from typing import Any

from reinforced_soil import Model, TypicalTest
from reinforced_soil.core.typical import Kind

from .asking import ask_for_inputs, ask_for_output
from .curves import Curve
from .matching import measured, slot
from .placeholders import completed, ones, trial, typical_inputs
from .stated import Stated


def outputs_of(model: type[Model], curves: list[Curve]) -> list[str]:
    """Return the outputs that any of the curves measures."""
    return list(dict.fromkeys(name for curve in curves for name in measured(model, curve.matches)))


def shared_values(curves: list[Curve]) -> dict[str, Stated]:
    """Return the stated inputs that have the same value for every curve."""
    return {
        name: first
        for name, first in curves[0].stated.items()
        if all(name in each.stated and each.stated[name].value == first.value for each in curves)
    }


def own_values(curves: list[Curve]) -> list[str]:
    """Return the inputs that differ from curve to curve."""
    shared = shared_values(curves)
    return list(dict.fromkeys(name for curve in curves for name in curve.stated if name not in shared))


def lab_inputs(model: type[Model], typical: TypicalTest, curves: list[Curve], kind: Kind | None) -> dict[str, Any]:
    """Return the inputs that the study must give as one value for the whole test."""
    from_file = _from_file(model, curves)
    shared = {name: each.value for name, each in shared_values(curves).items()}
    covered = {slot(model, name) for name in (*from_file, *shared)}
    # A test that reads a data file cannot also give an input as a list.
    usual = {
        key: max(value) if isinstance(value, list) else value
        for key, value in typical_inputs(typical, kind).items()
        if slot(model, key) not in covered
    }
    outputs = outputs_of(model, curves)
    inputs = completed(model, outputs, usual | shared, from_file, kind)
    used = _used(model, curves, inputs)
    return {key: value for key, value in inputs.items() if key in used}


def settle(model: type[Model], typical: TypicalTest, curve: Curve) -> None:
    """Add matches to complete for the columns that the curve lacks, and drop inputs that its outputs do not use."""
    in_columns = {slot(model, name) for name in curve.matches}
    curve.stated = {name: each for name, each in curve.stated.items() if slot(model, name) not in in_columns}
    curve.matches |= ask_for_output(model, typical, curve)
    inputs = lab_inputs(model, typical, [curve], None)
    used = _used(model, [curve], inputs)
    curve.matches = {name: each for name, each in curve.matches.items() if name in used or name not in model.inputs}
    curve.stated = {name: each for name, each in curve.stated.items() if name in used}
    curve.matches |= ask_for_inputs(model, typical, curve, inputs)


def _used(model: type[Model], curves: list[Curve], inputs: dict[str, Any]) -> frozenset[str]:
    """Return the inputs that the outputs depend on, and those that a column is offset by."""
    offsets = {each.header.offset for curve in curves for each in curve.matches.values()}
    return trial(model, outputs_of(model, curves), inputs, ones(_from_file(model, curves))).used | offsets


def _from_file(model: type[Model], curves: list[Curve]) -> list[str]:
    unknown = [name for curve in curves for name in curve.unknown]
    return [*(name for name in curves[0].matches if name in model.inputs), *own_values(curves), *unknown]
