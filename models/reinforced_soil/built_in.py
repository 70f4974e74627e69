"""Registers the models that come with the package, in the order in which they are listed."""

from .core.registry import register_built_in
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
from .structures.foundation import Foundation
from .structures.wall import Wall

register_built_in(
    1, PlaneStrain, Tension, InterfaceShear, Compression, Pullout, Inclined, UnitCell, ShearBox, Wall, Triaxial,
    Buckling, Foundation,
)  # fmt: skip
register_built_in(2, DrainedTriaxial, DrainedPlaneStrain, Anchorage)
register_built_in(3, DirectShear, TriaxialStrength)
