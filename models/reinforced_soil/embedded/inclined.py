"""A bonded sheet at an angle in a rectangular specimen (Abramento 1993, chapter 4).

`tilted` defines f, m, w, L, t, the stresses xx, yy and xy, and the coefficients k and K. Besides those:

    x, u     the distance from a tip, and x - L/2
    y_c, c   the depth of soil above the sheet's centre, and its slope: m / (2 cos t) and tan t, or, where the normal
             from the centre meets the specimen's side, w / (2 |sin t|) and -cot t
    '        a derivative in x
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..core.cached import cached_property
from ..core.fields import Array, Input, caution, output
from ..core.model_error import OutputError
from ..core.typical import TypicalTest
from ..materials.coordinates import failure_coordinate
from ..materials.interface import Interface
from ..materials.reinforcement import forces_from, strain_from
from ..materials.typical import REINFORCEMENTS
from . import equations, error_priors, sketches
from .shear_lag import FLOOR_SHARE, IN_COMPRESSION, TRANSFER_ERROR, bonded_share, centre_coordinate
from .tilted import SPECIMEN, TiltedSheet

# A sheet whose load is within this share of the soil's stresses of zero is not flagged as in compression.
_NEARLY_UNLOADED = 1e-3
_TRANSFER_ERROR = replace(TRANSFER_ERROR, along=("transfer", "relative_stiffness", "tilt"))
_STRESS_ERROR = OutputError(floor=lambda sheet: sheet._error_floor * sheet._share(sheet.place))


class _Tractions(NamedTuple):
    shear_above: Array
    shear_below: Array
    normal: Array


class Inclined(TiltedSheet, Interface):
    """A bonded sheet at an angle, in soil under normal and shear stress."""

    name = "inclined"
    error_prior = error_priors.INCLINED
    sketch = staticmethod(sketches.inclined)
    equations = staticmethod(equations.inclined)
    typical_test = TypicalTest(
        "force_per_width", {**SPECIMEN, "sigma_v": 150, "sigma_h": 30}, suggest=False, kinds=REINFORCEMENTS
    )

    sigma_v = replace(TiltedSheet.inputs["sigma_h"], meaning="vertical stress", symbol="σ_v")
    tau = Input("kPa", "shear stress on the boundaries", "τ", default=0.0)

    nearness_to_failure = failure_coordinate(lambda sheet: sheet._principal_ratio)
    off_centre = centre_coordinate()

    @output("kPa", "stress in the sheet", "σ_f", error=_STRESS_ERROR)
    def stress(self) -> Array:
        """stress = K [1 - cosh(k u) / cosh(k L/2)], eq. 4.15."""
        return self._K * self._share(self.place)

    force, force_per_width = forces_from("stress", "load in the sheet", _STRESS_ERROR)
    strain = strain_from("stress", _STRESS_ERROR)

    @output("-", "centre load over that of a long sheet", "σ_max/σ_∞", error=_TRANSFER_ERROR)
    def transfer_ratio(self) -> Array:
        """transfer_ratio = stress(L/2) / K = 1 - 1 / cosh(k L/2), from eq. 4.15."""
        return self._share(self.length / 2)

    @output("kPa", "shear traction on the upper face", "τ_a")
    def shear_traction_above(self) -> Array:
        """shear_traction_above = xy + f / (2 y_c) [(y_c - u c) stress' - c stress], eq. 4.8a."""
        return self._tractions(self.place).shear_above

    @output("kPa", "shear traction on the lower face", "τ_b")
    def shear_traction_below(self) -> Array:
        """shear_traction_below = xy - f / (2 y_c) [(y_c + u c) stress' + c stress], eq. 4.8b."""
        return self._tractions(self.place).shear_below

    @output("kPa", "normal traction on the upper face", "σ_a")
    def normal_traction_above(self) -> Array:
        """normal_traction_above = yy + f / (4 y_c) [(y_c^2 - u^2 c^2) stress]'', eq. A.2a of Appendix 4.A."""
        return self._tractions(self.place).normal

    @output("kPa", "normal traction on the lower face", "σ_b")
    def normal_traction_below(self) -> Array:
        """normal_traction_below = normal_traction_above: the sheet has no bending stiffness."""
        return self.normal_traction_above

    @caution(IN_COMPRESSION)
    def sheet_in_compression(self) -> Array:
        xx, yy, _ = self._free_field
        return self.K2(xx, yy) < -_NEARLY_UNLOADED * self._scale * (np.abs(xx) + np.abs(yy))

    @caution("the unreinforced soil is past its peak friction, where it is not elastic")
    def soil_past_peak(self) -> Array:
        xx, yy, xy = self._free_field
        return np.hypot(xx - yy, 2 * xy) > self.sin_phi * (xx + yy)

    @caution("the friction needed at the sheet's tips exceeds delta, but this model does not allow slip")
    def interface_slips(self) -> Array:
        above, below, normal = self._tractions(np.zeros(()))
        return np.maximum(np.abs(above), np.abs(below)) > self.mu * normal

    @cached_property
    def _free_field(self) -> tuple[Array, Array, Array]:
        return self.free_field(self.sigma_v, self.tau)

    @cached_property
    def _K(self) -> Array:
        xx, yy, _ = self._free_field
        return self.K2(xx, yy) / self.k**2

    @property
    def _error_floor(self) -> Array:
        """A fraction of the stress in a long sheet that is caused by the soil's stress along the sheet alone."""
        xx, _, _ = self._free_field
        return FLOOR_SHARE * np.abs(self.K2(xx, np.zeros(()))) / self.k**2

    @property
    def _principal_ratio(self) -> Array:
        centre, radius = (self.sigma_v + self.sigma_h) / 2, np.hypot((self.sigma_v - self.sigma_h) / 2, self.tau)
        return (centre + radius) / np.maximum(centre - radius, 0)

    def _share(self, x: Array) -> Array:
        """Return the stress at x over that in a long sheet: the bracket of eq. 4.15."""
        return bonded_share(self.k, self.length, x, self.length - x)

    def _tractions(self, x: Array) -> _Tractions:
        """Return the shear above and below (eq. 4.8) and the normal traction, by equilibrium of a slice of soil."""
        k, L = self.k, self.length
        _, yy, xy = self._free_field
        stress = self._K * self._share(x)
        slope = self._K * k * (np.exp(-k * x) - np.exp(-k * (L - x))) / (1 + np.exp(-k * L))
        curvature = k**2 * (stress - self._K)
        # The soil above the sheet is y_c + u * flare deep, to the specimen's top or, for a steep sheet, its side.
        to_top = self.soil_height * np.abs(self.sin) <= self.soil_width * self.cos
        y_c = np.where(to_top, self.soil_height / self.cos, self.soil_width / np.abs(self.sin)) / 2
        flare = np.where(to_top, self.sin / self.cos, -self.cos / self.sin)
        u, spread = x - L / 2, self.thickness / (2 * y_c)
        above = xy + spread * ((y_c - u * flare) * slope - flare * stress)
        below = xy - spread * ((y_c + u * flare) * slope + flare * stress)
        normal = yy + spread * ((y_c**2 - (u * flare) ** 2) * curvature / 2 - flare**2 * (2 * u * slope + stress))
        return _Tractions(above, below, normal)
