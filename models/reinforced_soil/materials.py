"""The inputs that several models share. Soil stresses are positive in compression, reinforcement stress in tension."""

from functools import cached_property

import numpy as np

from .core.errors import Limit
from .core.fields import FRACTION, NON_NEGATIVE, POSITIVE, Array, Input, Interval, Output, output
from .core.model import Model

POISSON = Interval(0, 0.5, "[]")
ACUTE = Interval(0, 90)
STRESS_HEADERS = {
    "sigma_3": "confin|cell|lateral|radial|horizontal|minor",
    "sigma_1": "normal|vertical|axial|major|overburden",
}
SOIL_STRESS = (0.1, 2e4)
SPECIMEN_SIZE = (0.005, 2000)
UNCONFINED = Limit("unconfined", "with a stress_exponent the soil has no stiffness at sigma_3 = 0; give a confinement")


class Soil(Model):
    """A linear elastic soil, whose shear modulus may grow with confinement."""

    G_m = Input(
        "kPa", "shear modulus of the soil", "G_m", valid=POSITIVE, material="soil", usual=(100, 2e6),
        learn_from="a test that measures a strain of the soil alone, such as plane-strain compression",
        typical=(2e3, 5e4),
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
        return self.sigma_3

    @cached_property
    def shear_modulus(self) -> Array:
        """G_m (confinement / reference_stress) ^ stress_exponent."""
        if not self.has("stress_exponent"):
            return self.G_m
        modulus = self.G_m * (self.confinement / self.reference_stress) ** self.stress_exponent
        self.refuse(UNCONFINED, modulus == 0)
        return modulus

    @property
    def strength_ratio(self) -> Array:
        """The principal stress ratio that mobilises phi."""
        sine = np.sin(np.radians(self.phi))
        return (1 + sine) / (1 - sine)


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


class Reinforcement(Model):
    """A linear elastic sheet or strip."""

    E_f = Input(
        "kPa", "Young's modulus of the reinforcement", "E_f", valid=POSITIVE, material="reinforcement",
        usual=(5e3, 1e9), typical=(1e5, 3e8), learn_from="a tension test of the reinforcement alone",
    )  # fmt: skip
    stiffness = Input(
        "kN/m", "tensile stiffness, E_f times thickness", "J", valid=POSITIVE, material="reinforcement",
        usual=(5, 1e7), stands_for=("E_f", lambda sheet: sheet.stiffness / sheet.thickness),
        learn_from="a tension test of the reinforcement alone",
    )  # fmt: skip
    nu_f = Input(
        "-", "Poisson's ratio of the reinforcement", "ν_f", valid=POISSON, typical=0.2, material="reinforcement"
    )
    thickness = Input(
        "m",
        "thickness of the reinforcement",
        "f",
        valid=POSITIVE,
        material="reinforcement",
        usual=(5e-6, 0.05),
        typical=0.001,
    )
    width = Input(
        "m", "width of the reinforcement", "b", valid=POSITIVE, material="reinforcement", usual=(1e-3, 10), typical=0.15
    )

    @property
    def compliance(self) -> Array:
        """Axial strain for each unit of stress, in plane strain (Abramento 1993, eq. 5.26)."""
        return (1 - self.nu_f**2) / self.E_f


class Pulled(Reinforcement):
    """A reinforcement with a pull on one end."""

    pull_stress = Input("kPa", "pull, as a stress", "σ_p", valid=NON_NEGATIVE)
    pull_force = Input(
        "kN", "pull", "F_p", valid=NON_NEGATIVE,
        stands_for=("pull_stress", lambda sheet: sheet.pull_force / (sheet.thickness * sheet.width)),
    )  # fmt: skip
    pull_force_per_width = Input(
        "kN/m", "pull for each unit of width", "T_p", valid=NON_NEGATIVE,
        stands_for=("pull_stress", lambda sheet: sheet.pull_force_per_width / sheet.thickness),
    )  # fmt: skip


class Interface(Model):
    """Coulomb friction between soil and reinforcement."""

    delta = Input(
        "deg", "interface friction angle", "δ", valid=ACUTE, material="interface", usual=(3, 60), typical=(10, 40),
        learn_from="a pullout test taken to its peak, or an interface shear test",
    )  # fmt: skip

    @cached_property
    def mu(self) -> Array:
        return np.tan(np.radians(self.delta))


def forces_from(stress: str, what: str) -> tuple[Output, Output]:
    """The `force` and `force_per_width` outputs that go with the stress output called `stress`."""
    force = output("kN", what, "F")(lambda sheet: getattr(sheet, stress) * sheet.thickness * sheet.width)
    per_width = output("kN/m", f"{what} per width", "T")(lambda sheet: getattr(sheet, stress) * sheet.thickness)
    return force, per_width


def strain_from(stress: str) -> Output:
    """The `strain` output that goes with the stress output called `stress`."""
    declare = output("-", "strain of the reinforcement", "ε_f", percent=True, usual=(0, 0.3))
    return declare(lambda sheet: getattr(sheet, stress) * sheet.compliance)
