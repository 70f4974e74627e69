"""The design code's load and default resistance to pullout, to stand beside the model's.

The rules are from restatements of FHWA-NHI-10-024 and -025, not from the manuals. They take the study's own phi, with
none of the code's caps on it, and no load or resistance factor.
"""

import numpy as np

from ...core.fields import POSITIVE, Array, Gap, Input, Interval, output
from .loads import LOAD_ERROR, LoadedLayer
from .resistance import ResistingLayer

# Kr/Ka at the top of the wall, and from _KR_CONSTANT_BELOW metres down. For geosynthetics it is 1.
KR_OVER_KA = {"steel_strip": (1.7, 1.2), "steel_grid": (2.5, 1.2)}
_KR_CONSTANT_BELOW = 6
_F_CONSTANT_BELOW = 20 * 0.3048  # The rules round it to 6 m, but FHWA's example E4 works with 20 ft.
# A geosynthetic that is not said to be a grid gets the lesser value.
ALPHA = {"geosynthetic": 0.6, "geotextile": 0.6, "geogrid": 0.8, "steel_strip": 1.0, "steel_grid": 1.0}

_LOAD_GAP = Gap(
    above="A layer that is stiff beside the fill holds it near its at-rest stress, which a high phi does not lower, "
    "and a layer keeps the load of any compaction_stress. The code's load is a fixed multiple of the active one, here "
    "with the study's phi and none of the code's caps on it, so a high phi makes it small.",
    below="A layer that is soft beside the fill carries only the active load, less what facing_ratio gives to the "
    "facing. The code takes up to 2.5 times the active load for steel, and gives the facing nothing.",
)
_PULLOUT_GAP = Gap(
    above="The model takes the study's own interface, where the code has a default F* and alpha for the whole class "
    "of reinforcement. Rely on the excess only as far as pullout tests of these materials bear it out.",
    below="The study's interface is weaker, or softens more, than the code's default for the class. For steel, that "
    "default counts on ribs or transverse bars, so a delta that was measured on a smooth surface falls short of it.",
)


class CodeLayer(ResistingLayer, LoadedLayer):
    """A layer as the design code sees it."""

    uniformity_coefficient = Input(
        "-", "D60 over D10 of the fill, for the code's F* of ribbed strips", "C_u", valid=Interval(1, ends="[)"),
        material="soil", by_header=False,
    )  # fmt: skip
    transverse_diameter = Input(
        "m", "diameter of a steel grid's transverse bars, for the code's F*", "t", valid=POSITIVE,
        material="reinforcement", usual=(0.002, 0.05),
    )  # fmt: skip
    transverse_spacing = Input(
        "m", "spacing of a steel grid's transverse bars, for the code's F*", "S_t", valid=POSITIVE,
        material="reinforcement", usual=(0.05, 2),
    )  # fmt: skip

    @output("kN/m", "AASHTO Simplified load", "T_AASHTO", gap=_LOAD_GAP, error=LOAD_ERROR)
    def aashto_force_per_width(self) -> Array:
        """T_AASHTO = (Kr/Ka) Ka (sigma_v + surcharge) S, the Simplified method of FHWA-NHI-10-024.

        Kr/Ka depends on the reinforcement_type. It is linear in depth over the top 6 m, and constant below.
        """
        factor = np.interp(self.depth, (0, _KR_CONSTANT_BELOW), KR_OVER_KA.get(self.reinforcement_type, (1, 1)))
        return factor / self.strength_ratio * self._vertical_stress * self.soil_height

    @output("kN/m", "FHWA default pullout resistance", "P_FHWA", gap=_PULLOUT_GAP, exact=True)
    def fhwa_pullout_resistance(self) -> Array:
        """P_FHWA = 2 F* alpha sigma_v L_e R_c, with the default F* and alpha."""
        friction = self.fhwa_pullout_factor * self.fhwa_scale_factor
        return 2 * friction * self._overburden * self.anchored_length * self._resisting_coverage

    @output("-", "FHWA default F*", "F*_FHWA", gap=_PULLOUT_GAP, exact=True)
    def fhwa_pullout_factor(self) -> Array:
        """For steel it is linear in depth over the top 20 ft, and constant below.

        geosynthetics:  F* = 0.67 tan phi
        ribbed strips:  F* = min(1.2 + log10 C_u, 2) at the top, and tan phi below
        steel grids:    F* = 20 t / S_t at the top, and 10 t / S_t below
        """
        if self.reinforcement_type == "steel_strip":
            top, deep = np.minimum(1.2 + np.log10(self.uniformity_coefficient), 2), np.tan(np.radians(self.phi))
        elif self.reinforcement_type == "steel_grid":
            bearing = self.transverse_diameter / self.transverse_spacing
            top, deep = 20 * bearing, 10 * bearing
        else:
            return 0.67 * np.tan(np.radians(self.phi))
        return top + (deep - top) * np.minimum(self._depth / _F_CONSTANT_BELOW, 1)

    @output("-", "FHWA default scale factor", "α_FHWA", gap=_PULLOUT_GAP, exact=True)
    def fhwa_scale_factor(self) -> Array:
        """alpha = 1 for steel, 0.8 for a geogrid, and 0.6 for any other geosynthetic."""
        return np.asarray(ALPHA[self.reinforcement_type])
