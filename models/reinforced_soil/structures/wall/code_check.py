"""The load and resistance factor check of a wall. Each output is a capacity-to-demand ratio, which passes at 1.

The rules are from restatements of FHWA-NHI-10-024, not from the manual. The factors are inputs, so that a study can
state those of another code.

phi_d    the design angle: the measured one, at most max_design_phi, and 34 degrees if there is none
T, T_0   the Simplified load, with the live surcharge and without it
T_al     long_term_strength
F_1      the retained soil's thrust, K_ab retained_unit_weight H^2 / 2
F_2      the surcharge's thrust, K_ab surcharge H
"""

from collections.abc import Callable
from contextlib import suppress
from functools import reduce
from typing import Any

import numpy as np

from ...core.cached import cached_property
from ...core.errors import MissingInput
from ...core.fields import NON_NEGATIVE, POSITIVE, ROUNDING, Array, Input, Interval, Output, output
from ...core.model import Model
from ...materials.ranges import ACUTE
from ...materials.strength import ratio_at_angle
from .geometry import STEEL

HOURS_IN_A_YEAR = 8766.0
UNTESTED_PHI = 34.0
RUPTURE_FACTORS = {"steel_strip": 0.75, "steel_grid": 0.65}
GEOSYNTHETIC_RUPTURE_FACTOR = 0.9
# In metres a year, from each face. Zinc corrodes faster in the first two years.
ZINC_AT_FIRST, ZINC_LATER, STEEL_LOSS = 15e-6, 4e-6, 12e-6
_FIRST_YEARS = 2

OF_EACH_LAYER = ("rupture_cdr", "pullout_cdr", "connection_cdr")
OF_STABILITY = ("sliding_cdr", "eccentricity_cdr")
OF_LAYOUT = ("length_cdr", "spacing_cdr")
FACTORS = (
    "vertical_load_factor", "thrust_load_factor", "live_load_factor", "rupture_resistance_factor",
    "pullout_resistance_factor", "sliding_resistance_factor", "max_design_phi", "max_eccentricity_ratio",
    "min_length_ratio", "min_length", "max_spacing",
)  # fmt: skip
_AT_LEAST_1 = Interval(1, ends="[)")


def _factor(meaning: str, symbol: str, default: Any, unit: str = "-", valid: Interval = POSITIVE) -> Input:
    return Input(unit, meaning, symbol, valid=valid, default=default, by_header=False)


def _reduction(cause: str, symbol: str) -> Input:
    return Input(
        "-", f"reduction factor for {cause}", symbol, valid=_AT_LEAST_1, default=1.0, material="reinforcement",
        usual=(1, 6), by_header=False,
    )  # fmt: skip


def _ratio(meaning: str, symbol: str, governed_by: tuple[str, ...] = ()) -> Callable[[Callable[[Any], Array]], Output]:
    return output("-", meaning, symbol, exact=True, resistance=True, by_header=False, governed_by=governed_by)


def _rupture_factor(wall: Any) -> Array:
    return np.asarray(RUPTURE_FACTORS.get(wall.reinforcement_type, GEOSYNTHETIC_RUPTURE_FACTOR))


