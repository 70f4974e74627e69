"""A sheet pulled out of soil (Abramento 1993, chapter 5). `path` solves the problem in dimensionless form.

    f, m, L  thickness, soil_height and length
    a, r     f / m and G / E_f, where G is the soil's shear modulus at this confinement
    D        1 + nu_m / 4 - 1.5 r (1 + nu_f) nu_f
    K1       6 / (m f D) [(1 - nu_m) a + 2 r (1 - nu_f^2)], eq. 2.11a
    K2       6 / (m f D) [(nu_m - 2 r (1 + nu_f) nu_f) sigma_1 - (1 - nu_m) (1 + a) sigma_3], eqs. 2.11b and c
    k, K     sqrt(K1), and K2 / K1, the stress in a long sheet
    mu       tan(delta)
    s, q     2 mu sigma_1 / f and k mu m / 4
    x        the distance from the loaded end

A bonded zone of length l lies between a slipped length x1 at the loaded end and d at the free end, so L = x1 + l + d.
A and B are the stress less K at the zone's loaded and free edges. A state of the sheet satisfies

    pull = K + A + s x1 + q^2 A [1 - exp(-k x1 / q)]
    0    = K + B - s d - q^2 B [1 - exp(-k d / q)]
    A coth(k l) - B csch(k l) = s / k + q A      once the loaded end slips; until then x1 = 0
    A csch(k l) - B coth(k l) = s / k + q B      once the free end slips; until then d = 0

and the path is the sequence of states from no pull to l = 0. With variant = "load_transfer", q is 0 throughout.
"""

from dataclasses import replace

import numpy as np

from ...core.cached import cached_property
from ...core.errors import Limit
from ...core.fields import FRACTION, ROUNDING, Array, Choice, Input, Interval, caution, coordinate, output
from ...core.model_error import OutputError
from ...core.typical import Header, Per, TypicalTest, Words
from ...materials import typical
from ...materials.coordinates import normal_stress_coordinate
from ...materials.reinforcement import Pulled, forces_from, strain_from
from .. import equations, error_priors, sketches
from ..shear_lag import AlignedSheet, stiffness_coordinate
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
# The equations divide by q. This value gives the limit q = 0 to within rounding error.
_NO_COUPLING = np.asarray(1e-100)
_FAR_FROM_FRICTION, _NEARLY_LOCKED = 0.1, 0.7
_WHOLE_SHEET = ("normal_level", "relative_stiffness", "length_level")
_YIELD_ERROR = OutputError(along=_WHOLE_SHEET)
_RESISTANCE_ERROR = OutputError(along=_WHOLE_SHEET, defines=("delta",))
_STRESS_ERROR = OutputError(floor=lambda sheet: sheet._error_floor)

_NORMAL = Header("sigma_1", Words(f"{typical.NORMAL_STRESS.says}|sigma 1", typical.NORMAL_STRESS.may_say))
_PEAK = Header("peak_force", typical.PEAK_PULL)
_LID = Per("loaded area", "m^2", "0.25 m^2", Words("area", "box|plate|loaded"))


