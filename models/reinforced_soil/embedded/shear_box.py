"""A sheet across a direct shear box (Abramento 1993, section 4.4.2). `inclined` and `tilted` define the symbols."""

from ..core.errors import Limit
from ..core.fields import Array, output
from ..core.model_error import OutputError
from ..core.typical import TypicalTest
from ..materials.typical import REINFORCEMENTS
from . import equations, error_priors, sketches
from .inclined import Inclined
from .tilted import SPECIMEN

NO_VERTICAL_STRESS = Limit("no_vertical_stress", "extra_shear_ratio needs a sigma_v above 0")
# Dilation stretches a sheet at any angle, so the floor does not vanish at 90 degrees as the gain does.
_GAIN_ERROR = OutputError(
    floor=lambda box: box.thickness * box._error_floor * box.transfer_ratio / (box.soil_width * box.sigma_v)
)


class ShearBox(Inclined):
    """A sheet across a direct shear box, as in Jewell's tests, before the sand dilates."""

    name = "shear_box"
    error_prior = error_priors.INCLINED
    sketch = staticmethod(sketches.shear_box)
    equations = staticmethod(equations.shear_box)
    typical_test = TypicalTest(
        "extra_shear_ratio",
        {**SPECIMEN, "angle": [30, 45, 60], "sigma_v": 30, "sigma_h": 30, "tau": 20},
        suggest=False,
        kinds=REINFORCEMENTS,
    )
    caveat = "The shear-box model holds only before the sand dilates, and says nothing about the peak strength."

    @output("-", "extra shear resistance over the vertical stress", "τ_ext/σ_v", error=_GAIN_ERROR)
    def extra_shear_ratio(self) -> Array:
        """extra_shear_ratio = f stress(L/2) cos t / (w sigma_v), eq. 4.21."""
        self.refuse(NO_VERTICAL_STRESS, self.sigma_v == 0)
        return self.thickness * self._K * self.transfer_ratio * self.cos / (self.soil_width * self.sigma_v)
