"""Buckling of parallel strips embedded in elastic soil (after Abdelmohsen).

With m half-waves and eta = m pi / L, the load is EI eta^2 + 2 b G g / eta. Each variant has its own support factor g.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np

from .core.errors import Limit
from .core.fields import POSITIVE, Array, Choice, Input, caution, output
from .core.model import TypicalTest
from .materials import SPECIMEN_SIZE, Reinforcement, Soil

_MODES_AT_ONCE = 32
_MOST_MODES = 20_000
TOO_SLENDER = Limit("too_many_waves", f"the strip would buckle in over {_MOST_MODES} waves; use a shorter length")


class Buckling(Soil, Reinforcement):
    """Buckling load of a pinned strip in soil, about its weak axis."""

    name = "buckling"
    typical_test = TypicalTest("buckling_force", {"length": 1, "soil_height": 0.3, "thickness": 0.005}, suggest=False)
    caveat = "The buckling model takes the soil as elastic and bonded, and the strip as straight and never yielding."

    length = Input("m", "length between the pins", "L", valid=POSITIVE, usual=SPECIMEN_SIZE)
    soil_height = Input("m", "clear spacing between strips", "2h_m", valid=POSITIVE, usual=(0.002, 10))
    width = replace(Reinforcement.inputs["width"], meaning="contact width of the strip")
    variant = Choice("how neighbouring strips move", ("inphase_thick", "inphase", "antiphase", "eq17"), "inphase_thick")

    @output("kN", "buckling load, positive in compression", "P_cr")
    def buckling_force(self) -> Array:
        return self._lowest[0]

    @output("-", "number of half-waves", "m_cr")
    def mode(self) -> Array:
        return self._lowest[1]

    @caution("this variant lets neighbours only mirror each other, which is unsafe at close spacing")
    def unsafe_variant(self) -> bool:
        return self.variant in ("eq17", "antiphase")

    @cached_property
    def _EI(self) -> Array:
        return self.E_f * self.width * self.thickness * np.minimum(self.width, self.thickness) ** 2 / 12

    @cached_property
    def _lowest(self) -> tuple[Array, Array]:
        """The load can have two minima in m, so try every mode until bending alone costs more than the best so far."""
        best = self._load(np.ones(()))
        mode = np.ones_like(best)
        for first in range(2, _MOST_MODES, _MODES_AT_ONCE):
            unsettled = self._EI * (first * np.pi / self.length) ** 2 < best
            if not unsettled.any():
                break
            loads = self._load(np.arange(first, first + _MODES_AT_ONCE).reshape(-1, *[1] * best.ndim))
            mode = np.where(loads.min(axis=0) < best, first + loads.argmin(axis=0), mode)
            best = np.minimum(best, loads.min(axis=0))
        self.refuse(TOO_SLENDER, unsettled)
        return best, mode

    def _load(self, mode: Array) -> Array:
        eta = mode * np.pi / self.length
        return self._EI * eta**2 + 2 * self.width * self.shear_modulus * self._support(eta) / eta

    def _support(self, eta: Array) -> Array:
        theta = eta * self.soil_height / 2
        t = np.tanh(theta)
        if self.variant == "eq17":
            return 2 / t
        nu, s = self.nu_m, 1 - t**2
        if self.variant == "antiphase":
            return 4 * (1 - nu) / ((3 - 4 * nu) * t - theta * s)
        y = eta * self.thickness / 2 if self.variant == "inphase_thick" else 0
        return (4 * (1 - nu) * (t**2 + y**2) + 4 * y * ((1 - 2 * nu) * t + theta * s)) / ((3 - 4 * nu) * t + theta * s)
