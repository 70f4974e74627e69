"""A sheet, strip or nail pulled out of rigid soil: a pullout box, or an anchored length in the field.

    dT/dx = -2 tau(u)      the interface's law, on both faces
    du/dx = -e(T)          the reinforcement's law, at this time
    T(L) = 0               and u(0) + e(T(0)) free_length = clamp_displacement

T is the load for each unit of width, u the slip, L the length and tau_p the interface's peak. A bar of some diameter is
a strip with the same perimeter and the same axial stiffness.
"""

from dataclasses import replace

import numpy as np

from ...core.cached import cached_property
from ...core.errors import Limit
from ...core.fields import NON_NEGATIVE, POSITIVE, ROUNDING, Array, Input, caution, coordinate, output
from ...core.model_error import OutputError
from ...core.typical import Header, TypicalTest, Words
from ...materials import typical
from ...materials.coordinates import adhesion_shape, normal_stress_coordinate, time_coordinate
from ...materials.interface import INTERFACE_LAW, Interface
from ...materials.load_strain import LoadStrain
from ...materials.ranges import SOIL_STRESS, SPECIMEN_SIZE, STRAIN
from ...materials.reinforcement import ABOVE_STRENGTH, Creeping
from ...materials.strength import Frictional
from .. import equations, error_priors, sketches
from ..shear_lag import OFF_THE_SHEET
from .march import Anchor
from .path import State, peak_load, rigid_plastic_state, state_at

NO_GRIP = Limit("no_grip", "with no normal stress and no adhesion, the interface has no shear strength")
NEAR_LIMIT = Limit("near_limiting_load", "the pull is close to limiting_load, where the strain grows without bound")

_OF_CLAMP = "clamp|front|frontal|head|jack|actuator|pullout|pull out|horizontal"
_CLAMP = Header(
    "clamp_displacement", Words(f"({_OF_CLAMP}) ({typical.MOVEMENT})|stroke", f"{_OF_CLAMP}|{typical.MOVEMENT}")
)
_TELLTALE = Words("tt|telltale|tell tale|wire|lvdt|internal", rf"{typical.MOVEMENT}|at|x|[cm]?m|\d+")


