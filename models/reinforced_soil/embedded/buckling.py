"""Buckling of parallel strips embedded in elastic soil (after Abdelmohsen).

    L, b, f  length, width and thickness
    EI       E_f b f min(b, f)^2 / 12
    G, nu    the soil's shear modulus at this confinement, and nu_m
    m, eta   the number of half-waves, and m pi / L
    theta    eta soil_height / 2
    t, s     tanh(theta) and 1 - t^2
    y        eta f / 2

Each variant has its own support factor g. Only "eq17" is the paper's; the others are exact for bonded soil.

    inphase_thick  g = {4 (1 - nu) (t^2 + y^2) + 4 y [(1 - 2 nu) t + theta s]} / [(3 - 4 nu) t + theta s]
    inphase        the same, with y = 0
    antiphase      g = 4 (1 - nu) / [(3 - 4 nu) t - theta s]
    eq17           g = 2 / t
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..core.cached import cached_property
from ..core.errors import Limit
from ..core.fields import POSITIVE, Array, Choice, Input, caution, coordinate, output
from ..core.typical import TypicalTest
from ..materials.coordinates import confinement_coordinate
from ..materials.ranges import SPECIMEN_SIZE
from ..materials.reinforcement import Reinforcement
from ..materials.soil import Soil
from ..materials.typical import STEEL
from . import equations, error_priors, sketches

_MODES_AT_ONCE = 32
_MAX_MODES = 20_000
TOO_SLENDER = Limit("too_many_waves", f"the strip would buckle in over {_MAX_MODES} waves; use a shorter length")


class _Critical(NamedTuple):
    load: Array
    mode: Array


class Buckling(Soil, Reinforcement):
    """Buckling load of a pinned strip in soil, about its weak axis."""

    name = "buckling"
    error_prior = error_priors.BUCKLING
    sketch = staticmethod(sketches.buckling)
    equations = staticmethod(equations.buckling)
    typical_test = TypicalTest(
        "buckling_force", {"length": 1, "soil_height": 0.3, "thickness": 0.005}, suggest=False, kinds=(STEEL,)
    )
    caveat = "The buckling model takes the soil as elastic and bonded, and the strip as straight and never yielding."

    length = Input("m", "length between the pins", "L", valid=POSITIVE, usual=SPECIMEN_SIZE)
    soil_height = Input("m", "clear spacing between strips", "2h_m", valid=POSITIVE, usual=(0.002, 10))
    width = replace(Reinforcement.inputs["width"], meaning="contact width of the strip")
    variant = Choice("how neighbouring strips move", ("inphase_thick", "inphase", "antiphase", "eq17"), "inphase_thick")

    confining_level = confinement_coordinate()

    @coordinate("spacing of the strips")
    def spacing_level(self) -> Array:
        return np.log10(self.soil_height / self.thickness)

    @coordinate("stiffness of the strip relative to the soil")
    def modulus_level(self) -> Array:
        return np.log10(self.E_f / self.shear_modulus)

    @output("kN", "buckling load, positive in compression", "P_cr", resistance=True)
    def buckling_force(self) -> Array:
        """buckling_force = the least, over whole m >= 1, of EI eta^2 + 2 b G g / eta: eq. 17, with the variant's g."""
        return self._lowest.load

    @output("-", "number of half-waves", "m_cr")
    def mode(self) -> Array:
        """mode = the whole m >= 1 that makes EI eta^2 + 2 b G g / eta least. Eq. 20 is that minimum for a real m."""
        return self._lowest.mode

    @caution("this variant assumes that adjacent strips buckle as mirror images, which is unsafe at close spacing")
    def unsafe_variant(self) -> bool:
        return self.variant in ("eq17", "antiphase")

    @cached_property
    def _lowest(self) -> _Critical:
        """The critical load and its mode.

        The load can have two minima in m, so modes are tried until the bending term alone exceeds the lowest load.
        """
        best = self._load(np.ones(()))
        mode = np.ones_like(best)
        for first in range(2, _MAX_MODES, _MODES_AT_ONCE):
            unsettled = self.bending_stiffness * (first * np.pi / self.length) ** 2 < best
            if not unsettled.any():
                break
            # The modes run along a new first axis, ahead of those of the inputs.
            modes = np.expand_dims(np.arange(first, first + _MODES_AT_ONCE), tuple(range(1, best.ndim + 1)))
            loads = self._load(modes)
            least = loads.min(axis=0)
            mode = np.where(least < best, first + loads.argmin(axis=0), mode)
            best = np.minimum(best, least)
        self.refuse(TOO_SLENDER, unsettled)
        return _Critical(best, mode)

    def _load(self, mode: Array) -> Array:
        eta = mode * np.pi / self.length
        return self.bending_stiffness * eta**2 + 2 * self.width * self.shear_modulus * self._support(eta) / eta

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
