"""The soil's law: linear elastic up to a Mohr-Coulomb peak, with stress positive in compression."""

from functools import cached_property

import numpy as np

from ..core.errors import Limit
from ..core.fields import FRACTION, NON_NEGATIVE, POSITIVE, Array, Input
from ..core.model import Model
from .ranges import ACUTE, POISSON, SOIL_STRESS

PAST_PEAK = "the soil is past its peak stress ratio, where it is not elastic"
UNCONFINED = Limit("unconfined", "with a stress_exponent the soil has no stiffness at sigma_3 = 0; give a confinement")


class Soil(Model):
    """A linear elastic soil, whose shear modulus may grow with confinement."""

    G_m = Input(
        "kPa", "shear modulus of the soil", "G_m", valid=POSITIVE, material="soil", usual=(100, 2e6),
        learn_from="a test that measures a strain of the soil alone, such as plane-strain compression",
        typical=(1e3, 2e5),
    )  # fmt: skip
    nu_m = Input(
        "-", "Poisson's ratio of the soil", "ν_m", valid=POISSON, material="soil", typical=(0.1, 0.49),
        learn_from="an APSR compression test, or the lateral strain of the soil alone",
    )  # fmt: skip
    phi = Input(
        "deg", "peak friction angle of the soil", "φ", valid=ACUTE, material="soil", usual=(10, 65), typical=(25, 60),
        learn_from="the peak stress ratio of the soil alone",
    )  # fmt: skip
    stress_exponent = Input(
        "-", "power of confinement by which G_m grows", "n", valid=FRACTION, material="soil",
        learn_from="the stiffness of the soil alone at several confining stresses",
    )  # fmt: skip
    reference_stress = Input(
        "kPa", "confinement at which G_m applies", "σ_ref", valid=POSITIVE, material="soil", usual=SOIL_STRESS
    )
    sigma_3 = Input("kPa", "confining stress", "σ_3", valid=NON_NEGATIVE, usual=SOIL_STRESS)

    @property
    def confinement(self) -> Array:
        """The stress on which the modulus depends: sigma_3, unless a model has another."""
        return self.sigma_3

    @cached_property
    def shear_modulus(self) -> Array:
        """G_m (confinement / reference_stress) ^ stress_exponent."""
        if not self.has("stress_exponent"):
            return self.G_m
        modulus = self.G_m * self.modulus_growth(self.confinement / self.reference_stress)
        self.refuse(UNCONFINED, modulus == 0)
        return modulus

    @property
    def youngs_modulus(self) -> Array:
        """2 shear_modulus (1 + nu_m)."""
        return 2 * self.shear_modulus * (1 + self.nu_m)

    @property
    def plane_strain_modulus(self) -> Array:
        """Axial stress over axial strain, in plane strain at constant lateral stress: 2 shear_modulus / (1 - nu_m)."""
        return 2 * self.shear_modulus / (1 - self.nu_m)

    @property
    def plane_strain_ratio(self) -> Array:
        """Lateral over axial strain, in plane strain at constant lateral stress: -nu_m / (1 - nu_m)."""
        return -self.nu_m / (1 - self.nu_m)

    @property
    def sin_phi(self) -> Array:
        """The radius of Mohr's circle over its centre, at the peak."""
        return np.sin(np.radians(self.phi))

    @property
    def strength_ratio(self) -> Array:
        """The principal stress ratio that mobilises phi: (1 + sin phi) / (1 - sin phi)."""
        sine = self.sin_phi
        return (1 + sine) / (1 - sine)

    def modulus_growth(self, confinement_ratio: Array) -> Array:
        """How the modulus follows the confinement.

        Args:
            confinement_ratio: One confining stress over another.

        Returns:
            The modulus at the one over that at the other, confinement_ratio ^ stress_exponent.
        """
        return confinement_ratio**self.stress_exponent

    def horizontal_stress(self, vertical_stress: Array, extension: Array, cross_extension: Array) -> Array:
        """Hooke's law, for a known vertical stress and known horizontal strains.

        Args:
            vertical_stress: In kPa, positive in compression.
            extension: The strain along the stress that is wanted, positive in extension.
            cross_extension: The other horizontal strain, likewise.

        Returns:
            [nu_m vertical_stress - 2 shear_modulus (extension + nu_m cross_extension)] / (1 - nu_m), in kPa.
        """
        G, nu = self.shear_modulus, self.nu_m
        return (nu * vertical_stress - 2 * G * (extension + nu * cross_extension)) / (1 - nu)


class LoadedSoil(Soil):
    """Soil under principal stresses."""

    sigma_1 = Input("kPa", "major principal stress", "σ_1", valid=POSITIVE, usual=SOIL_STRESS)
    stress_ratio = Input(
        "-", "stress ratio", "σ_1/σ_3", valid=POSITIVE, usual=(0.1, 100),
        stands_for=("sigma_1", lambda soil: soil.stress_ratio * soil.sigma_3),
    )  # fmt: skip

    def _conditions(self) -> dict[str, tuple[Input, Array]]:
        found = super()._conditions()
        if self.has("sigma_1") and self.has("sigma_3"):
            found["stress_ratio"] = (self.inputs["stress_ratio"], self.sigma_1 / self.sigma_3)
        return found
