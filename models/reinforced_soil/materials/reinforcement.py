"""The reinforcement's law, with stress positive in tension. With only a stiffness or a modulus it is linear elastic.

the stiffness after a time t    J = stiffness (t / 1 h)^(-creep_exponent)
the load at a strain e          T = e / (1/J + e / limiting_load)
"""

import numpy as np

from ..core.errors import Limit
from ..core.fields import NON_NEGATIVE, POSITIVE, Array, Input, Interval, Output
from ..core.model import Model
from ..core.model_error import OfModel, OutputError
from .load_strain import LoadStrain
from .ranges import POISSON, STRAIN

_TENSION_TEST = "a tension test of the reinforcement alone"
_MEMBRANE_THICKNESS = 1e-9
_PLAIN_ERROR = OutputError()
ABOVE_STRENGTH = "the pull is above the reinforcement's strength, so it would break first"
ABOVE_LIMIT = Limit("above_limiting_load", "the pull is at or above limiting_load, which no strain reaches")


class Reinforcement(Model):
    """A linear elastic sheet or strip."""

    E_f = Input(
        "kPa", "Young's modulus of the reinforcement", "E_f", valid=POSITIVE, material="reinforcement",
        usual=(5e3, 1e9), typical=(1e5, 3e8), learn_from=_TENSION_TEST, measures="stiffness",
    )  # fmt: skip
    stiffness = Input(
        "kN/m", "tensile stiffness, E_f times thickness", "J", valid=POSITIVE, material="reinforcement",
        usual=(5, 1e7), stands_for=("E_f", lambda sheet: sheet.stiffness / sheet.thickness),
        learn_from=_TENSION_TEST, measures="stiffness",
    )  # fmt: skip
    nu_f = Input(
        "-", "Poisson's ratio of the reinforcement", "ν_f", valid=POISSON, typical=0.2, material="reinforcement",
        follows=("stiffness", lambda sheet: np.zeros(())),
    )  # fmt: skip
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
    limiting_load = Input(
        "kN/m", "asymptote of the load-strain curve", "T_lim", valid=POSITIVE, material="reinforcement", usual=(1, 1e5),
        typical=(20, 2000), learn_from="a tension curve that is taken far enough to bend",
    )  # fmt: skip
    creep_exponent = Input(
        "-", "power of time by which the stiffness falls", "c", valid=Interval(0, 1, "[)"), default=0.0,
        material="reinforcement", usual=(0, 0.3), typical=(0, 0.2),
        learn_from="a creep test over several log cycles of time. State that test's model_error, because an estimated "
        "model error can change with time and so mimic creep",
    )  # fmt: skip
    strength = Input(
        "kN/m", "tensile strength", "T_ult", valid=POSITIVE, material="reinforcement", usual=(0.5, 1e5),
        by_header=False, measures="strength",
    )  # fmt: skip

    @property
    def is_linear(self) -> bool:
        """Whether the reinforcement is linear elastic, with no creep."""
        return not (self.given("limiting_load") or self.given("creep_exponent"))

    @property
    def is_membrane(self) -> bool:
        """Whether it has a stiffness and no thickness. It then has loads and strains, but no stress or modulus."""
        return self.given("stiffness") and not self.given("thickness")

    @property
    def nominal_thickness(self) -> Array:
        """The thickness, or for a membrane one too small to matter."""
        return np.asarray(_MEMBRANE_THICKNESS) if self.is_membrane else self.thickness

    @property
    def nominal_modulus(self) -> Array:
        """E_f, or for a membrane its stiffness over its nominal thickness."""
        return self.stiffness / _MEMBRANE_THICKNESS if self.is_membrane else self.E_f

    @property
    def compliance(self) -> Array:
        """Axial strain over stress in plane strain: (1 - nu_f^2) / E_f (Abramento 1993, eq. 5.26)."""
        return (1 - self.nu_f**2) / self.nominal_modulus

    @property
    def membrane_stiffness(self) -> Array:
        """Force per width over strain in plane strain: thickness E_f / (1 - nu_f^2)."""
        return self.nominal_thickness / self.compliance

    @property
    def bending_stiffness(self) -> Array:
        """EI about the weak axis: E_f width thickness min(width, thickness)^2 / 12."""
        return self.E_f * self.width * self.thickness * np.minimum(self.width, self.thickness) ** 2 / 12

    def strain_in_soil(self, stress: Array) -> Array:
        """Hooke's law for a sheet that the soil holds in plane strain.

        Args:
            stress: The axial stress, in kPa.

        Returns:
            The axial strain, stress (1 - nu_f^2) / E_f.
        """
        return stress * self.compliance

    def membrane_force(self, strain: Array, cross_strain: Array) -> Array:
        """Hooke's law for a sheet that is stretched both ways.

        Args:
            strain: The strain along the force.
            cross_strain: The strain across it, in the sheet's plane.

        Returns:
            The force per width in kN/m, membrane_stiffness (strain + nu_f cross_strain).
        """
        return self.membrane_stiffness * (strain + self.nu_f * cross_strain)


