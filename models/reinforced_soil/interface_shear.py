"""Sliding resistance of a soil on a reinforcement (Abramento 1993, eq. 2.16a)."""

from .core.fields import NON_NEGATIVE, Array, Input, output
from .core.model import TypicalTest
from .materials import SOIL_STRESS, Interface


class InterfaceShear(Interface):
    """Soil sliding on the reinforcement in a shear box."""

    name = "interface_shear"
    typical_test = TypicalTest(
        "shear_stress",
        {"normal_stress": [25, 50, 100]},
        {"normal_stress": "normal|vertical|sigma", "shear_stress": "shear|tau"},
    )

    normal_stress = Input("kPa", "normal stress", "σ_n", valid=NON_NEGATIVE, usual=SOIL_STRESS)

    @output("kPa", "sliding resistance", "τ")
    def shear_stress(self) -> Array:
        return self.mu * self.normal_stress
