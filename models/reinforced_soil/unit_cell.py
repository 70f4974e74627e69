"""The strength of a plane-strain cell with one sheet in it (Abramento 1993, section 4.4.1)."""

from functools import cached_property

import numpy as np

from .core.errors import Limit
from .core.fields import Array, caution, output
from .core.model import TypicalTest
from .inclined import SPECIMEN, TiltedSheet

NO_PEAK = Limit("soil_never_fails", "the sheet is so stiff beside G_m that no stress ratio mobilises phi in the soil")


class UnitCell(TiltedSheet):
    """McGown's unit cell, which fails when the mean soil stress mobilises phi."""

    name = "unit_cell"
    typical_test = TypicalTest("peak_stress_ratio", {**SPECIMEN, "sigma_h": 70, "E_f": 1e5}, suggest=False)
    caveat = "The unit-cell model ignores the soil beyond the sheet's tips, so it tends to overestimate the strength."

    x = None  # type: ignore[assignment]

    @output("-", "peak stress ratio", "R_max")
    def peak_stress_ratio(self) -> Array:
        """The mean stresses are linear in sigma_v, so the Mohr-Coulomb condition is a quadratic in the ratio."""
        at_zero = self._mohr_circle(0.0)
        rate = [one - zero for one, zero in zip(self._mohr_circle(1.0), at_zero, strict=True)]
        a, b, c = self._overstress(rate, rate), self._overstress(rate, at_zero), self._overstress(at_zero, at_zero)
        ratio = (np.sqrt(b**2 - a * c) - b) / a
        self.refuse(NO_PEAK, ~self._slack & ~(ratio >= 1))
        return np.where(self._slack, self.strength_ratio, ratio)

    @caution("the sheet is in compression, so it carries nothing and the strength is the bare soil's")
    def sheet_in_compression(self) -> Array:
        return self._slack

    @cached_property
    def _slack(self) -> Array:
        return self.K2(*self.free_field(self.strength_ratio * self.sigma_h, 0)[:2]) <= 0

    def _mohr_circle(self, ratio: float) -> list[Array]:
        """xx - yy, 2 xy and xx + yy of the mean soil stress, from the definitions in eq. 4.18."""
        xx, yy, xy = self.free_field(ratio * self.sigma_h, 0)
        K2, half, f = self.K2(xx, yy), self.k * self.length / 2, self.thickness
        h, tan, unloaded = self.soil_height / self.cos, self.sin / self.cos, np.tanh(half) / half
        e = f / h * K2 / self.k**2 * (1 - unloaded)
        xx, xy, yy = xx + e, xy + e * tan / 2, yy + e * tan**2 - h * f / 24 * K2 * unloaded
        return [xx - yy, 2 * xy, xx + yy]

    def _overstress(self, one: list[Array], other: list[Array]) -> Array:
        return one[0] * other[0] + one[1] * other[1] - np.sin(np.radians(self.phi)) ** 2 * one[2] * other[2]
