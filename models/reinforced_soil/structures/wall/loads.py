"""The load in a layer, as in a long compression element (after Abramento 1993, section 7.4.3.1), and its strain."""

from dataclasses import replace

import numpy as np

from ...core.cached import cached_property
from ...core.errors import MissingInput
from ...core.fields import FRACTION, NON_NEGATIVE, Array, Input, caution, coordinate, output
from ...core.model_error import OutputError
from ...embedded.shear_lag import IN_COMPRESSION, stiffness_coordinate
from ...materials.coordinates import stress_level
from ...materials.hardening import SoilState
from ...materials.hardening.long_sheet import Loaded, LongSheet, follow, proportional_path
from ...materials.load_strain import LoadStrain
from ...materials.reinforcement import ABOVE_LIMIT
from .layer import Layer

LOAD_ERROR = OutputError(along=("relative_stiffness", "overburden_level", "creep_level"))
"""The coordinates of the loads' model error."""

# An assumption. Bathurst and others (2008, Geosynthetics International 15(4)) found that the Simplified method follows
# the loads in geosynthetic walls poorly, and that one fitted to those same walls had a COV under 25 %.
_OWN_ERROR = 0.4
_ANY_STRESS = 1.0
_NEARLY_STRAIGHT = 0.2  # of the limiting load


