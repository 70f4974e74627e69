"""Reinforcement alone in uniaxial tension.

J is the stiffness at this time, and T the pull for each unit of width. Other symbols are the names of inputs.
"""

import numpy as np

from ..core.errors import MissingInput
from ..core.fields import NON_NEGATIVE, Array, Input, caution, coordinate, output
from ..core.model_error import OutputError
from ..core.typical import Header, LoadingCurve, TypicalTest, Window, Words
from ..materials import typical
from ..materials.coordinates import time_coordinate
from ..materials.ranges import STRAIN
from ..materials.reinforcement import ABOVE_LIMIT, ABOVE_STRENGTH, Creeping, Pulled
from . import equations, error_priors, sketches

_SMALL_STRAIN, _USUAL_STRAIN = 0.002, 0.02
_MAX_CURVATURE_SHAPE = 5
_DESIGN_LIFE = 75 * 365.25 * 24  # hours
_LAW = ("E_f", "stiffness", "limiting_load", "creep_exponent")
_INVERSE_STRAIN_ERROR = OutputError(inverse_of="strain")

_PULL = Header("pull_force", typical.TENSILE_FORCE)
_STRAIN = Header("strain", typical.TENSILE_STRAIN)
_EXTENSION = Words("extension|extensometer|elongation|ext|delta l|verlangerung", r"tensile|axial|video|\d+")
_STROKE = Words(f"stroke|crosshead|{typical.MOVEMENT}", "tensile|axial|cross head|actuator|standard")
_POSITION = Words("position", "crosshead|cross head|actuator")
_TIME = Words("time|duration", "elapsed|s|sec|min|h|hrs?|hours|d|days")
_GRIPS = "the machine's travel includes any slip in the grips"


class Tension(Pulled, Creeping):
    """Reinforcement alone, pulled in air."""

    name = "tension"
    error_prior = error_priors.TENSION
    sketch = staticmethod(sketches.tension)
    equations = staticmethod(equations.tension)
    loading_curve = LoadingCurve(
        movements=("strain", "pull_strain"),
        loads=("pull_force", "pull_force_per_width", "pull_stress", "force_per_width", "force"),
    )
    typical_test = TypicalTest(
        "secant_stiffness",
        columns=(
            _PULL,
            Header("pull_force_per_width", typical.TENSILE_FORCE),
            Header("pull_stress", Words("stress|sigma|spannung", "tensile|axial|engineering|eng|nominal")),
            _STRAIN,
            Header("strain", Words("strain", f"{_STROKE.says}|{_STROKE.may_say}"), doubt=_GRIPS),
            Header("strain", _EXTENSION, "extension", per=typical.GAUGE_LENGTH),
            Header("strain", _STROKE, "stroke", per=typical.GAUGE_LENGTH, doubt=_GRIPS),
            Header("strain", _POSITION, "position", per=typical.GAUGE_LENGTH, zero_first=True, doubt=_GRIPS),
            *typical.SHEET_SIZES,
        ),
        axes=(_STRAIN, _PULL),
        loads=("pull_force", "pull_force_per_width", "pull_stress"),
        windows=(Window(_TIME, "the load is held, so this is drafted as a creep test", gives="time"),),
        kinds=typical.REINFORCEMENTS,
        determined_by={"creep_exponent": "time"},
        in_field={"time": _DESIGN_LIFE},
    )

    pull_strain = Input(
        "-", "strain that is imposed", "ε_f", valid=NON_NEGATIVE, percent=True, usual=STRAIN,
        stands_for=("pull_stress", lambda sheet: sheet._stress_at(sheet.pull_strain)),
    )  # fmt: skip

    time_level = time_coordinate()

    @coordinate("strain of the reinforcement")
    def strain_level(self) -> Array:
        return np.log1p(self.strain / _SMALL_STRAIN)

    @output("kPa", "Young's modulus", "E_f", error=OutputError(defines=_LAW))
    def modulus(self) -> Array:
        """modulus = E_f, which is stiffness / thickness if a stiffness is given."""
        return self.E_f

    @output("-", "strain", "ε_f", percent=True, usual=STRAIN, abscissa=True, error=OutputError(defines=_LAW))
    def strain(self) -> Array:
        """strain = T / [J (1 - T / limiting_load)]. The sheet is free to narrow, so Poisson's ratio plays no part."""
        return self._stress / self._secant_modulus

    @output("kN/m", "load per width", "T", by_header="pull_strain", error=_INVERSE_STRAIN_ERROR)
    def force_per_width(self) -> Array:
        """T = pull_strain / (1/J + pull_strain / limiting_load)."""
        return self._stress * self.nominal_thickness

    @output("kN", "load", "F", multiple_of="force_per_width", by_header="pull_strain")
    def force(self) -> Array:
        """F = T width."""
        return self.force_per_width * self.width

    @output("kN/m", "secant stiffness", "J_s", by_header=False, error=_INVERSE_STRAIN_ERROR)
    def secant_stiffness(self) -> Array:
        """J_s = T / strain = J (1 - T / limiting_load). With no pull it is J."""
        return self._secant_modulus * self.nominal_thickness

    @caution(ABOVE_STRENGTH)
    def above_strength(self) -> Array:
        if not (self.given("strength") and self.has("pull_stress")):
            return np.asarray(False)
        return self.force_per_width > self.strength

    def _conditions(self) -> dict[str, tuple[Input, Array]]:
        """Return the conditions. A membrane has no stress to compare, so its pull is a force per width."""
        found = super()._conditions()
        if self.is_membrane and "pull_stress" in found:
            del found["pull_stress"]
            found["pull_force_per_width"] = (self.inputs["pull_force_per_width"], self.force_per_width)
        return found

    @property
    def _curvature_shape(self) -> Array:
        """A basis function of the model error: the logarithm of a secant stiffness falls linearly with the strain."""
        return np.minimum(self.strain / _USUAL_STRAIN, _MAX_CURVATURE_SHAPE) - 0.5

    @property
    def _omitted_creep_shape(self) -> Array:
        """A basis function of the model error: with no creep_exponent, the reinforcement may still creep."""
        return np.zeros(()) if self.given("creep_exponent") else self.coordinates["time_level"].compute(self)

    @property
    def _stress(self) -> Array:
        if self.is_membrane and self.given("pull_stress"):
            raise MissingInput("thickness", reason="a membrane is pulled by a load or a strain, not by a stress")
        return self.pull_stress

    @property
    def _secant_modulus(self) -> Array:
        modulus = self.nominal_modulus * self.creep_factor
        if not (self.given("limiting_load") and self.has("pull_stress")):
            return modulus
        self.refuse(ABOVE_LIMIT, self.force_per_width >= self.limiting_load)
        return modulus * self.load_strain.secant_share(self.force_per_width)

    def _stress_at(self, strain: Array) -> Array:
        if self.given("limiting_load"):
            return self.load_strain.load(strain) / self.nominal_thickness
        return strain * self.nominal_modulus * self.creep_factor
