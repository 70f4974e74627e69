"""Soil alone in plane-strain compression (Abramento 1993, section 3.4.1)."""

from .core.fields import Array, caution, output
from .core.model import TypicalTest
from .materials import STRESS_HEADERS, LoadedSoil


class PlaneStrain(LoadedSoil):
    """Soil alone, sheared in plane strain at constant sigma_3."""

    name = "plane_strain"
    typical_test = TypicalTest(
        "axial_strain",
        {"sigma_3": 31, "stress_ratio": [2, 3, 4]},
        {**STRESS_HEADERS, "lateral_strain": "lateral|horizontal", "axial_strain": "strain"},
    )

    @output("kPa", "secant modulus", "α")
    def modulus(self) -> Array:
        """Eq. 3.3."""
        return 2 * self.shear_modulus / (1 - self.nu_m)

    @output("-", "lateral over axial strain", "β")
    def strain_ratio(self) -> Array:
        """Eq. 3.4."""
        return -self.nu_m / (1 - self.nu_m)

    @output("-", "axial strain since sigma_1 = sigma_3", "ε_1", percent=True, usual=(0, 0.3), abscissa=True)
    def axial_strain(self) -> Array:
        return (self.sigma_1 - self.sigma_3) / self.modulus

    @output("-", "lateral strain, negative in extension", "ε_3", percent=True, usual=(0, 0.3), abscissa=True)
    def lateral_strain(self) -> Array:
        return self.strain_ratio * self.axial_strain

    @output("-", "peak stress ratio", "R_max")
    def peak_stress_ratio(self) -> Array:
        return self.strength_ratio

    @caution("the soil is past its peak stress ratio, where it is not elastic")
    def soil_past_peak(self) -> Array:
        return self.sigma_1 > self.strength_ratio * self.sigma_3