class Creeping(Reinforcement):
    """A reinforcement that may be nonlinear and may creep, at a given time after loading."""

    time = Input("h", "time under load", "t", valid=NON_NEGATIVE, default=1.0, by_header="creep_exponent")

    @property
    def creep_factor(self) -> Array:
        """The stiffness at this time over that at 1 hour."""
        return self.time ** (-self.creep_exponent) if self.given("creep_exponent") else np.ones(())

    @property
    def load_strain(self) -> LoadStrain:
        """The load-strain law at this time, per unit width."""
        stiffness = self.stiffness if self.given("stiffness") else self.E_f * self.thickness
        limit = self.limiting_load if self.given("limiting_load") else np.asarray(np.inf)
        return LoadStrain(stiffness * self.creep_factor, limit)


class Pulled(Reinforcement):
    """A reinforcement with a pull on one end."""

    pull_stress = Input("kPa", "pull, as a stress", "σ_p", valid=NON_NEGATIVE)
    pull_force = Input(
        "kN", "pull", "F_p", valid=NON_NEGATIVE,
        stands_for=("pull_stress", lambda sheet: sheet.pull_force / (sheet.nominal_thickness * sheet.width)),
    )  # fmt: skip
    pull_force_per_width = Input(
        "kN/m", "pull for each unit of width", "T_p", valid=NON_NEGATIVE,
        stands_for=("pull_stress", lambda sheet: sheet.pull_force_per_width / sheet.nominal_thickness),
    )  # fmt: skip


def scaled_error(error: OutputError, factor: OfModel) -> OutputError:
    """Return the floor and the bound of a stress's `error`, for an output that is that stress times a `factor`."""

    def scaled(of_stress: OfModel | None) -> OfModel | None:
        return None if of_stress is None else lambda sheet: of_stress(sheet) * factor(sheet)

    return OutputError(floor=scaled(error.floor), bound=scaled(error.bound))


def forces_from(stress: str, what: str, error: OutputError = _PLAIN_ERROR) -> tuple[Output, Output]:
    """Return the force and force-per-width outputs for the output called `stress`, its description and its `error`."""

    def force(sheet: Reinforcement) -> Array:
        return getattr(sheet, stress) * sheet.thickness * sheet.width

    def per_width(sheet: Reinforcement) -> Array:
        return getattr(sheet, stress) * sheet.thickness

    force.__doc__ = f"F = {stress} * thickness * width"
    per_width.__doc__ = f"T = {stress} * thickness"
    of_force = scaled_error(error, lambda sheet: sheet.thickness * sheet.width)
    of_per_width = scaled_error(error, lambda sheet: sheet.thickness)
    return (
        Output("kN", what, "F", compute=force, multiple_of=stress, error=of_force),
        Output("kN/m", f"{what} per width", "T", compute=per_width, multiple_of=stress, error=of_per_width),
    )


def strain_from(stress: str, error: OutputError) -> Output:
    """Return an output for the strain, in soil, that goes with the stress output called `stress`."""

    def strain(sheet: Reinforcement) -> Array:
        return sheet.strain_in_soil(getattr(sheet, stress))

    strain.__doc__ = f"strain = {stress} * (1 - nu_f^2) / E_f, in plane strain (Abramento 1993, eq. 5.26)."
    return Output(
        "-", "strain of the reinforcement", "ε_f", percent=True, usual=STRAIN, compute=strain, multiple_of=stress,
        error=scaled_error(error, lambda sheet: sheet.compliance),
    )  # fmt: skip
