"""Forward mechanics of reinforced soil, in kPa, m, kN and degrees. Every model broadcasts over arrays."""

from . import built_in  # noqa: F401 (importing it fills the registry)
from .core.equations import Equation
from .core.errors import Limit, MissingInput, ModelInputError, OutsideModel
from .core.fields import NON_NEGATIVE, POSITIVE, Array, Choice, Gap, Input, Interval, Parts, caution, coordinate, output
from .core.model import Model
from .core.model_error import BasisFunction, ErrorPrior, OutputError, Trend
from .core.registry import evaluate, get_model, models, register
from .core.sketch import Arrow, Dimension, Line, Pressure, Region, RowMarks, Sketch, Text, box
from .core.typical import TypicalTest
from .element_tests.drained import DrainedPlaneStrain, DrainedTriaxial
from .element_tests.interface_shear import InterfaceShear
from .element_tests.plane_strain import PlaneStrain
from .element_tests.strength import DirectShear, TriaxialStrength
from .element_tests.tension import Tension
from .element_tests.triaxial import Triaxial
from .embedded.anchorage import Anchorage
from .embedded.buckling import Buckling
from .embedded.compression import Compression
from .embedded.inclined import Inclined
from .embedded.pullout import Pullout
from .embedded.shear_box import ShearBox
from .embedded.unit_cell import UnitCell
from .materials.interface import Interface
from .materials.reinforcement import Reinforcement
from .materials.soil import Soil
from .structures.foundation import Foundation
from .structures.wall import Wall

__all__ = [
    "NON_NEGATIVE", "POSITIVE", "Anchorage", "Array", "Arrow", "BasisFunction", "Buckling", "Choice", "Compression",
    "Dimension", "DirectShear", "DrainedPlaneStrain", "DrainedTriaxial", "Equation", "ErrorPrior", "Foundation", "Gap",
    "Inclined", "Input", "Interface", "InterfaceShear", "Interval", "Limit", "Line", "MissingInput", "Model",
    "ModelInputError", "OutputError", "OutsideModel", "Parts", "PlaneStrain", "Pressure", "Pullout", "Region",
    "Reinforcement", "RowMarks", "ShearBox", "Sketch", "Soil", "Tension", "Text", "Trend", "Triaxial",
    "TriaxialStrength", "TypicalTest", "UnitCell", "Wall", "box", "caution", "coordinate", "evaluate", "get_model",
    "models", "output", "register",
]  # fmt: skip
