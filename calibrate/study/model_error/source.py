"""Whose model error an output has, how that error is described, and the name under which cases share it."""

from dataclasses import replace

from reinforced_soil import ErrorPrior, Model, OutputError
from reinforced_soil.core.fields import Output
from reinforced_soil.core.registry import unique_name

from ..inputs import materials_taken
from ..types import Case, ModelError, Number, Parameter


def error_source(case: Case, output: Output) -> tuple[Case, Output]:
    """Return the case and output whose model error this output uses.

    If that is another model's, the case has only the material inputs.
    """
    declared = _declared(case, case.model.outputs[output.kind])
    if declared.inverse_of:
        return case, case.model.outputs[declared.inverse_of]
    if declared.shared_with is None:
        return case, output
    model, name = declared.shared_with
    properties = {key: each for key, each in case.inputs.items() if key in model.inputs and model.inputs[key].material}
    return replace(case, model=model, inputs=properties), model.outputs[name]


def source_model(model: type[Model], output: Output) -> type[Model]:
    """Return the model whose prior the output's error has."""
    shared_with = model.outputs[output.kind].error.shared_with
    return shared_with[0] if shared_with else model


def own_description(case: Case, output: Output) -> OutputError:
    """Return the output's own error description, which gives its floor, share and bound."""
    return _declared(case, output)


def shared_description(case: Case, output: Output) -> OutputError:
    """Return the error description of the output whose error this one uses."""
    source, of_source = error_source(case, output)
    return _declared(case, source.model.outputs[of_source.kind])


def error_sign(case: Case, output: Output) -> int:
    """Return -1 if the output is the inverse of the one whose error it uses, and otherwise 1."""
    return -1 if _declared(case, case.model.outputs[output.kind]).inverse_of else 1


def error_prior(case: Case) -> ErrorPrior:
    """Return the prior of the case's model error. Runs stored before models had priors get the default one."""
    assert case.model_error
    return case.model_error.prior or Model.error_prior


def subject(case: Case) -> str:
    """Return a label for the model, the form of it that is used, and the materials that it takes inputs from."""
    model = case.model
    materials = [f"{kind} {name}" for kind, name in materials_taken(model, case.soil, case.reinforcement).items()]
    for name, value in sorted(case.inputs.items()):
        # A property that is not one of the named materials' own makes it another material.
        if isinstance(value, Parameter) and model.numeric(name).material:
            owner = value.name.rpartition(".")[0]
            if owner not in (case.soil, case.reinforcement, f"{case.soil}.{case.reinforcement}"):
                materials.append(value.name)
    forms = []
    for name, choice in model.choices.items():
        form = str(case.inputs.get(name, choice.default))
        if choice.default and not (choice.material and form == choice.default):
            forms.append(form)
    return ", ".join([unique_name(model), *forms, *materials])


def function_name(case: Case, output: Output) -> str:
    """Return the name of the output's error function. Cases share a function if the names match.

    A case that states a different size gets a different name. The name only matches cases with each other: a stored
    function is found by the key that its tests hold.
    """
    case, output = error_source(case, output)
    error = case.model_error
    assert error
    growth = {"trend": error.trend, "drift": error.drift}
    stated = [f"{key} {sorted(values.items())}" for key, values in growth.items() if values]
    return "; ".join([f"{output.kind} of {subject(case)}", _size_name(error, output), *stated])


def _declared(case: Case, output: Output) -> OutputError:
    """Return the error description. A run stored before models had priors keeps the one it was sampled with."""
    error = output.error
    if case.model_error is None or case.model_error.prior:
        return error
    return replace(error, inverse_of="", slope=None, defines=(), does_not_inform=(), floor=None, share=None, bound=None)


def _size_name(error: ModelError, output: Output) -> str:
    if error.own:
        return "its own error"
    sizes = {f"sd in {output.unit}": error.sd, "cov": error.cov, "bias": error.bias}
    return ", ".join(f"{key} {_written(value)}" for key, value in sizes.items() if value is not None)


def _written(value: Number) -> str:
    if not isinstance(value, Parameter):
        return f"{value:.9g}"
    numbers = value.prior.record()
    return " ".join([numbers.pop("kind"), *(f"{key}={each:.9g}" for key, each in sorted(numbers.items()))])
