"""A layer's resistance to pullout from the fill behind the active zone."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...core.cached import cached_property
from ...core.errors import Limit
from ...core.fields import Array
from ...embedded.anchorage import Anchorage
from .geometry import Geometry

NO_OVERBURDEN = Limit("no_overburden", "pullout_factor is a ratio to the overburden, so it needs a depth above 0")

# Dummy values for a layer with no anchored length or no friction. The anchorage's result is then discarded.
_DUMMY_LENGTH, _DUMMY_STRESS = 1.0, 1.0


@dataclass
class AnchoredPart:
    """The anchored length of one layer of a `Wall`, worked out as an `Anchorage`."""

    wall: Any
    geometry: Geometry

    @property
    def resistance(self) -> Array:
        """The peak pull, in kN for each metre of wall."""
        coverage = self.geometry.resisting_coverage
        return coverage * np.where(self._is_anchored, self._anchorage_output("peak_force_per_width"), 0)

    @property
    def pullout_factor(self) -> Array:
        """F*, the interface's peak over the overburden."""
        overburden = self.geometry.overburden
        self.wall.refuse(NO_OVERBURDEN, overburden == 0)
        return self.wall.sliding_resistance(overburden) / overburden

    @property
    def scale_factor(self) -> Array:
        """alpha, which is 1 where the layer has no resistance."""
        return np.where(self._is_anchored, self._anchorage_output("scale_factor"), 1)

    @cached_property
    def inputs(self) -> dict[str, Array]:
        """The inputs of the `Anchorage`."""
        wall = self.wall
        shared = [name for name, declared in Anchorage.inputs.items() if declared.material]
        if wall.given("creep_exponent"):
            shared.append("time")
        # They are not read here, since only those that the anchorage reads count as used.
        inputs = {name: wall._given[name] for name in shared if wall.given(name)}
        inputs["length"] = np.where(wall.anchored_length > 0, wall.anchored_length, _DUMMY_LENGTH)
        inputs["normal_stress"] = np.where(self._is_anchored, self.geometry.overburden, _DUMMY_STRESS)
        return inputs

    @cached_property
    def _is_anchored(self) -> Array:
        return (self.wall.anchored_length > 0) & (self.wall.sliding_resistance(self.geometry.overburden) > 0)

    def _anchorage_output(self, name: str) -> Array:
        outcome = Anchorage.attempt([name], self.inputs)
        self.wall._used.update(filter(self.wall.given, outcome.used))
        for limit, where in outcome.refused.items():
            self.wall.refuse(limit, where & self._is_anchored)
        return outcome.values[name]