class LoadedLayer(Layer):
    """A layer under the fill above it. Loads in kN/m are for each metre of wall."""

    surcharge = Input("kPa", "surcharge", "q", valid=NON_NEGATIVE, default=0.0, usual=(0.1, 2000))
    compaction_stress = Input(
        "kPa", "vertical stress that compaction has put on the layer", "σ_c", valid=NON_NEGATIVE, default=0.0,
        usual=(1, 500),
    )  # fmt: skip
    facing_ratio = Input("-", "lateral over vertical stress that the facing holds", valid=FRACTION, default=0.0)

    G_secant = replace(Layer.outputs["G_secant"], error=LOAD_ERROR)
    nu_secant = replace(Layer.outputs["nu_secant"], error=LOAD_ERROR)
    laws_left_out = None  # type: ignore[assignment]

    relative_stiffness = stiffness_coordinate()

    @coordinate("overburden on the layer")
    def overburden_level(self) -> Array:
        return stress_level(self._vertical_stress)

    @coordinate("creep of the reinforcement")
    def creep_level(self) -> Array:
        """Time matters to a load only as far as the stiffness falls."""
        if not self.given("creep_exponent"):
            raise MissingInput("creep_exponent")
        return -np.log(self.creep_factor)

    @output(
        "kN/m",
        "load per length of wall",
        "T",
        beside=("active_force_per_width", "aashto_force_per_width"),
        governed_by=("elastic_force_per_width", "active_force_per_width"),
        error=replace(LOAD_ERROR, structural_size=_OWN_ERROR),
    )
    def force_per_width(self) -> Array:
        """T = max(T_e, T_a): the elastic load, or the active one where the soil has yielded."""
        return np.maximum(self.elastic_force_per_width, self.active_force_per_width)

    @output("kN", "load in one strip or mat", "F", multiple_of="force_per_width")
    def force_per_strip(self) -> Array:
        """F = T horizontal_spacing."""
        return self.force_per_width * self.horizontal_spacing

    @output("-", "strain of the layer", "ε_f", percent=True, multiple_of="force_per_width")
    def strain(self) -> Array:
        """strain = T / [R_c J (1 - T / (R_c limiting_load))]."""
        self.refuse(ABOVE_LIMIT, self.force_per_width >= self._line.limiting_load)
        return self._line.strain(self.force_per_width)

    @output("m", "least displacement of the face", "δ_h", multiple_of="force_per_width", by_header=False)
    def face_displacement(self) -> Array:
        """face_displacement = strain min(L_a, L), which is this project's own simple assumption.

        It leaves out slack, the foundation and the movement of the reinforced block, so it is a lower bound.
        """
        stretched = np.minimum(self.active_length, self.length) if self.given("length") else self.active_length
        return self.strain * stretched

    @output("kN/m", "elastic load", "T_e", error=LOAD_ERROR)
    def elastic_force_per_width(self) -> Array:
        """The load at which a long sheet stretches as much as the soil. For a straight line, from eqs. 2.11 and 2.13b:

        T_e = R_c f [(nu_m - 2 r (1 + nu_f) nu_f) sigma_1 - (1 - nu_m) (1 + a) sigma_3] / C
        C = (1 - nu_m) a + 2 r (1 - nu_f^2)

        With a limiting_load, the sheet has its secant stiffness at that load. In a hardening soil it is the load that
        the soil's law gives as both stresses grow in proportion.
        """
        if self.hardens:
            return np.where(self._sigma_1 > 0, self._loaded.load, 0)
        return self._load_in_elastic_soil(self._sigma_1)

    @output("kN/m", "active load", "T_a", error=LOAD_ERROR)
    def active_force_per_width(self) -> Array:
        """T_a = (Ka - facing_ratio) sigma_1 S, the part of Rankine's active thrust that the facing does not hold."""
        return (1 / self.strength_ratio - self.facing_ratio) * self._sigma_1 * self.soil_height

    @caution("the soil has yielded, so the active limit governs the load, not the elastic one")
    def active_limit_governs(self) -> Array:
        if self.hardens:
            return np.asarray(False)
        return self.active_force_per_width > self.elastic_force_per_width

    @caution(IN_COMPRESSION)
    def sheet_in_compression(self) -> Array:
        return self.force_per_width < 0

    @caution("the model's load is at or above limiting_load, so the layer cannot carry it, whatever its strength")
    def layer_overloaded(self) -> Array | bool:
        return self.given("limiting_load") and self.force_per_width >= self._line.limiting_load

    @caution(
        "the model's load is over a fifth of limiting_load, so strain is not in proportion to load, though the two "
        "share one model error; give any gauges as loads"
    )
    def strain_not_proportional(self) -> Array | bool:
        return self.given("limiting_load") and self.force_per_width > _NEARLY_STRAIGHT * self._line.limiting_load

    @cached_property
    def a(self) -> Array:
        """a = R_c f / S, the reinforcement's share of the volume."""
        return self._coverage * self.nominal_thickness / self.soil_height

    @property
    def nominal_modulus(self) -> Array:
        """At this time."""
        return super().nominal_modulus * self.creep_factor

    @property
    def confinement(self) -> Array:
        """The least lateral stress that the fill can have. At the very top there is no load, so any modulus serves."""
        least = np.maximum(1 / self.strength_ratio, self.facing_ratio) * self._sigma_1
        return np.where(least > 0, least, _ANY_STRESS)

    @cached_property
    def long_sheet(self) -> LongSheet:
        """The layer, spread over each metre of wall."""
        return super().long_sheet._replace(stiffness=self._line.stiffness, limiting_load=self._line.limiting_load)

    @cached_property
    def soil_state(self) -> SoilState:
        """Beside the layer."""
        sigma_1 = self._loading_stress
        if self.hardens:
            return SoilState.beside_sheet(sigma_1, self._loaded)
        held_by_facing = self.facing_ratio * sigma_1 * (1 + self.a)
        minor_stress = self._load_in_elastic_soil(sigma_1) / self.soil_height + held_by_facing
        return SoilState(sigma_1 / minor_stress, minor_stress, self.shear_modulus, self.nu_m)

    @cached_property
    def _line(self) -> LoadStrain:
        """The layer's load against its strain: for each metre of wall, in plane strain, at this time."""
        return LoadStrain(self._coverage * self.membrane_stiffness, self._coverage * self.load_strain.limiting_load)

    def _load_in_elastic_soil(self, sigma_1: Array) -> Array:
        stress = self.long_sheet_stress(sigma_1, self.facing_ratio * sigma_1)
        linear_load = self._coverage * self.nominal_thickness * stress
        if not self.given("limiting_load"):
            return linear_load
        soil_share = (1 - self.poisson_ratio) * self.a / self.axial_compliance
        return self._line.load_against_spring(linear_load, soil_share)

    @cached_property
    def _loaded(self) -> Loaded:
        path = proportional_path(self._loading_stress, self.facing_ratio * self._loading_stress)
        return follow(self.law, self.rowe_ratio, self.long_sheet, path)

    @property
    def _loading_stress(self) -> Array:
        return np.where(self._sigma_1 > 0, self._sigma_1, _ANY_STRESS)

    @cached_property
    def _vertical_stress(self) -> Array:
        return self._overburden + self.surcharge

    @cached_property
    def _sigma_1(self) -> Array:
        """A layer keeps the load of the largest vertical stress that it has had: this project's own assumption."""
        return np.maximum(self._vertical_stress, self.compaction_stress)
