"""Sliding resistance of a soil on a reinforcement (Abramento 1993). The symbols are the names of the inputs."""

from ..core.fields import NON_NEGATIVE, Array, Input, output
from ..core.model import TypicalTest
from ..core.typical import Header, Window, Words
from ..materials import typical
from ..materials.coordinates import normal_stress_coordinate
from ..materials.interface import Interface
from ..materials.ranges import SOIL_STRESS

_OF_SHEAR = f"shear|stress|strength|resistance|interface|at|f|p|{typical.PEAK}"
_NORMAL = Header("normal_stress", typical.NORMAL_STRESS)
_SHEAR = Header("shear_stress", Words("shear|tau|horizontal stress|(scher|schub)spannung", _OF_SHEAR))
_SHEAR_LOAD = Words("(shear|horizontal) (load|force)|scherkraft", f"cell|at|{typical.PEAK}")
_SLIP = Words(f"{typical.MOVEMENT}|slip|strain|scherweg", "shear|horizontal|h|relative|lateral")


class InterfaceShear(Interface):
    """Soil sliding on the reinforcement in a shear box."""

    name = "interface_shear"
    typical_test = TypicalTest(
        "shear_stress",
        {"normal_stress": [25, 50, 100]},
        columns=(
            _NORMAL,
            Header("normal_stress", typical.NORMAL_LOAD, "normal load", per=typical.SHEARED_AREA),
            Header("normal_stress", typical.NORMAL_LOAD),
            Header("normal_stress", Words("sigma", "eff")),
            Header("shear_stress", Words(f"({typical.PEAK}) (shear|stress|tau)|shbt peak", _OF_SHEAR)),
            _SHEAR,
            Header("shear_stress", _SHEAR_LOAD, "shear load", per=typical.SHEARED_AREA),
            Header("shear_stress", Words("stress"), doubt="the header does not say that this is the shear stress"),
        ),
        axes=(_NORMAL, _SHEAR),
        windows=(Window(_SLIP, "the model is of sliding, not the rise to it; keep the peak or the plateau", (0.5, 1)),),
    )

    normal_stress = Input("kPa", "normal stress", "σ_n", valid=NON_NEGATIVE, usual=SOIL_STRESS)

    normal_level = normal_stress_coordinate(lambda box: box.normal_stress)

    @output("kPa", "sliding resistance", "τ")
    def shear_stress(self) -> Array:
        """shear_stress = normal_stress tan(delta), eq. 2.16a."""
        return self.sliding_resistance(self.normal_stress)
