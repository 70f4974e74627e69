"""The strength of a plane-strain cell with one sheet in it (Abramento 1993, section 4.4.1).

`tilted` defines f, m, L, t, the stresses xx, yy and xy, and the coefficients k, K and K2. Here tau is 0.
"""

from typing import NamedTuple

import numpy as np

from ..core.cached import cached_property
from ..core.errors import Limit
from ..core.fields import Array, caution, output
from ..core.model_error import OutputError
from ..core.typical import TypicalTest
from . import equations, error_priors, sketches
from .tilted import SPECIMEN, TiltedSheet

NO_PEAK = Limit("soil_never_fails", "the sheet is so stiff relative to G_m that no stress ratio makes the soil fail")
_DISTURBED_SHARE = 0.1  # of the soil's strength, which any sheet may change


class _Circle(NamedTuple):
    """Mohr's circle of a stress, as xx - yy, 2 xy and xx + yy."""

    difference: Array
    shear: Array
    total: Array


class UnitCell(TiltedSheet):
    """The strength of a plane-strain cell with one sheet (McGown's unit cell), from the mean stress in the soil."""

    name = "unit_cell"
    error_prior = error_priors.UNIT_CELL
    sketch = staticmethod(sketches.unit_cell)
    equations = staticmethod(equations.unit_cell)
    typical_test = TypicalTest("peak_stress_ratio", {**SPECIMEN, "sigma_h": 70, "E_f": 1e5}, suggest=False)
    caveat = "The unit-cell model ignores the soil beyond the sheet's tips, so it tends to overestimate the strength."

    x = None  # type: ignore[assignment]

    @output(
        "-", "peak stress ratio", "R_max", resistance=True, error=OutputError(share=lambda cell: cell._uncertain_share)
    )
    def peak_stress_ratio(self) -> Array:
        """The sigma_v / sigma_h at which the mean soil stresses X, Y and XY of eq. 4.18 mobilise phi:

        (X - Y)^2 + 4 XY^2 = (X + Y)^2 sin^2 phi
        X  = xx + e
        XY = xy + e tan(t) / 2
        Y  = yy + e tan^2 t - (h f / 24) K2 U
        where h = m / cos t,  U = tanh(k L/2) / (k L/2)  and  e = (f / h) K (1 - U), from eq. 4.19d.

        The stresses are linear in sigma_v, so this is a quadratic. If the sheet is in compression, the ratio is the
        bare soil's, (1 + sin phi) / (1 - sin phi).
        """
        at_zero = self._mohr_circle(0.0)
        at_one = self._mohr_circle(1.0)
        rate = _Circle(
            difference=at_one.difference - at_zero.difference,
            shear=at_one.shear - at_zero.shear,
            total=at_one.total - at_zero.total,
        )
        a = self._overstress(rate, rate)
        b = self._overstress(rate, at_zero)
        c = self._overstress(at_zero, at_zero)
        ratio = (np.sqrt(b**2 - a * c) - b) / a
        fails = ratio >= 1  # false for NaN, where the quadratic has no root
        self.refuse(NO_PEAK, ~self._slack & ~fails)
        return np.where(self._slack, self.strength_ratio, ratio)

    @caution("the sheet is in compression, so it carries nothing and the strength is the bare soil's")
    def sheet_in_compression(self) -> Array:
        return self._slack

    @property
    def _uncertain_share(self) -> Array:
        """The uncertain fraction of the strength: the sheet's contribution, and a little of the soil's own."""
        gain = self.peak_stress_ratio - self.strength_ratio
        return np.hypot(gain, _DISTURBED_SHARE * self.strength_ratio) / self.peak_stress_ratio

    @cached_property
    def _slack(self) -> Array:
        xx, yy, _ = self.free_field(self.strength_ratio * self.sigma_h, 0)
        return self.K2(xx, yy) <= 0

    def _mohr_circle(self, ratio: float) -> _Circle:
        """Return the mean soil stress at this sigma_v / sigma_h, from the definitions in eq. 4.18."""
        xx, yy, xy = self.free_field(ratio * self.sigma_h, 0)
        K2 = self.K2(xx, yy)
        half = self.k * self.length / 2
        f, h = self.thickness, self.soil_height / self.cos
        tan = self.sin / self.cos
        unloaded = np.tanh(half) / half
        e = f / h * K2 / self.k**2 * (1 - unloaded)
        mean_xx = xx + e
        mean_xy = xy + e * tan / 2
        mean_yy = yy + e * tan**2 - h * f / 24 * K2 * unloaded
        return _Circle(difference=mean_xx - mean_yy, shear=2 * mean_xy, total=mean_xx + mean_yy)

    def _overstress(self, one: _Circle, other: _Circle) -> Array:
        """Return the Mohr-Coulomb condition as a bilinear form: of a circle with itself, it is 0 at the peak."""
        return one.difference * other.difference + one.shear * other.shear - self.sin_phi**2 * one.total * other.total
