"""Reinforcement alone in uniaxial tension."""

from .core.fields import Array, output
from .core.model import TypicalTest
from .materials import Pulled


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

    @output("kPa", "Young's modulus", "E_f")
    def modulus(self) -> Array:
        return self.E_f

    @output("-", "strain", "ε_f", percent=True, usual=(0, 0.3), abscissa=True)
    def strain(self) -> Array:
        """The sheet is free to narrow, so Poisson's ratio plays no part."""
        return self.pull_stress / self.E_f
