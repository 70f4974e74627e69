"""The models that a study may name."""

from collections.abc import Iterable
from typing import Any, TypeVar

from .checks import declaration_faults
from .errors import ModelInputError, unknown
from .fields import Array
from .model import Model

Registered = TypeVar("Registered", bound=type[Model])

_MODELS: dict[str, type[Model]] = {}
_BUILT_IN: dict[type[Model], int] = {}
"""Each built-in model, with the number of the release that brought it."""


def register_built_in(release: int, *built_in: type[Model]) -> None:
    """Add the models that came with this release. Only the names of the first release's are reserved."""
    for model in built_in:
        _BUILT_IN[model] = release
        _MODELS[model.name] = model


def is_built_in(model: type[Model]) -> bool:
    """Return whether the class is one of the built-in models. A user's subclass of one is not."""
    return model in _BUILT_IN


def built_in_models(release: int | None = None) -> dict[str, type[Model]]:
    """Return the built-in models by name: those of this release, or else all. A user's model may hide one."""
    return {model.name: model for model, since in _BUILT_IN.items() if release is None or since <= release}


def unique_name(model: type[Model]) -> str:
    """Return the model's name, with a mark if it is a user's model that has the name of a built-in one."""
    return model.name if built_in_models().get(model.name, model) is model else f"your own {model.name}"


def register(model: Registered) -> Registered:
    """Make your own model available to studies under its `name`. This can be used as a class decorator.

    Args:
        model: A subclass of `Model`. It replaces any earlier model of yours with the same name. It also replaces a
            built-in model of that name that was added after the first release, so that a new built-in model never
            breaks your studies.

    Returns:
        The same class.

    Raises:
        ValueError: The model has no name, or has the name of a model from the first release, or one of its declarations
            refers to an input, output or coordinate that does not exist.
    """
    if not model.name or built_in_models(release=1).get(model.name, model) is not model:
        raise ValueError(f"{model.__name__} needs a `name` of its own, not {model.name!r}")
    ours = [base for base in model.__mro__ if base.__module__.startswith("reinforced_soil.")]
    if faults := declaration_faults(model, inherited=[member for base in ours for member in vars(base).values()]):
        raise ValueError(f"{model.__name__}: {'; '.join(faults)}")
    _MODELS[model.name] = model
    return model


def models() -> dict[str, type[Model]]:
    """Return every model that a study may name.

    Returns:
        A new dictionary of the classes by name: the built-in ones, then yours in the order of registration.
    """
    return dict(_MODELS)


def get_model(name: str) -> type[Model]:
    """Find a model by its name.

    Args:
        name: The name that a study uses, such as "pullout".

    Returns:
        The model's class.

    Raises:
        ModelInputError: No model has that name. The message suggests the closest name.
    """
    if name not in _MODELS:
        raise ModelInputError(unknown("model", name, _MODELS))
    return _MODELS[name]


def evaluate(model: str, outputs: str | Iterable[str], /, **inputs: Any) -> dict[str, Array]:
    """Compute outputs of a model, in kPa, m, kN and degrees.

    Args:
        model: The model's name.
        outputs: The name of one output, or of several.
        **inputs: Numbers, or arrays that broadcast against each other. A choice takes a string.

    Returns:
        Each output by name, in the shape to which the inputs broadcast.

    Raises:
        ModelInputError: A name is unknown, or an input is impossible.
        MissingInput: An output needs an input that was not given.
        OutsideModel: The inputs describe a state that has no solution.
    """
    case = get_model(model)(**inputs)
    names = [outputs] if isinstance(outputs, str) else list(outputs)
    for name in names:
        if name not in case.outputs:
            raise ModelInputError(unknown("output", name, case.outputs))
    return {name: getattr(case, name) for name in names}
