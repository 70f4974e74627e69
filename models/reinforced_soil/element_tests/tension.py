"""Reinforcement alone in uniaxial tension. The symbols are the names of inputs and outputs."""

import numpy as np

from ..core.fields import Array, coordinate, output
from ..core.model import TypicalTest
from ..materials.ranges import STRAIN
from ..materials.reinforcement import Pulled

_SMALL_STRAIN = 0.002


class Tension(Pulled):
    """Reinforcement alone, pulled in air."""

    name = "tension"
    typical_test = TypicalTest(
        "modulus",
        headers={
            "pull_force": "load|force",
            "pull_force_per_width": "load|force|tens",
            "pull_stress": "stress",
            "strain": "strain",
        },
    )

    @coordinate("strain of the reinforcement")
    def strain_level(self) -> Array:
        return np.log1p(self.strain / _SMALL_STRAIN)

    @output("kPa", "Young's modulus", "E_f")
    def modulus(self) -> Array:
        """modulus = E_f, which is stiffness / thickness if a stiffness is given."""
        return self.E_f

    @output("-", "strain", "ε_f", percent=True, usual=STRAIN, abscissa=True)
    def strain(self) -> Array:
        """strain = pull_stress / E_f. The sheet is free to narrow, so Poisson's ratio plays no part."""
        return self.strain_in_air(self.pull_stress)
