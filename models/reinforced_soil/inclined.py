"""A bonded sheet at an angle in a rectangular specimen (Abramento 1993, chapter 4)."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from .core.errors import Limit
from .core.fields import NON_NEGATIVE, POSITIVE, Array, Input, Interval, caution, output
from .core.model import TypicalTest
from .materials import SOIL_STRESS, Interface, forces_from, strain_from
from .shear_lag import IN_COMPRESSION, Sheet

SPECIMEN = {"length": 0.1, "soil_height": 0.15, "soil_width": 0.25, "angle": [0, 10, 20]}
DOES_NOT_FIT = Limit("sheet_does_not_fit", "at this length and angle the sheet sticks out of soil_height or soil_width")


class TiltedSheet(Sheet):
    """The geometry and the coefficients of eq. 4.12, at any angle."""

    sigma_3 = None  # type: ignore[assignment]
    soil_width = Input("m", "width of the specimen", "w", valid=POSITIVE, usual=(0.02, 2000))
    angle = Input("deg", "angle of the sheet to the horizontal", "θ", valid=Interval(-90, 90, "[]"))
    sigma_h = Input("kPa", "horizontal stress", "σ_h", valid=NON_NEGATIVE, usual=SOIL_STRESS)

    @property
    def confinement(self) -> Array:
        return self.sigma_h

    @cached_property
    def sin(self) -> Array:
        return np.sin(np.radians(self.angle))

    @cached_property
    def cos(self) -> Array:
        return np.cos(np.radians(self.angle))

    @cached_property
    def shear_layer(self) -> Array:
        """ybar of Table 4.2a: a third of the mean chord across the specimen, normal to the sheet."""
        m, w, half, sin, cos = self.soil_height, self.soil_width, self.length / 2, np.abs(self.sin), self.cos
        self.refuse(DOES_NOT_FIT, np.maximum(self.length * sin / m, self.length * cos / w) > 1 + 1e-9)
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
        """Eqs. 4.13b to d, in the stresses along and across the sheet."""
        return self._scale * (self.spreading * yy - (1 - self.nu_m) * xx)

    def free_field(self, sigma_v: Array | float, tau: Array | float) -> tuple[Array, Array, Array]:
        """xx, yy and xy in the sheet's axes, eq. 4.2."""
        sin, cos, sigma_h = self.sin, self.cos, self.sigma_h
        return (
            sigma_h * cos**2 + sigma_v * sin**2 - 2 * tau * sin * cos,
            sigma_h * sin**2 + sigma_v * cos**2 + 2 * tau * sin * cos,
            sin * cos * (sigma_h - sigma_v) + tau * (cos**2 - sin**2),
        )


class Inclined(TiltedSheet, Interface):
    """A bonded sheet at an angle, in soil under normal and shear stress."""

    name = "inclined"
    typical_test = TypicalTest("force_per_width", {**SPECIMEN, "sigma_v": 150, "sigma_h": 30}, suggest=False)

    sigma_v = replace(TiltedSheet.inputs["sigma_h"], meaning="vertical stress", symbol="σ_v")
    tau = Input("kPa", "shear stress on the boundaries", "τ", default=0.0)

    @output("kPa", "stress in the sheet", "σ_f")
    def stress(self) -> Array:
        """Eq. 4.15."""
        return self._K * self._share(self.place)

    force, force_per_width = forces_from("stress", "load in the sheet")
    strain = strain_from("stress")

    @output("-", "centre load over that of a long sheet", "σ_max/σ_∞")
    def transfer_ratio(self) -> Array:
        return self._share(self.length / 2)

    @output("kPa", "shear traction on the upper face", "τ_a")
    def shear_traction_above(self) -> Array:
        return self._tractions(self.place)[0]

    @output("kPa", "shear traction on the lower face", "τ_b")
    def shear_traction_below(self) -> Array:
        return self._tractions(self.place)[1]

    @output("kPa", "normal traction on the upper face", "σ_a")
    def normal_traction_above(self) -> Array:
        return self._tractions(self.place)[2]

    @output("kPa", "normal traction on the lower face", "σ_b")
    def normal_traction_below(self) -> Array:
        """A sheet with no bending stiffness is pressed equally from both sides."""
        return self.normal_traction_above

    @caution(IN_COMPRESSION)
    def sheet_in_compression(self) -> Array:
        xx, yy, _ = self._free_field
        return self.K2(xx, yy) < -1e-3 * self._scale * (np.abs(xx) + np.abs(yy))

    @caution("the unreinforced soil is past its peak friction, where it is not elastic")
    def soil_past_peak(self) -> Array:
        xx, yy, xy = self._free_field
        return np.hypot(xx - yy, 2 * xy) > np.sin(np.radians(self.phi)) * (xx + yy)

    @caution("the tips need more friction than delta, and this model has no slip")
    def interface_slips(self) -> Array:
        above, below, normal = self._tractions(np.zeros(()))
        return np.maximum(np.abs(above), np.abs(below)) > self.mu * normal

    @cached_property
    def _free_field(self) -> tuple[Array, Array, Array]:
        return self.free_field(self.sigma_v, self.tau)

    @cached_property
    def _K(self) -> Array:
        return self.K2(*self._free_field[:2]) / self.k**2

    def _share(self, x: Array) -> Array:
        """The bracket of eq. 4.15, in a form that neither overflows nor cancels."""
        return np.expm1(-self.k * x) * np.expm1(-self.k * (self.length - x)) / (1 + np.exp(-self.k * self.length))

    def _tractions(self, x: Array) -> tuple[Array, Array, Array]:
        """Shear above, shear below (eq. 4.8) and normal, from the equilibrium of a slice of soil."""
        k, L, (_, yy, xy) = self.k, self.length, self._free_field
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
        return above, below, normal