class Pullout(AlignedSheet, Pulled):
    """A sheet pulled from one end, out of soil under sigma_1 and sigma_3."""

    name = "pullout"
    error_prior = error_priors.PULLOUT
    draws_at_once = 4096
    sketch = staticmethod(sketches.pullout)
    equations = staticmethod(equations.pullout)
    typical_test = TypicalTest(
        "peak_force_per_width",
        {"length": 0.4, "soil_height": 0.57, "sigma_1": 49, "sigma_3": 21},
        columns=(
            _NORMAL,
            Header("sigma_1", typical.NORMAL_LOAD, "normal load", per=_LID),
            Header("sigma_1", typical.NORMAL_LOAD),
            Header("sigma_3", Words("lateral|horizontal|minor|sigma ?(3|h)", "stress|pressure|principal|eff")),
            Header("sigma_1", Words("confining", "stress|pressure"), doubt="taken as the stress across the sheet"),
            _PEAK,
            Header("peak_force_per_width", typical.PEAK_PULL),
            Header("pull_force", typical.PULL),
            Header("pull_force_per_width", typical.PULL),
            # Not a displacement or an extension: the clamp's travel includes the free length and any sliding.
            Header("elongation", Words("elongation|elong", "sheet|strip|reinforcement|embedded")),
            typical.STRAIN_GAUGES,
            typical.EMBEDDED_LENGTH,
            *typical.SHEET_SIZES,
        ),
        axes=(_NORMAL, _PEAK),
        lookalikes=("stress", "stress_ratio", "slip_length"),
        loads=("pull_force", "pull_force_per_width", "pull_stress"),
        peaks={"pull_force": "peak_force", "pull_force_per_width": "peak_force_per_width"},
        # Under shear lag, the interface of a soft sheet locks.
        kinds=(typical.GEOSYNTHETIC.but(variant="load_transfer"), typical.STEEL),
        in_field={"length": 3, "soil_height": 0.6},
    )

    variant = Choice("whether pulling changes the normal traction", ("shear_lag", "load_transfer"), "shear_lag")
    pull_stress = replace(Pulled.inputs["pull_stress"], ends_at_peak=True)
    pull_force = replace(Pulled.inputs["pull_force"], ends_at_peak=True)
    pull_force_per_width = replace(Pulled.inputs["pull_force_per_width"], ends_at_peak=True)
    pull_fraction = Input(
        "-", "pull over the peak", "F_p/F_peak", valid=FRACTION,
        stands_for=("pull_stress", lambda sheet: sheet.pull_fraction * sheet.peak_stress),
    )  # fmt: skip
    path_position = Input(
        "-", "place on the whole path: pull_fraction up to 1, then from the peak to the residual at 2",
        valid=Interval(0, 2, "[]"),
        stands_for=("pull_stress", lambda sheet: np.minimum(sheet.path_position, 1) * sheet.peak_stress),
    )  # fmt: skip

    normal_level = normal_stress_coordinate(lambda sheet: sheet.sigma_1)
    relative_stiffness = stiffness_coordinate()

    @coordinate("embedded length")
    def length_level(self) -> Array:
        """Progressive failure grows with the length, so this does not level off."""
        return np.log10(self.length)

    @coordinate("place along the sheet")
    def from_the_clamp(self) -> Array:
        return 2 * self.x / self.length

    @coordinate("share of the peak pull")
    def pull_level(self) -> Array:
        if self.given("path_position"):
            return 2 * self.path_position
        return 2 * np.minimum(self.pull_stress / self.peak_stress, 1)

    @output("kPa", "pull at which the first end slips", "σ_I", error=_YIELD_ERROR)
    def yield_stress(self) -> Array:
        """yield_stress = K + min(A_loaded, A_free), or 0 if that is negative. Each end starts to slip at

        A_loaded = [(s / k) tanh(k L) - K sech(k L)] / [1 - q tanh(k L)]      eq. 5.10a
        A_free   = (s / k - q K) sinh(k L) - K cosh(k L)
        """
        return self._pull(self._path.first_yield)

    @output("kPa", "pull at which the second end slips", "σ_II", error=_YIELD_ERROR)
    def upper_yield_stress(self) -> Array:
        """The pull of the first state with both ends slipping, or 0 if that is negative (eqs. 5.17 and 5.18).

        If the loaded end slips first, that state has B = -K and tanh(k l / 2) = q + K k (1 - q^2) / s.
        If one end never slips, it is the residual state.
        """
        return np.maximum(self._pull(self._path.upper_yield), 0)

    @output("kPa", "peak pull", "σ_pp", resistance=True, error=_RESISTANCE_ERROR)
    def peak_stress(self) -> Array:
        """peak_stress = the greatest, over the path, of K + A + s x1 + q^2 A [1 - exp(-k x1 / q)] (section 5.2.2)."""
        return self._pull(self._path.peak)

    @output("kPa", "pull as the last bond goes", "σ_pr", resistance=True, error=_RESISTANCE_ERROR)
    def residual_stress(self) -> Array:
        """residual_stress = K + A + s x1 + q^2 A [1 - exp(-k x1 / q)] at l = 0 (section 5.3.2.4).

        With both ends slipping, A = B = q s / (k (1 - q^2)) there.
        """
        return self._pull(self._path.residual)

    @output("kPa", "steady sliding resistance", "σ_L", resistance=True, error=_RESISTANCE_ERROR)
    def sliding_stress(self) -> Array:
        """sliding_stress = s L = 2 sigma_1 L tan(delta) / f, by limit equilibrium (section 5.3.2.4)."""
        return self.s * self.length

    @output("kPa", "pull at this place on the path", "σ_p")
    def applied_stress(self) -> Array:
        """applied_stress = K + A + s x1 + q^2 A [1 - exp(-k x1 / q)], the stress at x = 0 (section 5.2.2).

        Up to the peak it is the pull given. Beyond, l = (2 - path_position) times the l at the peak.
        """
        return self._pull(self._state)

    @output("kPa", "stress in the sheet", "σ_f", error=_STRESS_ERROR)
    def stress(self) -> Array:
        """The stress at x (eqs. 5.8, 5.13 and 5.21):

        loaded end's slip, u = x1 - x:    stress = K + A + s u + q^2 A [1 - exp(-k u / q)]
        bonded zone, u = x - x1:          stress = K + [A sinh k(l - u) + B sinh(k u)] / sinh(k l)
        free end's slip, u = x - x1 - l:  stress = K + B - s u - q^2 B [1 - exp(-k u / q)]
        """
        return self._stress_unit * self._at_x.stress

    yield_force, yield_force_per_width = forces_from("yield_stress", "pull at first slip")
    upper_yield_force, upper_yield_force_per_width = forces_from("upper_yield_stress", "pull at second slip")
    peak_force, peak_force_per_width = forces_from("peak_stress", "peak pull")
    residual_force, residual_force_per_width = forces_from("residual_stress", "residual pull")
    sliding_force, sliding_force_per_width = forces_from("sliding_stress", "steady sliding resistance")
    applied_force, applied_force_per_width = forces_from("applied_stress", "pull")
    force, force_per_width = forces_from("stress", "load in the sheet", _STRESS_ERROR)
    strain = strain_from("stress", _STRESS_ERROR)

    @output("kPa", "shear traction on each face, negative where it resists the pull", "τ_i")
    def shear_traction(self) -> Array:
        """shear_traction = (f / 2) d(stress)/dx, eq. 5.7a."""
        return self.mu * self.sigma_1 * self._at_x.slope

    @output("kPa", "normal traction on each face", "σ_i")
    def normal_traction(self) -> Array:
        """normal_traction = sigma_1 + (m f / 8) d^2(stress)/dx^2, eq. 5.7b.

        In the loaded end's slip the second term is subtracted, as in eq. 5.12. With "load_transfer" it is left out.
        """
        return self.sigma_1 * self._at_x.pressure

    @output("m", "elongation since the pull began", "Δu", usual=(0, 0.5), abscissa=True)
    def elongation(self) -> Array:
        """elongation = (1 - nu_f^2) / E_f * integral from 0 to L of (stress - stress at no pull) dx, eq. 5.26."""
        gained = self._path.area(self._state) - self._path.area(self._path.at(np.zeros(())))
        return self.compliance * gained * self._stress_unit / self.k

    @output("m", "slipped length at the loaded end", "x_1")
    def slip_length(self) -> Array:
        """slip_length = x1, which solves pull = K + A + s x1 + q^2 A [1 - exp(-k x1 / q)] (section 5.2.2)."""
        return self._state.x1 / self.k

    @output("m", "slipped length at the free end", "d")
    def free_slip_length(self) -> Array:
        """free_slip_length = d, which solves K + B = s d + q^2 B [1 - exp(-k d / q)] (section 5.2.2)."""
        return self._state.d / self.k

    @output("kPa", "mean lateral stress in the soil", "σ_xx")
    def soil_stress(self) -> Array:
        """soil_stress = a stress + (1 + a) sigma_3, eq. 5.2."""
        return self.soil_lateral_stress(self.stress)

    @output("deg", "friction mobilised in the soil beside the sheet", "φ_mob")
    def mobilised_friction(self) -> Array:
        """The pseudo-friction of section 5.3.3, or 90 degrees where the soil would be in tension:

        sin(mobilised_friction) = radius / centre
        radius = sqrt((soil_stress - normal_traction)^2 / 4 + shear_traction^2)
        centre = (soil_stress + normal_traction) / 2
        """
        return self._friction(self._at_x)

    @output("deg", "most friction mobilised in the soil at the bonded zone's edges; at the peak if no pull is given")
    def max_mobilised_friction(self) -> Array:
        """max_mobilised_friction = the greater mobilised_friction, of those at x1 and x1 + l (section 5.3.3)."""
        state = self._state if self.has("pull_stress") else self._path.peak
        front = self._friction(self._path.local(state, state.x1))
        back = self._friction(self._path.local(state, state.x1 + state.z))
        return np.maximum(front, back)

    @caution("the friction mobilised in the soil at the sliding front exceeds phi, though it tends to be overestimated")
    def soil_past_peak(self) -> Array:
        return self.max_mobilised_friction > self.phi

    @caution(
        "the shear_lag variant's peak differs from plain friction by over 10 %, through an effect that depends on "
        "soil_height; delta is then not comparable with that of the anchorage model, which you should use in the field"
    )
    def hangs_on_soil_height(self) -> Array:
        return np.abs(self.peak_stress / self.sliding_stress - 1) > _FAR_FROM_FRICTION

    @caution("the interface nearly locks, so the peak is very sensitive to delta; the anchorage model does not lock")
    def nearly_locks(self) -> Array:
        return (self.q > _NEARLY_LOCKED) & (self.variant == "shear_lag")

    @caution("consolidation alone would make one end slip against the pull, but the model keeps that end bonded")
    def reverse_slip(self) -> Array:
        loaded = self._path.local(self._state, np.zeros(()))
        free = self._path.local(self._state, self._path.Z)
        return (loaded.slope > loaded.pressure + ROUNDING) | (free.slope > free.pressure + ROUNDING)

    @property
    def is_membrane(self) -> bool:
        """Always False: most of the outputs are stresses, which need a thickness."""
        return False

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
        self.refuse(ABOVE_PEAK, self.pull_stress > self.peak_stress * (1 + ROUNDING))
        rising = self._path.at(self.pull_stress / self._stress_unit)
        if not self.given("path_position"):
            return rising
        falling = self._path.after_peak(np.maximum(self.path_position - 1, 0))
        return choose(self.path_position > 1, falling, rising)

    @cached_property
    def _at_x(self) -> Local:
        return self._path.local(self._state, self.k * self.place)

    def _pull(self, state: State) -> Array:
        return self._stress_unit * self._path.pull(state)

    def _friction(self, local: Local) -> Array:
        """Return the pseudo-friction of section 5.3.3; 90 degrees where the soil would be in tension."""
        lateral = self.soil_lateral_stress(self._stress_unit * local.stress)
        normal = self.sigma_1 * local.pressure
        radius = np.hypot((lateral - normal) / 2, self.mu * self.sigma_1 * local.slope)
        return np.degrees(np.arcsin(radius / np.maximum((lateral + normal) / 2, radius)))
