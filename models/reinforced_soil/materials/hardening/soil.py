"""The inputs of a hardening soil, for the models that can take one."""

from typing import NamedTuple

import numpy as np

from ...core.cached import cached_property
from ...core.errors import Limit
from ...core.fields import POSITIVE, ROUNDING, Array, Input, Interval, Output
from ..ranges import ACUTE, POISSON
from ..soil import UNCONFINED, Soil
from ..strength import REFERENCE_STRESS, ratio_at_angle
from .law import Law
from .long_sheet import Loaded

ROWE_ABOVE_PEAK = Limit("phi_cv_above_phi", "phi_cv is above the soil's peak friction angle, which is impossible")
FULL_EXPONENT = Limit("stress_exponent_of_1", "a hardening soil needs a stress_exponent below 1")


class SoilState(NamedTuple):
    """A soil's stress state, and the secant elastic constants that would give it the same strains."""

    stress_ratio: Array
    confinement: Array
    G_secant: Array
    nu_secant: Array

    @classmethod
    def beside_sheet(cls, sigma_1: Array, loaded: Loaded) -> "SoilState":
        """Return the state of the soil beside a long sheet, at the end of a stress path."""
        minor_stress = sigma_1 / loaded.ratio
        modulus = (sigma_1 - minor_stress) / (2 * (loaded.axial_strain + loaded.extension))
        poisson = 0.5 - modulus * (loaded.axial_strain - loaded.extension) / (sigma_1 + minor_stress)
        return cls(loaded.ratio, minor_stress, modulus, poisson)


class HardeningSoil(Soil):
    """A soil that is elastic, unless its behaviour is "hardening"."""

    G_0 = Input(
        "kPa", "initial shear modulus of a hardening soil", "G_0", valid=POSITIVE, material="soil", usual=(100, 2e6),
        typical=(2e3, 2e5), learn_from="a drained triaxial or plane-strain curve", measures="stiffness",
    )  # fmt: skip
    nu_0 = Input(
        "-", "initial Poisson's ratio of a hardening soil", "ν_0", valid=POISSON, material="soil", typical=(0.1, 0.45),
        learn_from="an APSR compression test with a stiff sheet; triaxial curves say little about it",
    )  # fmt: skip
    failure_ratio = Input(
        "-", "peak deviator stress over the hyperbola's asymptote", "R_f", valid=Interval(0, 1, "[)"), default=0.9,
        material="soil", typical=(0.6, 0.98), learn_from="a drained curve that is taken to its peak",
    )  # fmt: skip
    phi_cv = Input(
        "deg", "friction angle in Rowe's dilatancy rule", "φ_cv", valid=ACUTE, material="soil", usual=(15, 45),
        typical=(22, 36), learn_from="the volumetric strain of a drained test",
    )  # fmt: skip

    @property
    def hardens(self) -> bool:
        """Whether the behaviour is "hardening"."""
        return self.behaviour == "hardening"

    @property
    def soil_state(self) -> SoilState:
        """The state of the soil that the outputs describe."""
        raise NotImplementedError

    @property
    def poisson_ratio(self) -> Array:
        """nu_m, or the initial nu_0 of a hardening soil."""
        return self.nu_0 if self.hardens else self.nu_m

    @cached_property
    def shear_modulus(self) -> Array:
        """The shear modulus at this confinement. For a hardening soil it is the initial one."""
        if not self.hardens:
            return super().shear_modulus
        modulus = self.law.shear_modulus(self.confinement)
        self.refuse(UNCONFINED, modulus == 0)
        return modulus

    @cached_property
    def law(self) -> Law:
        """The constants of a hardening soil."""
        exponent = self.stress_exponent if self.has("stress_exponent") else np.zeros(())
        reference = self.reference_stress if self.has("reference_stress") else np.asarray(REFERENCE_STRESS)
        self.refuse(FULL_EXPONENT, exponent >= 1)
        if self.has("phi_cv"):
            self.refuse(ROWE_ABOVE_PEAK, self.phi_cv > self.peak_angle * (1 + ROUNDING))
        return Law(self.G_0, self.nu_0, exponent, reference, self.failure_ratio, ratio_at_angle(self.peak_angle))

    @property
    def rowe_ratio(self) -> Array:
        """Kc = (1 + sin phi_cv) / (1 - sin phi_cv)."""
        return ratio_at_angle(self.phi_cv)


def secants(G_equation: str, nu_equation: str) -> tuple[Output, Output]:
    """Return the outputs `G_secant` and `nu_secant` of the model's `soil_state`, with their equations."""

    def modulus(soil: HardeningSoil) -> Array:
        return soil.soil_state.G_secant

    def poisson(soil: HardeningSoil) -> Array:
        return soil.soil_state.nu_secant

    modulus.__doc__, poisson.__doc__ = G_equation, nu_equation
    return (
        Output("kPa", "secant shear modulus", "G_m", compute=modulus),
        Output("-", "secant Poisson's ratio", "ν_m", compute=poisson),
    )
