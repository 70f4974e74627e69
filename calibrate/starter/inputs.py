"""Where each of the test's inputs comes from: a column, one curve's own value, or a line of the study."""

from dataclasses import dataclass
from typing import Any

from reinforced_soil import Model, TypicalTest
from reinforced_soil.core.typical import Kind

from .asking import ask_for_inputs, ask_for_output
from .curves import Curve
from .matching import measured, slot
from .placeholders import can_compute, completed, ones, placeholder, respelt, trial, typical_inputs
from .stated import Stated


@dataclass(frozen=True)
class DraftInputs:
    """The inputs of the draft's test and of its prediction, each with the properties that it takes from `materials`."""

    test: dict[str, Any]
    prediction: dict[str, Any]
    materials: dict[str, Any]


def draft_inputs(model: type[Model], typical: TypicalTest, curves: list[Curve], kind: Kind | None) -> DraftInputs:
    """Return every input that the draft writes. With no curves, its test is the model's typical one."""
    usual = completed(model, [typical.output], typical_inputs(typical, kind), [], kind)
    test = lab_inputs(model, typical, curves, kind) if curves else usual
    stated = {name: each.value for name, each in shared_values(curves).items()} if curves else {}
    # A stated size that only the prediction needs still replaces its placeholder.
    every = respelt(model, usual | {name: stated[name] for name in usual if name in stated} | test, kind)
    materials = {key: value for key, value in every.items() if _is_property(model, key)}
    prediction = _in_field(model, typical, _settings(model, usual), materials)

    def is_enough(properties: dict[str, Any]) -> bool:
        outputs, from_file = (outputs_of(model, curves), _from_file(model, curves)) if curves else ([], [])
        for_test = can_compute(model, outputs, _settings(model, test) | properties, from_file)
        return for_test and can_compute(model, [typical.output], prediction | properties, [])

    # A property in its usual form may need fewer others: a stiffness needs no thickness, though a modulus does.
    wanted = {*typical.inputs, *stated}
    for key in [key for key, value in materials.items() if isinstance(value, int | float) and key not in wanted]:
        rest = {other: value for other, value in materials.items() if other != key}
        # Without one that `follows` another, the model would assume a value that the user never sees.
        if not model.numeric(key).follows and is_enough(rest):
            materials = rest
    return DraftInputs(materials | _settings(model, test), materials | prediction, materials)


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
    determined = [name for name, needed in typical.determined_by.items() if needed in (*inputs, *from_file)]
    inputs |= {name: placeholder(model, name, kind) for name in determined if name not in inputs}
    inputs = completed(model, outputs, inputs, from_file, kind)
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
    properties = draft_inputs(model, typical, [curve], None).materials
    curve.stated = {name: each for name, each in curve.stated.items() if name in used or name in properties}
    curve.matches |= ask_for_inputs(model, typical, curve, inputs)


def _is_property(model: type[Model], key: str) -> bool:
    return bool(getattr(model.declaration(key), "material", None))


def _settings(model: type[Model], inputs: dict[str, Any]) -> dict[str, Any]:
    """Return the inputs that belong to no material."""
    return {key: value for key, value in inputs.items() if not _is_property(model, key)}


def _in_field(
    model: type[Model], typical: TypicalTest, settings: dict[str, Any], materials: dict[str, Any]
) -> dict[str, Any]:
    """Return the typical test's settings, with the field's values in their place wherever the output uses them."""
    replaced = {slot(model, name) for name in typical.in_field}
    found = dict(typical.in_field)
    found |= {
        key: value for key, value in settings.items() if key not in model.inputs or slot(model, key) not in replaced
    }
    used = trial(model, [typical.output], found | materials, {}).used
    return {key: value for key, value in found.items() if key in used or key not in typical.in_field}


def _used(model: type[Model], curves: list[Curve], inputs: dict[str, Any]) -> frozenset[str]:
    """Return the inputs that the outputs depend on, and those that a column is offset by."""
    offsets = {each.header.offset for curve in curves for each in curve.matches.values()}
    return trial(model, outputs_of(model, curves), inputs, ones(_from_file(model, curves))).used | offsets


def _from_file(model: type[Model], curves: list[Curve]) -> list[str]:
    unknown = [name for curve in curves for name in curve.unknown]
    return [*(name for name in curves[0].matches if name in model.inputs), *own_values(curves), *unknown]
