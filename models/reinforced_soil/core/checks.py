"""Checks that every name in a model's declarations refers to something. A misspelt one would otherwise be ignored."""

from collections.abc import Collection, Iterable, Iterator

from .errors import unknown
from .fields import Choice, Input, Output
from .model import Model


def declaration_faults(model: type[Model], inherited: Collection[object] = ()) -> list[str]:
    """Return a sentence for each fault, except in the `inherited` declarations, whose names a subclass may drop."""
    faults = list(_prior_faults(model))
    declarations: dict[str, Input | Choice | Output] = {**model.inputs, **model.choices, **model.outputs}
    for name, declared in declarations.items():
        if not any(declared is each for each in inherited):
            faults += [f"{name}: {fault}" for fault in _member_faults(model, declared)]
    return faults


def _member_faults(model: type[Model], declared: Input | Choice | Output) -> Iterator[str]:
    if isinstance(declared, Choice):
        yield from _bad_names("default", "option", [declared.default], declared.options)
    elif isinstance(declared, Input):
        yield from _bad_names("stands_for", "input", [declared.stands_for and declared.stands_for[0]], model.inputs)
        yield from _bad_names("follows", "input", declared.follows_from, model.inputs)
        yield from _bad_names("modifies", "input", declared.modifies, model.inputs)
        yield from _bad_names("material", "material", [declared.material], ("soil", "reinforcement", "interface"))
    else:
        yield from _output_faults(model, declared)


def _output_faults(model: type[Model], output: Output) -> Iterator[str]:
    error, coordinates = output.error, _coordinates(model)
    yield from _bad_names("multiple_of", "output", [output.multiple_of], model.outputs)
    yield from _bad_names("beside", "output", output.beside, model.outputs)
    yield from _bad_names("governed_by", "output", output.governed_by, model.outputs)
    yield from _bad_names("error.inverse_of", "output", [error.inverse_of], model.outputs)
    yield from _bad_names("error.along", "coordinate", error.along or (), coordinates)
    yield from _bad_names("error.zero_at_end_of", "coordinate", [error.zero_at_end_of], coordinates)
    yield from _bad_names("error.defines", "input", error.defines, model.inputs)
    yield from _bad_names("error.does_not_inform", "input", error.does_not_inform, model.inputs)
    if error.shared_with:
        other, name = error.shared_with
        yield from _bad_names("error.shared_with", "output", [name], other.outputs)


def _prior_faults(model: type[Model]) -> Iterator[str]:
    prior = model.error_prior
    yield from _bad_names("error_prior.trends", "coordinate", prior.trends, model.coordinates)
    for each in (*prior.basis, *prior.specimen_basis):
        yield from _bad_names("error_prior.basis", "attribute", [each.attribute], dir(model))
        yield from _bad_names("error_prior.basis", "coordinate", [each.along], model.coordinates)
        yield from _bad_names("error_prior.basis", "output", each.outputs, model.outputs)
    yield from _bad_names("error_prior.specimen_inputs", "input", prior.specimen_inputs, model.inputs)


def _coordinates(model: type[Model]) -> list[str]:
    """Return the declared coordinates, or else the inputs that serve as such, with and without the model's name."""
    if model.coordinates:
        return list(model.coordinates)
    inputs = [name for name, each in model.inputs.items() if not (each.material or each.stands_for)]
    return [*inputs, *(f"{model.name}: {name}" for name in inputs)]


def _bad_names(key: str, kind: str, names: Iterable[str | None], known: Collection[str]) -> Iterator[str]:
    if isinstance(names, str):
        yield f'{key}: should be a tuple of names, such as ("{names}",)'
        return
    for name in names:
        if name and name not in known:
            yield f"{key}: {unknown(kind, name, known)}"
