"""The public surface of the installed package, as lines of text that can be held against a release's."""

import dataclasses
import inspect

import typer

import calibrate
import reinforced_soil
from calibrate import cli
from calibrate.study.source import bundled_studies

# Of a Study, the manual makes only these public.
STUDY_MEMBERS = {"title", "origin", "truth", "warnings"}
BY_NAME = (
    "parameters", "predictions", "tests", "inputs", "input_units", "beside", "governed_by", "versions", "gauges",
    "secants", "us_wording",
)  # fmt: skip


def python_lines():
    for package in (calibrate, reinforced_soil):
        for name in package.__all__:
            thing, path = getattr(package, name), f"{package.__name__}.{name}"
            yield path
            if inspect.isfunction(thing):
                yield from _arguments(path, thing)
            elif inspect.isclass(thing) and name != "Array":
                yield from _class_lines(path, thing)


def model_lines():
    for name, model in reinforced_soil.models().items():
        if model.__module__.startswith("reinforced_soil"):
            yield from _declarations(f"model {name}", model)


def command_lines():
    group = typer.main.get_command(cli.app)
    for name, command in {"": group, **group.commands}.items():
        opening = f"calibrate {name}".strip()
        yield opening
        positional = [each for each in command.params if each.param_type_name == "argument"]
        for position, argument in enumerate(positional):
            yield f"{opening}: argument {position} is {argument.name}"
        for option in command.params:
            if option.param_type_name == "option":
                yield from (f"{opening} {flag}" for flag in option.opts)


def parameter_lines():
    for name in bundled_studies():
        yield from (f"study {name}: {each.name}" for each in calibrate.load_study(name).parameters)


def summary_lines(value, path="summary.json"):
    """Every key, with * for a name of the user's."""
    if isinstance(value, list):
        for each in value:
            yield from summary_lines(each, path)
    elif isinstance(value, dict):
        for key, each in value.items():
            by_name = path.rpartition(" ")[2] in BY_NAME
            inner = f"{path} {'*' if by_name else key}"
            yield inner
            yield from summary_lines(each, inner)


def _class_lines(path, kind):
    if kind is calibrate.Study:
        fields = {each.name for each in dataclasses.fields(kind)}
        yield from (f"{path}.{name}" for name in STUDY_MEMBERS & {*fields, *dir(kind)})
        return
    yield from (f"{path} is a {base.__name__}" for base in kind.__mro__[1:] if _is_public(base))
    if inspect.isfunction(kind.__init__):
        yield from _arguments(path, kind.__init__)
    if dataclasses.is_dataclass(kind):
        yield from (f"{path}.{each.name}" for each in dataclasses.fields(kind))
    inherited = dir(BaseException) if issubclass(kind, BaseException) else []
    for name in dir(kind):
        if name.startswith("_") or name in inherited or _is_model_detail(kind, name):
            continue
        yield f"{path}.{name}"
        if inspect.isfunction(member := getattr(kind, name)) or inspect.ismethod(member):
            yield from _arguments(f"{path}.{name}", member)


def _is_public(kind):
    names = [*calibrate.__all__, *reinforced_soil.__all__]
    return kind.__name__ in names or (kind.__module__ == "builtins" and kind is not object)


def _is_model_detail(kind, name):
    """What every model inherits is listed once, for Model."""
    return (
        kind is not reinforced_soil.Model
        and issubclass(kind, reinforced_soil.Model)
        and hasattr(reinforced_soil.Model, name)
    )


def _arguments(path, function):
    for position, argument in enumerate(inspect.signature(function).parameters.values()):
        if argument.kind in (argument.VAR_POSITIONAL, argument.VAR_KEYWORD):
            yield f"{path}({'*' if argument.kind == argument.VAR_POSITIONAL else '**'})"
            continue
        if argument.kind != argument.POSITIONAL_ONLY:
            yield f"{path}({argument.name}=)"
        if argument.kind != argument.KEYWORD_ONLY:
            yield f"{path}(): argument {position} is {argument.name}"
        if argument.default is not argument.empty:
            yield f"{path}(): {argument.name} is optional"


def _declarations(path, model):
    yield from (f"{path}: input {name} [{each.unit}]" for name, each in model.inputs.items())
    yield from (f"{path}: output {name} [{each.unit}]" for name, each in model.outputs.items())
    yield from (f"{path}: caution {name}" for name in model.cautions)
    for name, choice in model.choices.items():
        yield from (f"{path}: {name} = {option}" for option in choice.options)
    for name, parts in model.parts.items():
        yield from _declarations(f"{path}.{name}", parts.part)
