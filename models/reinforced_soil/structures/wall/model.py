"""The layers of a reinforced wall. Values in kN/m are per metre of wall, except the reinforcement's properties.

f, S       thickness and spacing
H, z, L    height, depth and length
L_a, L_e   active_length and anchored_length
R_c        width / horizontal_spacing, or 1 for a continuous sheet
J          f E_f / (1 - nu_f^2), the stiffness in plane strain, with E_f at this time
a, r       R_c f / S and G / E_f, where G is the soil's shear modulus at the layer's `confinement`
sigma_v    unit_weight depth
sigma_1    max(sigma_v + surcharge, compaction_stress)
sigma_3    facing_ratio sigma_1
Ka         (1 - sin phi) / (1 + sin phi)

This module declares the inputs and outputs. Four helper classes compute them: `Geometry`, `Loads`, `AnchoredPart`
and `DesignCode`. `CodeChecked` adds the inputs and outputs of the code check.
"""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from ...core.cached import cached_property
from ...core.errors import MissingInput
from ...core.fields import FRACTION, NON_NEGATIVE, POSITIVE, Array, Choice, Input, Interval, caution, coordinate, output
from ...core.model_error import OutputError
from ...core.typical import Header, TypicalTest, Words
from ...embedded.anchorage import Anchorage
from ...embedded.shear_lag import IN_COMPRESSION, Embedded, InAnySoil, stiffness_coordinate
from ...materials import typical
from ...materials.coordinates import adhesion_shape, normal_stress_coordinate, stress_level, time_coordinate
from ...materials.hardening import SoilState
from ...materials.hardening.long_sheet import LongSheet
from ...materials.interface import Interface
from ...materials.ranges import STRAIN
from ...materials.reinforcement import ABOVE_LIMIT, Creeping
from ...materials.soil import LoadedSoil
from ...materials.strength import ratio_at_angle
from .. import error_priors
from .check import CHECK
from .code_check import CodeChecked
from .design_code import ALPHA, LOAD_GAP, PULLOUT_GAP, DesignCode
from .equations import wall
from .geometry import STEEL, Geometry
from .loads import Loads
from .resistance import AnchoredPart
from .sketch import section

_WALL_SIZE = (0.3, 100)
_ANCHORAGE_COORDINATES = tuple(Anchorage.coordinates)
_LOAD_ERROR = OutputError(along=("relative_stiffness", "overburden_level", "creep_level"))

# An assumption. Bathurst and others (2008, Geosynthetics International 15(4)) found that the Simplified method follows
# the loads in geosynthetic walls poorly, and that one fitted to those same walls had a COV under 25 %.
_STRUCTURAL_ERROR = 0.4
# The peak angle of Toyoura sand hardly rises below this stress, in kPa (Fukushima and Tatsuoka 1984).
_LEAST_CONFINEMENT = 50
_NEARLY_STRAIGHT = 0.2  # of the limiting load

_DEPTH = Header("depth", Words("depth|z", "layer|below|top|crest|wall"))
_LOAD = Header(
    "force_per_width", Words("load|force|tension|t|tmax", f"reinforcement|tensile|{typical.PEAK}|{typical.PER_WIDTH}")
)


