"""Forward mechanics of reinforced soil, in kPa, m, kN and degrees. Every model broadcasts over arrays."""

from .buckling import Buckling
from .compression import Compression
from .core.errors import Limit, MissingInput, ModelInputError, OutsideModel
from .core.fields import NON_NEGATIVE, POSITIVE, Array, Choice, Input, Interval, Parts, caution, output
from .core.model import Model, TypicalTest
from .foundation import Foundation
from .inclined import Inclined
from .interface_shear import InterfaceShear
from .materials import Interface, Reinforcement, Soil
from .plane_strain import PlaneStrain
from .pullout import Pullout
from .registry import evaluate, get_model, models, register
from .shear_box import ShearBox
from .tension import Tension
from .triaxial import Triaxial
from .unit_cell import UnitCell
from .wall import Wall

__all__ = [
    "NON_NEGATIVE", "POSITIVE", "Array", "Buckling", "Choice", "Compression", "Foundation", "Inclined", "Input",
    "Interface", "InterfaceShear", "Interval", "Limit", "MissingInput", "Model", "ModelInputError", "OutsideModel",
    "Parts", "PlaneStrain", "Pullout", "Reinforcement", "ShearBox", "Soil", "Tension", "Triaxial", "TypicalTest",
    "UnitCell", "Wall", "caution", "evaluate", "get_model", "models", "output", "register",
]  # fmt: skip
