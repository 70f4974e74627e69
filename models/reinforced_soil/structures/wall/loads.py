"""The load in a layer, as in a long compression element (after Abramento 1993, section 7.4.3.1)."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...core.cached import cached_property
from ...core.fields import Array
from ...materials.hardening import SoilState
from ...materials.hardening.long_sheet import Loaded, follow, proportional_path
from ...materials.load_strain import LoadStrain
from .geometry import Geometry

_DUMMY_STRESS = 1.0  # a dummy value for the top of the wall, where there is no load


@dataclass
class Loads:
    """The stresses on one layer of a `Wall`, and its loads in kN for each metre of wall."""

    wall: Any
    geometry: Geometry

    @cached_property
    def vertical_stress(self) -> Array:
        """The overburden with the surcharge."""
        return self.geometry.overburden + self.wall.surcharge

    @cached_property
    def sigma_1(self) -> Array:
        """The largest vertical stress so far. Treating its load as locked in is this project's own assumption."""
        return np.maximum(self.vertical_stress, self.wall.compaction_stress)

    @property
    def confinement(self) -> Array:
        """The least lateral stress that the fill can have."""
        least = np.maximum(1 / self.wall.strength_ratio, self.wall.facing_ratio) * self.sigma_1
        return np.where(least > 0, least, _DUMMY_STRESS)

    @cached_property
    def line(self) -> LoadStrain:
        """The layer's load against its strain: for each metre of wall, in plane strain, at this time."""
        wall, coverage = self.wall, self.geometry.coverage
        return LoadStrain(coverage * wall.membrane_stiffness, coverage * wall.load_strain.limiting_load)

    @property
    def elastic(self) -> Array:
        """The load at which a long sheet stretches as much as the soil."""
        if self.wall.hardens:
            return np.where(self.sigma_1 > 0, self._in_hardening_soil.load, 0)
        return self._in_elastic_soil(self.sigma_1)

    @property
    def active(self) -> Array:
        """The part of Rankine's active thrust that the facing does not hold."""
        wall = self.wall
        return (1 / wall.strength_ratio - wall.facing_ratio) * self.sigma_1 * wall.soil_height

    @property
    def soil_state(self) -> SoilState:
        """The state of the soil beside the layer."""
        wall, sigma_1 = self.wall, self._loading_stress
        if wall.hardens:
            return SoilState.beside_sheet(sigma_1, self._in_hardening_soil)
        held_by_facing = wall.facing_ratio * sigma_1 * (1 + wall.a)
        minor_stress = self._in_elastic_soil(sigma_1) / wall.soil_height + held_by_facing
        return SoilState(sigma_1 / minor_stress, minor_stress, wall.shear_modulus, wall.nu_m)

    def _in_elastic_soil(self, sigma_1: Array) -> Array:
        wall = self.wall
        stress = wall.long_sheet_stress(sigma_1, wall.facing_ratio * sigma_1)
        linear_load = self.geometry.coverage * wall.nominal_thickness * stress
        if not wall.given("limiting_load"):
            return linear_load
        soil_share = (1 - wall.poisson_ratio) * wall.a / wall.axial_compliance
        return self.line.load_against_spring(linear_load, soil_share)

    @cached_property
    def _in_hardening_soil(self) -> Loaded:
        wall = self.wall
        path = proportional_path(self._loading_stress, wall.facing_ratio * self._loading_stress)
        return follow(wall.law, wall.rowe_ratio, wall.long_sheet, path)

    @property
    def _loading_stress(self) -> Array:
        return np.where(self.sigma_1 > 0, self.sigma_1, _DUMMY_STRESS)
