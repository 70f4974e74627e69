"""A sheet pulled out of soil (Abramento 1993, chapter 5). `path` solves it; this module gives the answers units."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from ..core.errors import Limit
from ..core.fields import FRACTION, Array, Choice, Input, Interval, caution, output
from ..core.model import TypicalTest
from ..materials import STRESS_HEADERS, Pulled, forces_from, strain_from
from ..shear_lag import AlignedSheet
from .path import Local, Path, State, choose

LOCKED = Limit(
    "locked_interface",
    "the interface locks (eq. 5.27): for this delta, G_m and E_f the soil or the sheet fails before it can slide. "
    'Use variant = "load_transfer", which keeps the normal traction at sigma_1',
)
ABOVE_PEAK = Limit(
    "pull_above_peak",
    "the pull is above the peak that the sheet can hold. Give readings near the peak as pull_fraction, or leave them "
    "out and observe peak_force",
)
# The equations divide by q, and at this size give the limit q = 0 to rounding.
_NO_COUPLING = np.asarray(1e-100)
_ROUNDING = 1e-9


class Pullout(AlignedSheet, Pulled):
    """A sheet pulled from one end, out of soil under sigma_1 and sigma_3."""

    name = "pullout"
    typical_test = TypicalTest(
        "peak_force_per_width",
        {"length": 0.4, "soil_height": 0.57, "sigma_1": 49, "sigma_3": 21},
        {
            **STRESS_HEADERS,
            "peak_force": "peak|max|ultimate",
            "peak_force_per_width": "peak|max|ultimate",
            "pull_force": "load|force|pull",
            "pull_force_per_width": "load|force|pull",
            "elongation": "elong|exten|displ",
            "length": "length",
        },
    )

    variant = Choice("whether pulling changes the normal traction", ("shear_lag", "load_transfer"), "shear_lag")
    pull_stress, pull_force, pull_force_per_width = (
        replace(Pulled.inputs[name], ends_at_peak=True) for name in Pulled.spellings("pull_stress")
    )
    pull_fraction = Input(
        "-", "pull over the peak", "F_p/F_peak", valid=FRACTION,
        stands_for=("pull_stress", lambda sheet: sheet.pull_fraction * sheet.peak_stress),
    )  # fmt: skip
    path_position = Input(
        "-", "place on the whole path: pull_fraction up to 1, then from the peak to the residual at 2",
        valid=Interval(0, 2, "[]"),
        stands_for=("pull_stress", lambda sheet: np.minimum(sheet.path_position, 1) * sheet.peak_stress),
    )  # fmt: skip

    @output("kPa", "pull at which the first end slips", "σ_I")
    def yield_stress(self) -> Array:
        return self._pull(self._path.first_yield)

    @output("kPa", "pull at which the second end slips", "σ_II")
    def upper_yield_stress(self) -> Array:
        return np.maximum(self._pull(self._path.upper_yield), 0)

    @output("kPa", "peak pull", "σ_pp")
    def peak_stress(self) -> Array:
        return self._pull(self._path.peak)

    @output("kPa", "pull as the last bond goes", "σ_pr")
    def residual_stress(self) -> Array:
        return self._pull(self._path.residual)

    @output("kPa", "steady sliding resistance", "σ_L")
    def sliding_stress(self) -> Array:
        """Limit equilibrium, section 5.3.2.4."""
        return self.s * self.length

    @output("kPa", "pull at this place on the path", "σ_p")
    def applied_stress(self) -> Array:
        return self._pull(self._state)

    @output("kPa", "stress in the sheet", "σ_f")
    def stress(self) -> Array:
        return self._stress_unit * self._at_x.stress

    yield_force, yield_force_per_width = forces_from("yield_stress", "pull at first slip")
    upper_yield_force, upper_yield_force_per_width = forces_from("upper_yield_stress", "pull at second slip")
    peak_force, peak_force_per_width = forces_from("peak_stress", "peak pull")
    residual_force, residual_force_per_width = forces_from("residual_stress", "residual pull")
    sliding_force, sliding_force_per_width = forces_from("sliding_stress", "steady sliding resistance")
    applied_force, applied_force_per_width = forces_from("applied_stress", "pull")
    force, force_per_width = forces_from("stress", "load in the sheet")
    strain = strain_from("stress")

    @output("kPa", "shear traction on each face, negative where it resists the pull", "τ_i")
    def shear_traction(self) -> Array:
        """Eq. 5.7a."""
        return self.mu * self.sigma_1 * self._at_x.slope

    @output("kPa", "normal traction on each face", "σ_i")
    def normal_traction(self) -> Array:
        return self.sigma_1 * self._at_x.pressure

    @output("m", "elongation since the pull began", "Δu", usual=(0, 0.5), abscissa=True)
    def elongation(self) -> Array:
        """Eq. 5.26."""
        gained = self._path.area(self._state) - self._path.area(self._path.at(np.zeros(())))
        return self.compliance * gained * self._stress_unit / self.k

    @output("m", "slipped length at the loaded end", "x_1")
    def slip_length(self) -> Array:
        return self._state.x1 / self.k

    @output("m", "slipped length at the free end", "d")
    def free_slip_length(self) -> Array:
        return self._state.d / self.k

    @output("kPa", "mean lateral stress in the soil", "σ_xx")
    def soil_stress(self) -> Array:
        """Eq. 5.2."""
        return self.soil_lateral_stress(self.stress)

    @output("deg", "friction mobilised in the soil beside the sheet", "φ_mob")
    def mobilised_friction(self) -> Array:
        return self._friction(self._at_x)

    @output("deg", "most friction mobilised in the soil at the bonded zone's edges; at the peak if no pull is given")
    def max_mobilised_friction(self) -> Array:
        state = self._state if self.has("pull_stress") else self._path.peak
        front, back = (self._friction(self._path.local(state, x)) for x in (state.x1, state.x1 + state.z))
        return np.maximum(front, back)

    @caution("the soil at the sliding front passes its peak friction, by an estimate that errs high")
    def soil_past_peak(self) -> Array:
        return self.max_mobilised_friction > self.phi

    @caution("consolidation alone slips an end against the pull's direction, which the model leaves bonded")
    def reverse_slip(self) -> Array:
        loaded, free = (self._path.local(self._state, x) for x in (np.zeros(()), self._path.Z))
        return (loaded.slope > loaded.pressure + _ROUNDING) | (free.slope > free.pressure + _ROUNDING)

    @cached_property
    def _stress_unit(self) -> Array:
        return self.s / self.k

    @cached_property
    def _path(self) -> Path:
        q = self.q if self.variant == "shear_lag" else _NO_COUPLING
        self.refuse(LOCKED, q >= 1)
        return Path(self.k * self.length, self.K / self._stress_unit, np.where(q < 1, q, np.nan))

    @cached_property
    def _state(self) -> State:
        self.refuse(ABOVE_PEAK, self.pull_stress > self.peak_stress * (1 + _ROUNDING))
        rising = self._path.at(self.pull_stress / self._stress_unit)
        if not self.given("path_position"):
            return rising
        return choose(self.path_position > 1, self._path.after_peak(np.maximum(self.path_position - 1, 0)), rising)

    @cached_property
    def _at_x(self) -> Local:
        return self._path.local(self._state, self.k * self.place)

    def _pull(self, state: State) -> Array:
        return self._stress_unit * self._path.pull(state)

    def _friction(self, local: Local) -> Array:
        """The pseudo-friction of section 5.3.3; 90 degrees where the soil would be in tension."""
        lateral, normal = self.soil_lateral_stress(self._stress_unit * local.stress), self.sigma_1 * local.pressure
        radius = np.hypot((lateral - normal) / 2, self.mu * self.sigma_1 * local.slope)
        return np.degrees(np.arcsin(radius / np.maximum((lateral + normal) / 2, radius)))