class CodeChecked(Model):
    """The inputs and outputs of a `Wall`'s code check."""

    rf_creep = _reduction("creep", "RF_cr")
    rf_damage = _reduction("installation damage", "RF_id")
    rf_durability = _reduction("durability", "RF_d")
    zinc_thickness = Input(
        "m", "thickness of the zinc on each face", "f_z", valid=NON_NEGATIVE, default=0.0, material="reinforcement",
        usual=(1e-5, 5e-4), by_header=False,
    )  # fmt: skip
    bar_diameter = Input(
        "m", "diameter of a steel grid's longitudinal bars, for their corrosion", "d_b", valid=POSITIVE,
        material="reinforcement", usual=(0.002, 0.05), by_header=False,
    )  # fmt: skip
    connection_strength = Input(
        "kN/m", "long-term strength of the connection to the facing", "T_c", valid=POSITIVE, material="reinforcement",
        usual=(0.5, 1e5), by_header=False, measures="strength",
    )  # fmt: skip
    design_life = Input("h", "design life", "t_d", valid=POSITIVE, usual=(4000, 2e6), by_header=False)
    retained_phi = Input(
        "deg", "friction angle of the retained soil", "φ_b", valid=ACUTE, usual=(10, 50), measures="strength"
    )
    retained_unit_weight = Input(
        "kN/m^3", "unit weight of the retained soil", "γ_b", valid=POSITIVE, usual=(3, 30),
        default=lambda wall: wall.unit_weight,
    )  # fmt: skip
    foundation_phi = Input(
        "deg", "friction angle of the foundation soil", "φ_f", valid=ACUTE, usual=(10, 50), measures="strength"
    )

    vertical_load_factor = _factor("load factor on a layer's load", "γ_EV", 1.35)
    thrust_load_factor = _factor("load factor on the retained soil's thrust", "γ_EH", 1.5)
    live_load_factor = _factor("load factor on the surcharge's thrust", "γ_LS", 1.75)
    rupture_resistance_factor = _factor("resistance factor for rupture and the connection", "φ_t", _rupture_factor)
    pullout_resistance_factor = _factor("resistance factor for pullout", "φ_po", 0.9)
    sliding_resistance_factor = _factor("resistance factor for sliding", "φ_s", 1.0)
    max_design_phi = _factor("greatest design angle of the fill", "φ_max", 40.0, "deg", ACUTE)
    max_eccentricity_ratio = _factor("greatest eccentricity, over the length", "r_e", 0.25)
    min_length_ratio = _factor("least length, over the height", "r_L", 0.7)
    min_length = _factor("least length", "L_min", 2.5, "m")
    max_spacing = _factor("greatest vertical spacing", "S_max", 0.8, "m")

    @output("deg", "design angle of the fill", "φ_d", exact=True, by_header=False)
    def design_phi(self: Any) -> Array:
        """phi_d = min(the measured angle, max_design_phi).

        If only phi is given, it is used as the measured angle. If no angle is given, 34 degrees is used.
        """
        measured = [getattr(self, name) for name in ("phi_triaxial", "phi_direct_shear") if self.given(name)]
        stated = measured or [self.phi if self.given("phi") else UNTESTED_PHI]
        return reduce(np.minimum, stated, self.max_design_phi)

    @output("kN/m", "long-term strength", "T_al", exact=True, resistance=True, by_header=False)
    def long_term_strength(self: Any) -> Array:
        """T_al = strength A / (rf_creep rf_damage rf_durability), where A is the uncorroded share of steel."""
        return self.strength * self._uncorroded_share / (self.rf_creep * self.rf_damage * self.rf_durability)

    @_ratio("rupture ratio", "CDR_r")
    def rupture_cdr(self: Any) -> Array:
        """rupture_cdr = rupture_resistance_factor R_c T_al / (vertical_load_factor T)."""
        if self.reinforcement_type in STEEL and not self.given("design_life"):
            raise MissingInput("design_life", reason='steel corrodes, so give its life, such as "75 years"')
        return self._against_rupture(self.long_term_strength)

    @_ratio("pullout ratio", "CDR_p")
    def pullout_cdr(self: Any) -> Array:
        """pullout_cdr = pullout_resistance_factor P / (vertical_load_factor T_0).

        P is the pullout_resistance, or the fhwa_pullout_resistance if there is no interface.
        """
        return self.pullout_resistance_factor * self._design_pullout / (self.vertical_load_factor * self._dead_load)

    @_ratio("connection ratio", "CDR_c")
    def connection_cdr(self: Any) -> Array:
        """connection_cdr = rupture_resistance_factor R_c connection_strength / (vertical_load_factor T)."""
        return self._against_rupture(self.connection_strength)

    @_ratio("sliding ratio", "CDR_s")
    def sliding_cdr(self: Any) -> Array:
        """sliding_cdr = sliding_resistance_factor unit_weight H L mu / (thrust_load_factor F_1 + live_load_factor F_2).

        mu is the least of tan phi_d, tan foundation_phi, and the friction of a continuous sheet.
        """
        demand = self.thrust_load_factor * self._soil_thrust + self.live_load_factor * self._surcharge_thrust
        return self.sliding_resistance_factor * self._weight * self._base_friction / demand

    @output("m", "eccentricity of the load on the base", "e", exact=True, by_header=False)
    def eccentricity(self: Any) -> Array:
        """e = (thrust_load_factor F_1 H / 3 + live_load_factor F_2 H / 2) / (unit_weight H L)."""
        moment = self.thrust_load_factor * self._soil_thrust / 3 + self.live_load_factor * self._surcharge_thrust / 2
        return moment * self.height / self._weight

    @_ratio("eccentricity ratio", "CDR_e")
    def eccentricity_cdr(self: Any) -> Array:
        """eccentricity_cdr = max_eccentricity_ratio L / e."""
        return self.max_eccentricity_ratio * self.length / self.eccentricity

    @_ratio("length over the least allowed", "CDR_L")
    def length_cdr(self: Any) -> Array:
        """length_cdr = L / max(min_length_ratio H, min_length)."""
        return self.length / np.maximum(self.min_length_ratio * self.height, self.min_length)

    @_ratio("greatest spacing allowed, over the spacing", "CDR_v")
    def spacing_cdr(self: Any) -> Array:
        """spacing_cdr = max_spacing / S."""
        return self.max_spacing / self.soil_height

    @_ratio("least capacity-to-demand ratio", "CDR", governed_by=(*OF_EACH_LAYER, *OF_STABILITY, *OF_LAYOUT))
    def least_cdr(self: Any) -> Array:
        """least_cdr = the least of the ratios. Those of length and spacing are limits, and count only where they fail.

        The connection counts only with a connection_strength, and sliding and eccentricity with a retained_phi.
        """
        ratios = [self.rupture_cdr, self.pullout_cdr]
        for name in ("connection_cdr", *OF_STABILITY):
            with suppress(MissingInput):
                ratios.append(getattr(self, name))
        layout = [getattr(self, name) for name in OF_LAYOUT]
        return reduce(np.minimum, [*ratios, *(np.where(each < 1 - ROUNDING, each, np.inf) for each in layout)])

    def _against_rupture(self: Any, strength: Array) -> Array:
        capacity = self.rupture_resistance_factor * self._geometry.resisting_coverage * strength
        return capacity / (self.vertical_load_factor * self.aashto_force_per_width)

    @property
    def _coverage(self: Any) -> Array:
        return self._geometry.coverage

    @property
    def _overburden(self: Any) -> Array:
        return self._geometry.overburden

    @property
    def _earth_pressure_coefficient(self: Any) -> Array:
        return self._code.earth_pressure_coefficient

    @property
    def _dead_load(self: Any) -> Array:
        return self._earth_pressure_coefficient * self._overburden * self.soil_height

    @property
    def _design_pullout(self: Any) -> Array:
        return self.pullout_resistance if self.given("delta") else self.fhwa_pullout_resistance

    @property
    def _zinc_life(self) -> Array:
        """The time for the zinc to corrode away, in years."""
        lost_at_first = _FIRST_YEARS * ZINC_AT_FIRST
        later = np.maximum(self.zinc_thickness - lost_at_first, 0)
        return np.minimum(self.zinc_thickness, lost_at_first) / ZINC_AT_FIRST + later / ZINC_LATER

    @property
    def _steel_loss(self) -> Array:
        """The thickness of steel lost from each face over the design life, in metres."""
        return STEEL_LOSS * np.maximum(self.design_life / HOURS_IN_A_YEAR - self._zinc_life, 0)

    @cached_property
    def _uncorroded_share(self: Any) -> Array:
        if not (self.given("design_life") and self.reinforcement_type in STEEL):
            return np.ones(())
        if self.reinforcement_type == "steel_strip":
            return np.maximum(1 - 2 * self._steel_loss / self.thickness, 0)
        return np.maximum(1 - 2 * self._steel_loss / self.bar_diameter, 0) ** 2

    @property
    def _retained_coefficient(self) -> Array:
        return 1 / ratio_at_angle(self.retained_phi)

    @property
    def _soil_thrust(self: Any) -> Array:
        return self._retained_coefficient * self.retained_unit_weight * self.height**2 / 2

    @property
    def _surcharge_thrust(self: Any) -> Array:
        return self._retained_coefficient * self.surcharge * self.height

    @property
    def _weight(self: Any) -> Array:
        return self.unit_weight * self.height * self.length

    @property
    def _base_friction(self: Any) -> Array:
        friction = [np.tan(np.radians(self.design_phi))]
        if self.given("foundation_phi"):
            friction.append(np.tan(np.radians(self.foundation_phi)))
        if self.reinforcement_type not in STEEL:
            of_sheet = self._sheet_friction if self.given("delta") else self.fhwa_pullout_factor
            friction.append(np.where(self._coverage > 1 - ROUNDING, of_sheet, np.inf))
        return reduce(np.minimum, friction)

    @property
    def _sheet_friction(self: Any) -> Array:
        """The interface's secant friction at the base, without adhesion. For plain friction it is tan delta."""
        stress = self.unit_weight * self.height
        return (self.sliding_resistance(stress) - self.adhesion) / stress
