"""Sliding resistance of a soil on a reinforcement (Abramento 1993). The symbols are the names of the inputs."""

from ..core.fields import NON_NEGATIVE, Array, Input, output
from ..core.model import TypicalTest
from ..materials.coordinates import normal_stress_coordinate
from ..materials.interface import Interface
from ..materials.ranges import SOIL_STRESS


class InterfaceShear(Interface):
    """Soil sliding on the reinforcement in a shear box."""

    name = "interface_shear"
    typical_test = TypicalTest(
        "shear_stress",
        {"normal_stress": [25, 50, 100]},
        {"normal_stress": "normal|vertical|sigma", "shear_stress": "shear|tau"},
    )

    normal_stress = Input("kPa", "normal stress", "σ_n", valid=NON_NEGATIVE, usual=SOIL_STRESS)

    normal_level = normal_stress_coordinate(lambda box: box.normal_stress)

    @output("kPa", "sliding resistance", "τ")
    def shear_stress(self) -> Array:
        """shear_stress = normal_stress tan(delta), eq. 2.16a."""
        return self.sliding_resistance(self.normal_stress)
