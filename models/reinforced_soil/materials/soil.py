"""The soil's law: linear elastic up to a Mohr-Coulomb peak, with stress positive in compression."""

import numpy as np

from ..core.cached import cached_property
from ..core.errors import Limit
from ..core.fields import FRACTION, NON_NEGATIVE, POSITIVE, Array, Choice, Input
from .ranges import POISSON, SOIL_STRESS
from .strength import Frictional, ratio_at_angle

PAST_PEAK = "the soil is past its peak stress ratio, where it is not elastic"
UNCONFINED = Limit("unconfined", "with a stress_exponent the soil has no stiffness at sigma_3 = 0; give a confinement")


class Soil(Frictional):
    """A linear elastic soil, whose shear modulus may grow with confinement."""

    behaviour = Choice("the soil's law", ("elastic", "hardening"), "elastic", material="soil")
    G_m = Input(
        "kPa", "shear modulus of the soil", "G_m", valid=POSITIVE, material="soil", usual=(100, 2e6),
        learn_from="a test that measures a strain of the soil alone, such as plane-strain compression",
        typical=(1e3, 2e5), measures="stiffness",
    )  # fmt: skip
    nu_m = Input(
        "-", "Poisson's ratio of the soil", "ν_m", valid=POISSON, material="soil", typical=(0.1, 0.49),
        learn_from="an APSR compression test, or the lateral strain of the soil alone",
    )  # fmt: skip
    stress_exponent = Input(
        "-", "power of confinement by which G_m grows", "n", valid=FRACTION, material="soil",
        learn_from="the stiffness of the soil alone at several confining stresses",
    )  # fmt: skip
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
    def poisson_ratio(self) -> Array:
        """The soil's Poisson's ratio. It is nu_m, unless a subclass uses another soil law."""
        return self.nu_m

    @property
    def youngs_modulus(self) -> Array:
        """2 shear_modulus (1 + nu), where nu is the poisson_ratio."""
        return 2 * self.shear_modulus * (1 + self.poisson_ratio)

    @property
    def plane_strain_modulus(self) -> Array:
        """Axial stress over axial strain, in plane strain at constant lateral stress: 2 shear_modulus / (1 - nu)."""
        return 2 * self.shear_modulus / (1 - self.poisson_ratio)

    @property
    def plane_strain_ratio(self) -> Array:
        """Lateral over axial strain, in plane strain at constant lateral stress: -nu / (1 - nu)."""
        return -self.poisson_ratio / (1 - self.poisson_ratio)

    @property
    def peak_angle(self) -> Array:
        """The peak friction angle in the model's own mode of shearing, at its confinement."""
        return self.angle_at(self.phi, self.confinement) if self.given("phi_reduction") else self.phi

    @property
    def sin_phi(self) -> Array:
        """The radius of Mohr's circle over its centre, at the peak."""
        return np.sin(np.radians(self.peak_angle))

    @property
    def strength_ratio(self) -> Array:
        """The principal stress ratio that mobilises phi: (1 + sin phi) / (1 - sin phi)."""
        return ratio_at_angle(self.peak_angle)

    @property
    def _omitted_growth_shape(self) -> Array:
        """A basis function of the model error: with no stress_exponent, the modulus still grows with confinement."""
        if self.has("stress_exponent"):
            return np.zeros(())
        return np.log((self.confinement + 5) / 55)

    def modulus_growth(self, confinement_ratio: Array) -> Array:
        """Return the factor by which the modulus grows with the confinement.

        Args:
            confinement_ratio: One confining stress over another.

        Returns:
            The ratio of the moduli at those two stresses, confinement_ratio ^ stress_exponent.
        """
        return confinement_ratio**self.stress_exponent

    def horizontal_stress(self, vertical_stress: Array, extension: Array, cross_extension: Array) -> Array:
        """Hooke's law, for a known vertical stress and known horizontal strains.

        Args:
            vertical_stress: In kPa, positive in compression.
            extension: The strain along the stress that is wanted, positive in extension.
            cross_extension: The other horizontal strain, also positive in extension.

        Returns:
            [nu_m vertical_stress - 2 shear_modulus (extension + nu_m cross_extension)] / (1 - nu_m), in kPa.
        """
        G, nu = self.shear_modulus, self.nu_m
        return (nu * vertical_stress - 2 * G * (extension + nu * cross_extension)) / (1 - nu)

    def _why_needed(self, declared: Input) -> str:
        if declared.name in ("G_m", "nu_m") and self.behaviour == "hardening":
            return (
                f"{self.name or 'this model'} takes only an elastic soil, and a hardening soil's G_0 and nu_0 are not "
                "its G_m and nu_m. State those two as well, as the secant values at this case's stresses; "
                "drained_plane_strain gives them as G_secant and nu_secant"
            )
        if declared.name in ("G_m", "nu_m") and self.given("G_0"):
            return 'G_0 and nu_0 are used only in a soil with behaviour = "hardening"'
        return super()._why_needed(declared)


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