class Wall(InAnySoil, Creeping, Interface, CodeChecked):
    """Working load in a layer of a reinforced wall, and its resistance to rupture and pullout."""

    name = "wall"
    error_prior = error_priors.WALL
    sketch = staticmethod(section)
    equations = staticmethod(wall)
    design_check = CHECK
    typical_test = TypicalTest(
        "force_per_width",
        {"depth": [1, 3, 5], "spacing": 0.6, "unit_weight": 19, "reinforcement_type": "steel_strip"},
        suggest=False,
        columns=(
            _DEPTH,
            _LOAD,
            Header("strain", Words("strain", f"reinforcement|gauge|gage|{typical.PEAK}")),
            Header("spacing", Words("spacing|s ?v", "vertical|layer")),
        ),
        axes=(_LOAD, _DEPTH),
        lookalikes=("stress",),
        kinds=(
            typical.GEOSYNTHETIC.but(reinforcement_type="geosynthetic"),
            replace(typical.STEEL, layout={"horizontal_spacing": 0.75}),
        ),
    )
    caveat = (
        "The wall model extends the laboratory theory, and no instrumented wall has been used to check it. It does "
        "not cover bearing, global stability, water, slopes or earthquakes."
    )

    # A layer's lateral stress is worked out, not given, and its load follows the reinforcement's whole law.
    sigma_3 = None  # type: ignore[assignment]
    laws_left_out = None  # type: ignore[assignment]

    depth = Input("m", "depth of the layer", "z", valid=NON_NEGATIVE, usual=(0.01, 100), downward=True)
    spacing = replace(
        Embedded.inputs["soil_height"], meaning="vertical spacing of the layers", symbol="S_v",
        stands_for=("soil_height", lambda wall: wall.spacing),
    )  # fmt: skip
    # In a file of gauge readings, a height or a length usually says where the gauge is.
    height = Input("m", "height of the wall", "H", valid=POSITIVE, usual=_WALL_SIZE, by_header=False)
    length = Input("m", "length of the layer from the face", "L", valid=POSITIVE, usual=_WALL_SIZE, by_header=False)
    horizontal_spacing = Input(
        "m", "spacing of strips or mats along the wall, centre to centre", "S_h", valid=POSITIVE, usual=(0.05, 10)
    )
    unit_weight = Input("kN/m^3", "unit weight of the fill", "γ", valid=POSITIVE, usual=(3, 30))
    reinforcement_type = Choice(
        "the AASHTO class of the reinforcement", ("geosynthetic", "geogrid", "geotextile", *STEEL)
    )
    surcharge = Input("kPa", "surcharge", "q", valid=NON_NEGATIVE, default=0.0, usual=(0.1, 2000))
    compaction_stress = Input(
        "kPa", "vertical stress that compaction has put on the layer", "σ_c", valid=NON_NEGATIVE, default=0.0,
        usual=(1, 500),
    )  # fmt: skip
    facing_ratio = Input("-", "lateral over vertical stress that the facing holds", valid=FRACTION, default=0.0)
    uniformity_coefficient = Input(
        "-", "D60 over D10 of the fill, for the code's F* of ribbed strips", "C_u", valid=Interval(1, ends="[)"),
        material="soil", by_header=False,
    )  # fmt: skip
    transverse_diameter = Input(
        "m", "diameter of a steel grid's transverse bars, for the code's F*", "d_t", valid=POSITIVE,
        material="reinforcement", usual=(0.002, 0.05),
    )  # fmt: skip
    transverse_spacing = Input(
        "m", "spacing of a steel grid's transverse bars, for the code's F*", "S_t", valid=POSITIVE,
        material="reinforcement", usual=(0.05, 2),
    )  # fmt: skip

    G_secant = replace(InAnySoil.outputs["G_secant"], error=_LOAD_ERROR)
    nu_secant = replace(InAnySoil.outputs["nu_secant"], error=_LOAD_ERROR)

    relative_stiffness = stiffness_coordinate()

    @coordinate("overburden on the layer")
    def overburden_level(self) -> Array:
        return stress_level(self._loads.vertical_stress)

    @coordinate("creep of the reinforcement")
    def creep_level(self) -> Array:
        """The logarithm of the loss of stiffness by creep, which is the only way in which time affects the load."""
        if not self.given("creep_exponent"):
            raise MissingInput("creep_exponent")
        return -np.log(self.creep_factor)

    normal_level = normal_stress_coordinate(lambda layer: layer._geometry.overburden)
    time_level = time_coordinate()

    @coordinate("anchored length")
    def anchored_level(self) -> Array:
        return Anchorage.locate(self._anchored.inputs)["anchored_level"]

    @output("m", "width of the active zone", "L_a", exact=True, by_header=False)
    def active_length(self) -> Array:
        """From the face to the line of greatest tension, by the rules of FHWA-NHI-10-024:

        geosynthetics:  L_a = (H - z) tan(45 - design_phi / 2)
        steel:          L_a = min(0.3 H, 0.6 (H - z))
        """
        return self._geometry.active_length

    @output("m", "anchored length", "L_e", exact=True, by_header=False)
    def anchored_length(self) -> Array:
        """L_e = max(L - L_a, 0), the part of the layer that lies behind the active zone."""
        return np.maximum(self.length - self.active_length, 0)

    @output(
        "kN/m",
        "load per length of wall",
        "T",
        beside=("active_force_per_width", "aashto_force_per_width"),
        governed_by=("elastic_force_per_width", "active_force_per_width"),
        error=replace(_LOAD_ERROR, structural_size=_STRUCTURAL_ERROR, published=error_priors.WALL_STATISTICS),
    )
    def force_per_width(self) -> Array:
        """T = max(T_e, T_a): the elastic load, or the active one where the soil has yielded."""
        return np.maximum(self.elastic_force_per_width, self.active_force_per_width)

    @output("kN", "load in one strip or mat", "F", multiple_of="force_per_width")
    def force_per_strip(self) -> Array:
        """F = T horizontal_spacing."""
        return self.force_per_width * self.horizontal_spacing

    @output("-", "strain of the layer", "ε_f", percent=True, usual=STRAIN, multiple_of="force_per_width")
    def strain(self) -> Array:
        """strain = T / [R_c J (1 - T / (R_c limiting_load))]."""
        self.refuse(ABOVE_LIMIT, self.force_per_width >= self._loads.line.limiting_load)
        return self._loads.line.strain(self.force_per_width)

    @output("m", "least displacement of the face", "δ_h", multiple_of="force_per_width", by_header=False)
    def face_displacement(self) -> Array:
        """face_displacement = strain min(L_a, L), which is this project's own simple assumption.

        It leaves out slack, the foundation and the movement of the reinforced block, so it is a lower bound.
        """
        stretched = np.minimum(self.active_length, self.length) if self.given("length") else self.active_length
        return self.strain * stretched

    @output("kN/m", "elastic load", "T_e", error=_LOAD_ERROR)
    def elastic_force_per_width(self) -> Array:
        """The load at which a long sheet stretches as much as the soil. For a straight line, from eqs. 2.11 and 2.13b:

        T_e = R_c f [(nu_m - 2 r (1 + nu_f) nu_f) sigma_1 - (1 - nu_m) (1 + a) sigma_3] / C
        C = (1 - nu_m) a + 2 r (1 - nu_f^2)

        With a limiting_load, the sheet has its secant stiffness at that load. In a hardening soil it is the load that
        the soil's law gives as both stresses grow in proportion.
        """
        return self._loads.elastic

    @output("kN/m", "active load", "T_a", error=_LOAD_ERROR)
    def active_force_per_width(self) -> Array:
        """T_a = (Ka - facing_ratio) sigma_1 S, the part of Rankine's active thrust that the facing does not hold."""
        return self._loads.active

    @output("kN/m", "rupture resistance per length of wall", "T_r", exact=True, resistance=True, by_header=False)
    def rupture_resistance(self) -> Array:
        """T_r = R_c long_term_strength. That is the strength, unless reduction factors or a design_life are given."""
        return self._geometry.resisting_coverage * self.long_term_strength

    @output(
        "kN/m",
        "pullout resistance per length of wall",
        "P",
        resistance=True,
        beside=("fhwa_pullout_resistance",),
        error=OutputError(shared_with=(Anchorage, "peak_force_per_width"), along=_ANCHORAGE_COORDINATES),
        by_header=False,
    )
    def pullout_resistance(self) -> Array:
        """P = R_c T_peak = 2 F* alpha sigma_v L_e R_c, from an anchorage of length L_e under sigma_v."""
        return self._anchored.resistance

    @output(
        "-",
        "pullout resistance factor",
        "F*",
        resistance=True,
        beside=("fhwa_pullout_factor",),
        multiple_of="pullout_resistance",
    )
    def pullout_factor(self) -> Array:
        """F* = tau_p / sigma_v, where tau_p is the interface's peak under sigma_v."""
        return self._anchored.pullout_factor

    @output(
        "-",
        "scale factor, for progressive failure",
        "α",
        beside=("fhwa_scale_factor",),
        error=OutputError(shared_with=(Anchorage, "scale_factor"), along=_ANCHORAGE_COORDINATES),
    )
    def scale_factor(self) -> Array:
        """alpha = P / (2 F* sigma_v L_e R_c). It tends to 1 as L_e or the grip vanishes."""
        return self._anchored.scale_factor

    @output("kN/m", "AASHTO Simplified load", "T_AASHTO", gap=LOAD_GAP, error=_LOAD_ERROR)
    def aashto_force_per_width(self) -> Array:
        """T_AASHTO = (Kr/Ka) Ka (sigma_v + surcharge) S, the Simplified method of FHWA-NHI-10-024.

        Ka is at the design_phi. Kr/Ka depends on the reinforcement_type, and is linear in depth over the top 6 m.
        """
        return self._code.load

    @output("kN/m", "FHWA default pullout resistance", "P_FHWA", gap=PULLOUT_GAP, resistance=True, exact=True)
    def fhwa_pullout_resistance(self) -> Array:
        """P_FHWA = 2 F* alpha sigma_v L_e R_c, with the default F* and alpha."""
        return self._code.pullout_resistance

    @output("-", "FHWA default F*", "F*_FHWA", gap=PULLOUT_GAP, exact=True)
    def fhwa_pullout_factor(self) -> Array:
        """For steel it is linear in depth over the top 20 ft, and constant below.

        geosynthetics:  F* = 0.67 tan design_phi
        ribbed strips:  F* = min(1.2 + log10 C_u, 2) at the top, and tan design_phi below
        steel grids:    F* = 20 t / S_t at the top, and 10 t / S_t below
        """
        return self._code.pullout_factor

    @output("-", "FHWA default scale factor", "α_FHWA", gap=PULLOUT_GAP, exact=True)
    def fhwa_scale_factor(self) -> Array:
        """alpha = 1 for steel, 0.8 for a geogrid, and 0.6 for any other geosynthetic."""
        return np.asarray(ALPHA[self.reinforcement_type])

    @caution("the layer ends inside the active zone, so nothing anchors it and it has no resistance to pullout")
    def not_anchored(self) -> Array | bool:
        return self.given("length") and self.anchored_length == 0

    @caution("the steel has no horizontal_spacing, so it is taken as a continuous sheet")
    def strips_as_sheet(self) -> bool:
        return self._geometry.has_type(*STEEL) and not self.given("horizontal_spacing")

    @caution("the soil has yielded, so the active limit governs the load, not the elastic one", is_normal=True)
    def active_limit_governs(self) -> Array:
        if self.hardens:
            return np.asarray(False)
        return self.active_force_per_width > self.elastic_force_per_width

    @caution(IN_COMPRESSION)
    def sheet_in_compression(self) -> Array:
        return self.force_per_width < 0

    @caution("the model's load is at or above limiting_load, so the layer cannot carry it, whatever its strength")
    def layer_overloaded(self) -> Array | bool:
        return self.given("limiting_load") and self.force_per_width >= self._loads.line.limiting_load

    @caution(
        "the model's load is over a fifth of limiting_load, so strain is not proportional to load, although both are "
        "given the same model error; convert any gauge readings to loads"
    )
    def strain_not_proportional(self) -> Array | bool:
        return self.given("limiting_load") and self.force_per_width > _NEARLY_STRAIGHT * self._loads.line.limiting_load

    @cached_property
    def a(self) -> Array:
        """a = R_c f / S, the reinforcement's share of the volume."""
        return self._geometry.coverage * self.nominal_thickness / self.soil_height

    @property
    def nominal_modulus(self) -> Array:
        """The reinforcement's modulus at this time, allowing for creep."""
        return super().nominal_modulus * self.creep_factor

    @property
    def peak_angle(self) -> Array:
        """The plane-strain angle at the layer's active stress, or at 50 kPa if that is more."""
        if not self.given("phi_reduction"):
            return self.phi
        active_stress = self._loads.sigma_1 / ratio_at_angle(self.phi)
        return self.angle_at(self.phi, np.maximum(active_stress, _LEAST_CONFINEMENT))

    @property
    def confinement(self) -> Array:
        """The least lateral stress that the fill can have."""
        return self._loads.confinement

    @cached_property
    def long_sheet(self) -> LongSheet:
        """The layer, spread over each metre of wall."""
        return super().long_sheet._replace(
            stiffness=self._loads.line.stiffness, limiting_load=self._loads.line.limiting_load
        )

    @cached_property
    def soil_state(self) -> SoilState:
        """The state of the soil beside the layer."""
        return self._loads.soil_state

    @cached_property
    def _geometry(self) -> Geometry:
        return Geometry(self)

    @cached_property
    def _loads(self) -> Loads:
        return Loads(self, self._geometry)

    @cached_property
    def _anchored(self) -> AnchoredPart:
        return AnchoredPart(self, self._geometry)

    @cached_property
    def _code(self) -> DesignCode:
        return DesignCode(self, self._geometry, self._loads)

    @property
    def _adhesion_shape(self) -> Array:
        return adhesion_shape(self._geometry.overburden)

    def _conditions(self) -> dict[str, tuple[Input, Array]]:
        """Return the conditions that the inputs allow: a resistance needs no spacing, and a load no length."""
        found = {}
        with suppress(MissingInput):
            found["soil_height"] = (self.inputs["soil_height"], self.soil_height)
            found["sigma_1"] = (LoadedSoil.inputs["sigma_1"], self._loads.sigma_1)
            found["stress_ratio"] = (LoadedSoil.inputs["stress_ratio"], 1 / self.facing_ratio)
        with suppress(MissingInput):
            found["length"] = (Anchorage.inputs["length"], self.anchored_length)
            found["normal_stress"] = (Anchorage.inputs["normal_stress"], self._geometry.overburden)
        if self.given("time"):
            found["time"] = (self.inputs["time"], self.time)
        return found
