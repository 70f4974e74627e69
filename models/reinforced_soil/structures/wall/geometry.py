"""Where a layer lies in its wall, how much of the wall it covers, and how much of it is anchored."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...core.cached import cached_property
from ...core.errors import Limit, MissingInput
from ...core.fields import ROUNDING, Array

BELOW_THE_WALL = Limit("depth_below_wall", "depth is greater than the wall's height; it counts down from the top")
STRIPS_OVERLAP = Limit("strips_overlap", "the reinforcement's width is greater than horizontal_spacing")

STEEL = ("steel_strip", "steel_grid")


@dataclass
class Geometry:
    """The place of one layer in a `Wall` that has a vertical face and level ground."""

    wall: Any

    def has_type(self, *types: str) -> bool:
        """Return whether the reinforcement's type is given, and is one of these."""
        return self.wall.given("reinforcement_type") and self.wall.reinforcement_type in types

    @cached_property
    def depth(self) -> Array:
        """The depth, checked to lie within the wall."""
        wall = self.wall
        if wall.given("height"):
            wall.refuse(BELOW_THE_WALL, wall.depth > wall.height * (1 + ROUNDING))
        return wall.depth

    @cached_property
    def overburden(self) -> Array:
        """sigma_v, from the fill alone."""
        return self.wall.unit_weight * self.depth

    @property
    def active_length(self) -> Array:
        """L_a, from the face to the line of greatest tension."""
        wall = self.wall
        above_the_base = np.maximum(wall.height - self.depth, 0)
        if wall.reinforcement_type in STEEL:
            return np.minimum(0.3 * wall.height, 0.6 * above_the_base)
        return above_the_base * np.tan(np.radians(45 - wall.design_phi / 2))

    @cached_property
    def coverage(self) -> Array:
        """The coverage ratio R_c, which converts a value per width of reinforcement to one per metre of wall."""
        wall = self.wall
        if not wall.given("horizontal_spacing"):
            return np.ones(())
        coverage = wall.width / wall.horizontal_spacing
        wall.refuse(STRIPS_OVERLAP, coverage > 1 + ROUNDING)
        return coverage

    @property
    def resisting_coverage(self) -> Array:
        """R_c for a resistance. Strips need a spacing: as a sheet, they would get many times their resistance."""
        if self.has_type("steel_strip") and not self.wall.given("horizontal_spacing"):
            reason = "strips cover only part of the wall. For a continuous sheet, make it equal to the width"
            raise MissingInput("horizontal_spacing", reason=reason)
        return self.coverage
