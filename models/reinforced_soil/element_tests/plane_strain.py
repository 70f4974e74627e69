"""Soil alone in plane-strain compression (Abramento 1993, section 3.4.1).

G is the shear modulus at this confinement: G_m, times (sigma_3 / reference_stress)^stress_exponent if there is an
exponent. Other symbols are the names of inputs and outputs. Compression is positive.
"""

from ..core.fields import Array, caution, output
from ..core.model_error import OutputError
from ..core.typical import Header, TypicalTest, Words
from ..materials import typical
from ..materials.coordinates import confinement_coordinate, failure_coordinate
from ..materials.ranges import STRAIN
from ..materials.soil import PAST_PEAK, LoadedSoil
from ..materials.strength import STRENGTH_LAW
from . import equations, error_priors, sketches

_STIFFNESS_ERROR = OutputError(defines=("G_m", "stress_exponent"))


class PlaneStrain(LoadedSoil):
    """Soil alone, sheared in plane strain at constant sigma_3."""

    name = "plane_strain"
    error_prior = error_priors.PLANE_STRAIN
    sketch = staticmethod(sketches.plane_strain)
    equations = staticmethod(equations.plane_strain)
    typical_test = TypicalTest(
        "axial_strain",
        {"sigma_3": 31, "stress_ratio": [2, 3, 4]},
        columns=(
            *typical.CELL_STRESSES,
            typical.AXIAL_LOAD,
            *typical.AXIAL_STRAINS,
            Header("lateral_strain", Words("(lateral|horizontal|minor) strain|(eps|e) ?(3|h)", "strain"), sign=-1),
        ),
        axes=(typical.AXIAL_STRAIN, typical.DEVIATOR_STRESS),
        lookalikes=("stress_ratio", "modulus"),
        loads=("sigma_1", "stress_ratio"),
        linear_up_to=0.6,
        windows=(typical.STAGE,),
        remarks=typical.PORE_PRESSURE,
    )

    confining_level = confinement_coordinate()
    nearness_to_failure = failure_coordinate(lambda soil: soil.sigma_1 / soil.sigma_3)

    @output("kPa", "secant modulus", "α", error=_STIFFNESS_ERROR)
    def modulus(self) -> Array:
        """modulus = 2 G / (1 - nu_m), eq. 3.3."""
        return self.plane_strain_modulus

    @output("-", "lateral over axial strain", "β", error=OutputError(defines=("nu_m",)))
    def strain_ratio(self) -> Array:
        """strain_ratio = -nu_m / (1 - nu_m), eq. 3.4."""
        return self.plane_strain_ratio

    @output(
        "-",
        "axial strain since sigma_1 = sigma_3",
        "ε_1",
        percent=True,
        usual=STRAIN,
        abscissa=True,
        error=_STIFFNESS_ERROR,
    )
    def axial_strain(self) -> Array:
        """axial_strain = (sigma_1 - sigma_3) / modulus, from eq. 3.3."""
        return (self.sigma_1 - self.sigma_3) / self.modulus

    @output(
        "-", "lateral strain, negative in extension", "ε_3", percent=True, usual=STRAIN, abscissa=True,
        error=OutputError(defines=("nu_m", "G_m", "stress_exponent")),
    )  # fmt: skip
    def lateral_strain(self) -> Array:
        """lateral_strain = strain_ratio * axial_strain, from eq. 3.4."""
        return self.strain_ratio * self.axial_strain

    @output("-", "peak stress ratio", "R_max", resistance=True, error=OutputError(defines=STRENGTH_LAW))
    def peak_stress_ratio(self) -> Array:
        """sigma_1 / sigma_3 = (1 + sin phi) / (1 - sin phi), the Mohr-Coulomb criterion (section 2.4.4)."""
        return self.strength_ratio

    @caution(PAST_PEAK)
    def soil_past_peak(self) -> Array:
        return self.sigma_1 > self.strength_ratio * self.sigma_3
