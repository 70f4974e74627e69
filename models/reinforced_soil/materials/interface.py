"""The law of the interface between soil and reinforcement: Coulomb friction."""

from functools import cached_property

import numpy as np

from ..core.fields import Array, Input
from ..core.model import Model
from .ranges import ACUTE


class Interface(Model):
    """Coulomb friction between soil and reinforcement."""

    delta = Input(
        "deg", "interface friction angle", "δ", valid=ACUTE, material="interface", usual=(3, 60), typical=(10, 60),
        learn_from="a pullout test taken to its peak, or an interface shear test",
    )  # fmt: skip

    @cached_property
    def mu(self) -> Array:
        """The coefficient of friction, tan(delta)."""
        return np.tan(np.radians(self.delta))

    def sliding_resistance(self, normal_stress: Array) -> Array:
        """The most shear that one face can carry (Abramento 1993, eq. 2.16a).

        Args:
            normal_stress: The stress across the interface, in kPa.

        Returns:
            The shear stress in kPa, mu normal_stress.
        """
        return self.mu * normal_stress
