"""The models that a study may name."""

from collections.abc import Iterable
from typing import Any, TypeVar

from .buckling import Buckling
from .compression import Compression
from .core.errors import ModelInputError, unknown
from .core.fields import Array
from .core.model import Model
from .foundation import Foundation
from .inclined import Inclined
from .interface_shear import InterfaceShear
from .plane_strain import PlaneStrain
from .pullout import Pullout
from .shear_box import ShearBox
from .tension import Tension
from .triaxial import Triaxial
from .unit_cell import UnitCell
from .wall import Wall

Registered = TypeVar("Registered", bound=type[Model])

_BUILT_IN = (
    PlaneStrain, Tension, InterfaceShear, Compression, Pullout, Inclined, UnitCell, ShearBox, Wall, Triaxial, Buckling,
    Foundation,
)  # fmt: skip
_MODELS: dict[str, type[Model]] = {model.name: model for model in _BUILT_IN}


def register(model: Registered) -> Registered:
    """Make a model of your own available by its `name`. Works as a class decorator."""
    if not model.name or (_MODELS.get(model.name) in _BUILT_IN and model not in _BUILT_IN):
        raise ValueError(f"{model.__name__} needs a `name` of its own, not {model.name!r}")
    _MODELS[model.name] = model
    return model


def models() -> dict[str, type[Model]]:
    """Every model, by name."""
    return dict(_MODELS)


def get_model(name: str) -> type[Model]:
    """The model called `name`."""
    if name not in _MODELS:
        raise ModelInputError(unknown("model", name, _MODELS))
    return _MODELS[name]


def evaluate(model: str, outputs: str | Iterable[str], /, **inputs: Any) -> dict[str, Array]:
    """The named outputs of a model, in kPa, m, kN and degrees. Inputs broadcast against each other."""
    case = get_model(model)(**inputs)
    names = [outputs] if isinstance(outputs, str) else list(outputs)
    for name in names:
        if name not in case.outputs:
            raise ModelInputError(unknown("output", name, case.outputs))
    return {name: getattr(case, name) for name in names}
