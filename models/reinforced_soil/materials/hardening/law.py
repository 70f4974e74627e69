"""A hyperbolic stress-strain curve (Duncan and Chang 1970), whose plastic part dilates by Rowe's (1962) rule.

    h, R     the soil's own minor stress, and sigma_1 / h
    N(a)     (1 + sin a) / (1 - sin a)
    Rp, Kc   N(phi) and N(phi_cv)
    G        G_0 (h / reference_stress)^stress_exponent
    x        failure_ratio (R - 1) / (Rp - 1)
    p        the plastic axial strain: the largest value so far of (sigma_1 - h) x / [E (1 - x)], and free at R = Rp

The elastic strain is Hooke's, on the total stress with the current G. The plastic lateral extension grows by
(R / Kc) dp. Stress and axial strain are positive in compression.
"""

from typing import NamedTuple

import numpy as np

from ...core.fields import Array

_SERIES_BELOW = 1e-3


class Law(NamedTuple):
    """The soil's constants, in one mode of shearing."""

    G_0: Array
    nu_0: Array
    stress_exponent: Array
    reference_stress: Array
    failure_ratio: Array
    peak_ratio: Array
    """Rp, the peak principal stress ratio."""

    def shear_modulus(self, minor_stress: Array) -> Array:
        """Return the initial shear modulus G at this minor principal stress."""
        return self.G_0 * (minor_stress / self.reference_stress) ** self.stress_exponent


class Curve(NamedTuple):
    """Soil alone, sheared at a constant sigma_3. Strains count from sigma_1 = sigma_3."""

    sigma_3: Array
    modulus: Array
    """E: the initial slope of the deviator stress against the axial strain."""
    spreading: Array
    """b: the sum of the elastic lateral extensions, over the elastic axial strain."""
    peak: Array
    """q_f: the greatest deviator stress."""
    failure_ratio: Array

    def deviator(self, axial_strain: Array) -> Array:
        """Return q = min(E e / (1 + failure_ratio E e / q_f), q_f)."""
        linear = self.modulus * axial_strain
        return np.minimum(linear / (1 + self.failure_ratio * linear / self.peak), self.peak)

    def axial_strain(self, deviator: Array) -> Array:
        """Return the least axial strain at which the deviator stress is reached: q / [E (1 - x)]."""
        return deviator / (self.modulus * (1 - self.failure_ratio * deviator / self.peak))

    def volumetric_strain(self, axial_strain: Array, rowe_ratio: Array) -> Array:
        """Return e - b q / E - [(1 + q / sigma_3) p - q^2 w / (E sigma_3)] / Kc, the integral of Rowe's rule."""
        q = self.deviator(axial_strain)
        elastic = q / self.modulus
        plastic = axial_strain - elastic
        lag = elastic * q / self.sigma_3 * _w(self.failure_ratio * q / self.peak)
        return axial_strain - self.spreading * elastic - ((1 + q / self.sigma_3) * plastic - lag) / rowe_ratio


def _w(x: Array) -> Array:
    """Return [-ln(1 - x) - x - x^2 / 2] / x^2, by its series where the formula would lose precision."""
    is_small = np.abs(x) < _SERIES_BELOW
    safe = np.where(is_small, 0.5, x)
    return np.where(is_small, x / 3 + x**2 / 4 + x**3 / 5, (-np.log1p(-safe) - safe - safe**2 / 2) / safe**2)
