"""The soil's Mohr-Coulomb strength, and the links between the peak angles that three kinds of test measure.

in plane strain    phi = phi_triaxial + (plane_strain_gain - 1) max(phi_triaxial - phi_critical, 0)
in a shear box     tan phi = shear_box_gain tan phi_direct_shear
at a stress s      each angle is less by phi_reduction log10(max(s, 10 kPa) / reference_stress)
"""

import numpy as np

from ..core.errors import Limit
from ..core.fields import NON_NEGATIVE, POSITIVE, Array, Input, Interval
from ..core.model import Model
from .ranges import ACUTE, SOIL_STRESS

ANGLES = ("phi", "phi_triaxial", "phi_direct_shear")
STRENGTH_LAW = (*ANGLES, "cohesion", "phi_reduction")
REFERENCE_STRESS = 100.0
LEAST_STRESS = 10.0
"""Below this stress, in kPa, the peak angle rises no further. The logarithm would have it grow without bound."""

IMPOSSIBLE_LINK = Limit("phi_above_90", "phi_triaxial is so large that the plane-strain angle would pass 90 degrees")
NO_ANGLE = Limit("phi_reduced_too_far", "phi_reduction takes the friction angle below 0 or above 90 degrees")
_SEVERAL_STRESSES = "strength tests at three or more stresses, over a wide range"


def ratio_at_angle(angle: Array) -> Array:
    """Return the principal stress ratio that mobilises a friction angle: (1 + sin angle) / (1 - sin angle)."""
    sine = np.sin(np.radians(angle))
    return (1 + sine) / (1 - sine)


def _scale_tangent(angle: Array, factor: Array) -> Array:
    return np.degrees(np.arctan(factor * np.tan(np.radians(angle))))


def _plane_strain_angle(soil: "Frictional") -> Array:
    """Return phi from another angle. The part of the angle that comes from dilation is larger in plane strain."""
    if not soil.given("phi_triaxial"):
        return _scale_tangent(soil.phi_direct_shear, soil.shear_box_gain)
    angle = soil.phi_triaxial + (soil.plane_strain_gain - 1) * np.maximum(soil.phi_triaxial - soil.phi_critical, 0)
    soil.refuse(IMPOSSIBLE_LINK, angle >= ACUTE.high)
    return angle


def _triaxial_angle(soil: "Frictional") -> Array:
    return soil.phi - (1 - 1 / soil.plane_strain_gain) * np.maximum(soil.phi - soil.phi_critical, 0)


def _direct_shear_angle(soil: "Frictional") -> Array:
    return _scale_tangent(soil.phi, 1 / soil.shear_box_gain)


class Frictional(Model):
    """A soil's peak friction angle, in plane strain, in a triaxial test and in a shear box, and its cohesion."""

    phi = Input(
        "deg", "peak friction angle of the soil, in plane strain", "φ", valid=ACUTE, material="soil", usual=(10, 65),
        typical=(25, 60), learn_from="the peak stress ratio of the soil alone", measures="strength",
        follows=(("phi_triaxial", "phi_direct_shear"), _plane_strain_angle),
    )  # fmt: skip
    phi_triaxial = Input(
        "deg", "peak friction angle in a triaxial test", "φ_tx", valid=ACUTE, material="soil", usual=(10, 60),
        typical=(15, 55), learn_from="a triaxial test taken to its peak", measures="strength",
        follows=(("phi", "phi_direct_shear"), _triaxial_angle),
    )  # fmt: skip
    phi_direct_shear = Input(
        "deg", "peak friction angle in a shear box", "φ_ds", valid=ACUTE, material="soil", usual=(10, 60),
        typical=(10, 60), learn_from="a shear box test taken to its peak", measures="strength", by_header=False,
        follows=(("phi", "phi_triaxial"), _direct_shear_angle),
    )  # fmt: skip
    phi_critical = Input(
        "deg", "critical-state angle, in the link between the two peak angles", "φ_c", valid=ACUTE, material="soil",
        usual=(15, 45), default=33.0, assumed=(30, 36), learn_from="the strength of a loose specimen at large strain",
    )  # fmt: skip
    plane_strain_gain = Input(
        "-", "peak angle above the critical one, plane strain over triaxial", "r", valid=Interval(1, 3, "[]"),
        material="soil", default=5 / 3, assumed=(1, 2),
        learn_from="a plane-strain test taken to its peak, in addition to the triaxial tests",
    )  # fmt: skip
    # The range runs from 1, where the box gives the plane-strain angle, to Rowe's (1969) 1 / cos(phi_cv) at 33 degrees.
    shear_box_gain = Input(
        "-", "tangent of the peak angle, plane strain over shear box", "r_ds", valid=Interval(0.5, 2, "[]"),
        material="soil", default=1.1, assumed=(1, 1.2), by_header=False,
        learn_from="a plane-strain or triaxial test taken to its peak, in addition to the shear-box tests",
    )  # fmt: skip
    cohesion = Input(
        "kPa", "effective cohesion", "c′", valid=NON_NEGATIVE, default=0.0, material="soil", usual=(0.01, 500),
        typical=(0, 50), learn_from=_SEVERAL_STRESSES, modifies=ANGLES, measures="strength", by_header=False,
    )  # fmt: skip
    phi_reduction = Input(
        "deg", "fall in the peak angle for a tenfold rise in stress", "Δφ", valid=Interval(0, 45, "[]"), default=0.0,
        material="soil", typical=(0, 10), learn_from=_SEVERAL_STRESSES, modifies=ANGLES, by_header=False,
    )  # fmt: skip
    reference_stress = Input(
        "kPa", "stress at which G_m and the peak angles apply", "σ_ref", valid=POSITIVE, material="soil",
        usual=SOIL_STRESS,
    )  # fmt: skip

    def angle_at(self, angle: Array, stress: Array) -> Array:
        """Return a peak friction angle at another stress than the reference_stress, which is 100 kPa if left out.

        Args:
            angle: One of the three peak angles, in degrees.
            stress: The minor principal stress or, in a shear box, the normal stress, in kPa.

        Returns:
            angle - phi_reduction log10(max(stress, 10 kPa) / reference_stress).
        """
        if not self.given("phi_reduction"):
            return angle
        reference = self.reference_stress if self.given("reference_stress") else REFERENCE_STRESS
        reduced = angle - self.phi_reduction * np.log10(np.maximum(stress, LEAST_STRESS) / reference)
        self.refuse(NO_ANGLE, ~ACUTE.contains(reduced))
        return reduced

    def deviator_at_failure(self, angle: Array, minor_stress: Array) -> Array:
        """Return the diameter of the Mohr circle that touches the envelope.

        Args:
            angle: The peak friction angle at this stress, in degrees.
            minor_stress: The effective minor principal stress, in kPa.

        Returns:
            (N - 1) minor_stress + 2 cohesion sqrt(N), where N = (1 + sin angle) / (1 - sin angle).
        """
        ratio = ratio_at_angle(angle)
        return (ratio - 1) * minor_stress + 2 * self.cohesion * np.sqrt(ratio)

    @property
    def has_curved_envelope(self) -> bool:
        """Whether the strength envelope is curved or has an intercept."""
        return self.given("cohesion") or self.given("phi_reduction")
