"""The shear-lag equation for a sheet at any angle in a rectangular specimen (Abramento 1993, eq. 4.12).

f, m, L  thickness, soil_height and length
a, r     f / m and G / E_f, where G is the soil's shear modulus at this confinement
D        1 + nu_m / 4 - 1.5 r (1 + nu_f) nu_f
w, t     soil_width and angle
g        max(|cos t|, |sin t|)
ybar     a third of the mean chord across the specimen, normal to the sheet (Table 4.2a)
xx       sigma_h cos^2 t + sigma_v sin^2 t - 2 tau sin t cos t, the unreinforced stress along the sheet (eq. 4.2)
yy       sigma_h sin^2 t + sigma_v cos^2 t + 2 tau sin t cos t, that across it
xy       (sigma_h - sigma_v) sin t cos t + tau (cos^2 t - sin^2 t), the shear
K1       2 / (ybar f D) {a (g - nu_m / g) + 2 r (1 + nu_f) [1 - nu_f + a nu_f (1 / g - g)]}, eq. 4.13a
K2       2 / (ybar f D) {(nu_m - 2 r (1 + nu_f) nu_f) yy - (1 - nu_m) xx}, eqs. 4.13b to d
k, K     sqrt(K1), and K2 / K1, the stress in a long sheet
"""

import numpy as np

from ..core.cached import cached_property
from ..core.errors import Limit
from ..core.fields import NON_NEGATIVE, POSITIVE, ROUNDING, Array, Input, Interval, coordinate
from ..materials.coordinates import confinement_coordinate
from ..materials.ranges import SOIL_STRESS
from .shear_lag import Sheet, stiffness_coordinate, transfer_coordinate

SPECIMEN = {"length": 0.1, "soil_height": 0.15, "soil_width": 0.25, "angle": [0, 10, 20]}
DOES_NOT_FIT = Limit("sheet_does_not_fit", "at this length and angle the sheet sticks out of soil_height or soil_width")


class TiltedSheet(Sheet):
    """The geometry and the coefficients of eq. 4.12, at any angle."""

    sigma_3 = None  # type: ignore[assignment]
    soil_width = Input("m", "width of the specimen", "w", valid=POSITIVE, usual=(0.02, 2000))
    angle = Input("deg", "angle of the sheet to the horizontal", "θ", valid=Interval(-90, 90, "[]"))
    sigma_h = Input("kPa", "horizontal stress", "σ_h", valid=NON_NEGATIVE, usual=SOIL_STRESS)

    confining_level = confinement_coordinate()
    relative_stiffness = stiffness_coordinate()
    transfer = transfer_coordinate()

    @coordinate("angle of the sheet")
    def tilt(self) -> Array:
        return self.angle / 45

    @property
    def confinement(self) -> Array:
        """The stress on which the modulus depends: sigma_h."""
        return self.sigma_h

    @cached_property
    def sin(self) -> Array:
        """The sine of the angle."""
        return np.sin(np.radians(self.angle))

    @cached_property
    def cos(self) -> Array:
        """The cosine of the angle."""
        return np.cos(np.radians(self.angle))

    @cached_property
    def shear_layer(self) -> Array:
        """ybar of Table 4.2a: a third of the mean chord across the specimen, normal to the sheet."""
        m, w, half = self.soil_height, self.soil_width, self.length / 2
        sin, cos = np.abs(self.sin), self.cos
        self.refuse(DOES_NOT_FIT, np.maximum(self.length * sin / m, self.length * cos / w) > 1 + ROUNDING)
        # Normals from the sheet meet the specimen's side up to here, and its top beyond.
        corner = np.clip((m * sin - w * cos) / 2, -half, half)
        to_side = np.where(corner > -half, (corner + half) * (w + (corner - half) * cos) / sin, 0)
        to_top = np.where(corner < half, (half - corner) * (m - (corner + half) * sin) / cos, 0)
        return (to_side + to_top) / (3 * self.length)

    @cached_property
    def _scale(self) -> Array:
        return 2 / (self.shear_layer * self.thickness * self.D)

    @cached_property
    def k(self) -> Array:
        """The square root of K1: eq. 4.13a, and Table 4.2b beyond 45 degrees."""
        g, a, nu_f = np.maximum(self.cos, np.abs(self.sin)), self.a, self.nu_f
        soil = a * np.maximum(g - self.nu_m / g, 0)  # below zero only by rounding, at 45 degrees and nu_m = 0.5
        return np.sqrt(self._scale * (soil + 2 * self.r * (1 + nu_f) * (1 - nu_f + a * nu_f * (1 / g - g))))

    def K2(self, xx: Array, yy: Array) -> Array:
        """Return the load term of the shear-lag equation, eqs. 4.13b to d.

        Args:
            xx: The unreinforced soil's stress along the sheet, in kPa.
            yy: Its stress across the sheet, in kPa.

        Returns:
            K2 = 2 / (ybar f D) [spreading yy - (1 - nu_m) xx], in kPa/m^2.
        """
        return self._scale * (self.spreading * yy - (1 - self.nu_m) * xx)

    def free_field(self, sigma_v: Array | float, tau: Array | float) -> tuple[Array, Array, Array]:
        """Return the unreinforced soil's stresses in the sheet's axes, eq. 4.2.

        Args:
            sigma_v: The vertical stress, in kPa.
            tau: The shear stress on the boundaries, in kPa.

        Returns:
            xx along the sheet, yy across it, and the shear xy, in kPa.
        """
        sin, cos, sigma_h = self.sin, self.cos, self.sigma_h
        return (
            sigma_h * cos**2 + sigma_v * sin**2 - 2 * tau * sin * cos,
            sigma_h * sin**2 + sigma_v * cos**2 + 2 * tau * sin * cos,
            sin * cos * (sigma_h - sigma_v) + tau * (cos**2 - sin**2),
        )