class Anchorage(Creeping, Interface, Frictional):
    """A sheet, strip or nail pulled out of rigid soil, allowing for nonlinearity, creep and interface softening."""

    name = "anchorage"
    draws_at_once = 256  # the path's arrays then stay in the processor's cache
    error_prior = error_priors.ANCHORAGE
    sketch = staticmethod(sketches.anchorage)
    equations = staticmethod(equations.anchorage)
    typical_test = TypicalTest(
        "peak_force_per_width",
        {"length": 1, "normal_stress": 30},
        columns=(
            Header("normal_stress", typical.NORMAL_STRESS),
            Header("normal_stress", Words("confining", "stress|pressure")),
            _CLAMP,
            Header("peak_force", typical.PEAK_PULL),
            Header("peak_force_per_width", typical.PEAK_PULL),
            Header("force", typical.PULL),
            Header("force_per_width", typical.PULL),
            Header("displacement", _TELLTALE, each_at="x"),
            replace(_CLAMP, words=Words(typical.MOVEMENT), doubt="taken as the clamp's"),
            typical.STRAIN_GAUGES,
            typical.EMBEDDED_LENGTH,
            *typical.SHEET_SIZES,
        ),
        axes=(_CLAMP, Header("force", typical.PULL)),
        lookalikes=("displacement", "time"),
        kinds=typical.REINFORCEMENTS,
        determined_by={"peak_slip": "clamp_displacement", "residual_ratio": "clamp_displacement"},
        in_field={"length": 3},
    )

    length = Input("m", "anchored length", "L", valid=POSITIVE, usual=SPECIMEN_SIZE)
    normal_stress = Input("kPa", "normal stress", "σ_n", valid=NON_NEGATIVE, usual=SOIL_STRESS)
    clamp_displacement = Input(
        "m", "displacement of the clamp", "u_0", valid=NON_NEGATIVE, usual=(1e-5, 1), typical=0.02
    )
    free_length = Input("m", "length between the clamp and the soil", "L_f", valid=NON_NEGATIVE, default=0.0)
    x = Input("m", "distance from the loaded end", "x", valid=NON_NEGATIVE, default=0.0)
    diameter = Input("m", "diameter of a bar or nail", "d", valid=POSITIVE, usual=(0.002, 1))

    normal_level = normal_stress_coordinate(lambda anchorage: anchorage.normal_stress)
    time_level = time_coordinate()

    @coordinate("anchored length")
    def anchored_level(self) -> Array:
        """Half of log10 of the length. It is halved because this model already accounts for progressive failure."""
        return np.log10(self.length) / 2

    @output("kN/m", "load per width", "T", error=OutputError(defines=INTERFACE_LAW))
    def force_per_width(self) -> Array:
        """T at x, which solves dT/dx = -2 tau(u) and du/dx = -e(T)."""
        return self._state.load * self._per_width

    @output("kN", "load", "F", multiple_of="force_per_width")
    def force(self) -> Array:
        """F = T width."""
        return self._state.load * self._width

    @output("-", "strain of the reinforcement", "ε_f", percent=True, usual=STRAIN, multiple_of="force_per_width")
    def strain(self) -> Array:
        """strain = T / [J (1 - T / limiting_load)], with J at this time."""
        return self._sheet.strain(self._state.load)

    @output(
        "m", "displacement of the reinforcement", "u", usual=(0, 1), error=OutputError(separate_size=True, slope=0.5)
    )
    def displacement(self) -> Array:
        """u at x, which solves dT/dx = -2 tau(u) and du/dx = -e(T)."""
        return self._state.displacement

    @output("kN/m", "peak pull per width", "T_peak", resistance=True, multiple_of="force_per_width")
    def peak_force_per_width(self) -> Array:
        """T_peak = the greatest T(0) over the whole pull. With no softening that is 2 tau_p L."""
        return self._peak * self._per_width

    @output("kN", "peak pull", "F_peak", resistance=True, multiple_of="force_per_width")
    def peak_force(self) -> Array:
        """F_peak = T_peak width."""
        return self._peak * self._width

    @output("-", "interaction coefficient", "C_i", resistance=True, multiple_of="force_per_width")
    def interaction_coefficient(self) -> Array:
        """C_i = T_peak / (2 normal_stress L tan phi)."""
        return self._peak / (2 * self.normal_stress * self.length * np.tan(np.radians(self.phi)))

    @output("-", "pullout resistance factor", "F*", resistance=True, multiple_of="force_per_width")
    def pullout_factor(self) -> Array:
        """F* = tau_p / normal_stress."""
        return self._grip / (2 * self.normal_stress)

    @output("-", "scale factor, for progressive failure", "α")
    def scale_factor(self) -> Array:
        """alpha = T_peak / (2 F* normal_stress L)."""
        return self._peak / (self._grip * self.length)

    @caution(ABOVE_STRENGTH)
    def above_strength(self) -> Array:
        if not self.given("strength"):
            return np.asarray(False)
        pull = self._state_at(np.zeros(())).load if self.given("clamp_displacement") else self._peak
        return pull * self._per_width > self.strength

    @property
    def _adhesion_shape(self) -> Array:
        return adhesion_shape(self.normal_stress)

    @property
    def _width(self) -> Array:
        """The width, or for a bar that of a strip with the same perimeter."""
        return np.pi * self.diameter / 2 if self.given("diameter") else self.width

    @property
    def _per_width(self) -> Array | float:
        """A bar's loads and stiffness are for each unit of the reinforcement's own width, if it is given one."""
        return self._width / self.width if self.given("diameter") else 1.0

    @cached_property
    def _grip(self) -> Array:
        grip = 2 * self.sliding_resistance(self.normal_stress)
        self.refuse(NO_GRIP, grip == 0)
        return grip

    @cached_property
    def _sheet(self) -> LoadStrain:
        if not self.given("diameter"):
            return self.load_strain
        if self.has("width"):
            return LoadStrain(*(each / self._per_width for each in self.load_strain))
        return LoadStrain(self.E_f * self.diameter / 2 * self.creep_factor, np.asarray(np.inf))

    @cached_property
    def _anchor(self) -> Anchor:
        return Anchor(self.length, self._grip, *self._sheet, *self.slip_curve)

    @cached_property
    def _peak(self) -> Array:
        if self.given("residual_ratio"):
            return peak_load(self._anchor)
        full = self._grip * self.length
        return np.minimum(full, self._sheet.limiting_load) if self.given("limiting_load") else full

    @cached_property
    def _state(self) -> State:
        self.refuse(OFF_THE_SHEET, self.x > self.length * (1 + ROUNDING))
        return self._state_at(np.minimum(self.x, self.length))

    def _state_at(self, x: Array) -> State:
        if self.has_slip_curve:
            state = state_at(self._anchor, self.free_length, self.clamp_displacement, x)
            self.refuse(NEAR_LIMIT, np.isnan(state.load) & np.isfinite(self._sheet.limiting_load))
            return state
        return rigid_plastic_state(self._sheet, self._grip, self.length, self.free_length, self.clamp_displacement, x)
