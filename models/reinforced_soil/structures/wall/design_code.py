"""The design code's load and default resistance to pullout, for comparison with the model's values.

The rules are from restatements of FHWA-NHI-10-024 and -025, not from the manuals. They take the fill's design angle,
and no load or resistance factor.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...core.fields import Array, Gap
from ...materials.strength import ratio_at_angle
from .geometry import Geometry
from .loads import Loads

# Kr/Ka at the top of the wall, and from _KR_CONSTANT_BELOW metres down. For geosynthetics it is 1.
KR_OVER_KA = {"steel_strip": (1.7, 1.2), "steel_grid": (2.5, 1.2)}
_KR_CONSTANT_BELOW = 6
_F_CONSTANT_BELOW = 20 * 0.3048  # The rules round it to 6 m, but FHWA's example E4 works with 20 ft.
# A geosynthetic of unspecified type gets the lower value, that of a geotextile.
ALPHA = {"geosynthetic": 0.6, "geotextile": 0.6, "geogrid": 0.8, "steel_strip": 1.0, "steel_grid": 1.0}

LOAD_GAP = Gap(
    above="A layer that is stiff relative to the fill keeps the fill near its at-rest stress, which a high phi does "
    "not lower, and any compaction_stress leaves a locked-in load. The code's load is a fixed multiple of the active "
    "load.",
    below="A layer that is soft relative to the fill carries only the active load at the plane-strain friction angle, "
    "less the part that the facing carries (facing_ratio). The code uses the measured angle, and for steel it "
    "multiplies the active load by up to 2.5.",
)
PULLOUT_GAP = Gap(
    above="The model uses the study's own interface, whereas the code has a default F* and alpha for the whole class "
    "of reinforcement. Rely on the extra resistance only if pullout tests on these materials confirm it.",
    below="The study's interface is weaker, or softens more, than the code's default for the class. For steel, that "
    "default assumes ribs or transverse bars, so a delta measured on a smooth surface gives less resistance.",
)


@dataclass
class DesignCode:
    """The design code's values for one layer of a `Wall`."""

    wall: Any
    geometry: Geometry
    loads: Loads

    @property
    def earth_pressure_coefficient(self) -> Array:
        """K_r of the Simplified method."""
        wall = self.wall
        factor = np.interp(wall.depth, (0, _KR_CONSTANT_BELOW), KR_OVER_KA.get(wall.reinforcement_type, (1, 1)))
        return factor / ratio_at_angle(wall.design_phi)

    @property
    def load(self) -> Array:
        """The load by the Simplified method, in kN for each metre of wall."""
        return self.earth_pressure_coefficient * self.loads.vertical_stress * self.wall.soil_height

    @property
    def pullout_resistance(self) -> Array:
        """The resistance with the default F* and alpha, in kN for each metre of wall."""
        wall, geometry = self.wall, self.geometry
        friction = wall.fhwa_pullout_factor * wall.fhwa_scale_factor
        return 2 * friction * geometry.overburden * wall.anchored_length * geometry.resisting_coverage

    @property
    def pullout_factor(self) -> Array:
        """The default F*."""
        wall = self.wall
        if wall.reinforcement_type == "steel_strip":
            top, deep = np.minimum(1.2 + np.log10(wall.uniformity_coefficient), 2), np.tan(np.radians(wall.design_phi))
        elif wall.reinforcement_type == "steel_grid":
            bearing = wall.transverse_diameter / wall.transverse_spacing
            top, deep = 20 * bearing, 10 * bearing
        else:
            return 0.67 * np.tan(np.radians(wall.design_phi))
        return top + (deep - top) * np.minimum(self.geometry.depth / _F_CONSTANT_BELOW, 1)
