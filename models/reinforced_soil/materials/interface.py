"""The law of the interface between soil and reinforcement. With only a delta, it is Coulomb friction.

the peak          tau_p = adhesion + sigma_n tan(delta) (sigma_n / 100 kPa)^(-friction_exponent)
before the peak   tau = tau_p 4 r / (1 + 3 r), where r = slip / peak_slip
after it          tau = tau_p [residual_ratio + (1 - residual_ratio) exp(-(slip - peak_slip) / softening_slip)]
"""

from typing import NamedTuple

import numpy as np

from ..core.cached import cached_property
from ..core.fields import FRACTION, NON_NEGATIVE, POSITIVE, Array, Input, Interval
from ..core.model import Model
from .ranges import ACUTE

_REFERENCE_STRESS = 100.0
_SERIES_BELOW = 3e-4
_SEVERAL_STRESSES = "interface shear or pullout tests at three or more normal stresses"
_PAST_THE_PEAK = "an interface shear or pullout curve that is taken well past its peak"

INTERFACE_LAW = ("delta", "adhesion", "friction_exponent", "peak_slip", "residual_ratio", "softening_slip")


class SlipCurve(NamedTuple):
    """The shear stress over its peak, against the slip."""

    peak_slip: Array
    residual_ratio: Array
    softening_slip: Array

    def share(self, slip: Array) -> Array:
        """Return the shear stress at this slip, as a fraction of the peak."""
        r = np.minimum(slip / self.peak_slip, 1)
        beyond = np.maximum(slip - self.peak_slip, 0)
        return 4 * r / (1 + 3 * r) + (1 - self.residual_ratio) * np.expm1(-beyond / self.softening_slip)

    def area(self, slip: Array) -> Array:
        """Return the integral of `share` from no slip."""
        # Written for speed, since it is most of an anchorage's cost. log1p and expm1 would take three times as long.
        up_to_peak = np.minimum(slip, self.peak_slip)
        z = up_to_peak * (3 / self.peak_slip)
        rising = z - np.log(1 + z)
        if (tiny := z < _SERIES_BELOW).any():
            rising = np.where(tiny, z * z * (1 / 2 - z / 3), rising)
        beyond = slip - up_to_peak
        softened = 1 - np.exp(beyond * (-1 / self.softening_slip))
        above_residual = (1 - self.residual_ratio) * self.softening_slip * softened
        return 4 / 9 * self.peak_slip * rising + self.residual_ratio * beyond + above_residual


class Interface(Model):
    """Friction between soil and reinforcement."""

    delta = Input(
        "deg", "interface friction angle", "δ", valid=ACUTE, material="interface", usual=(3, 70), typical=(10, 60),
        learn_from="a pullout test taken to its peak, or an interface shear test", measures="strength",
    )  # fmt: skip
    adhesion = Input(
        "kPa", "adhesion of the interface", "c_a", valid=NON_NEGATIVE, default=0.0, material="interface",
        usual=(0.01, 500), learn_from=_SEVERAL_STRESSES, by_header=False, measures="strength",
    )  # fmt: skip
    friction_exponent = Input(
        "-", "power of the normal stress by which friction falls", "m", valid=Interval(0, 1, "[)"), default=0.0,
        material="interface", learn_from=_SEVERAL_STRESSES,
    )  # fmt: skip
    peak_slip = Input(
        "m", "slip at the interface's peak", "s_p", valid=POSITIVE, material="interface", usual=(2e-5, 0.2),
        typical=(5e-4, 0.03), learn_from="an interface shear curve, or a pullout curve with telltales", by_header=False,
    )  # fmt: skip
    residual_ratio = Input(
        "-", "residual over peak shear stress", "R_r", valid=FRACTION, default=1.0, material="interface",
        typical=(0.4, 1), learn_from=_PAST_THE_PEAK, by_header=False,
    )  # fmt: skip
    softening_slip = Input(
        "m", "slip over which the interface softens", "s_s", valid=POSITIVE, material="interface", usual=(1e-4, 1),
        typical=(3e-3, 0.2), learn_from=_PAST_THE_PEAK,
    )  # fmt: skip

    @cached_property
    def mu(self) -> Array:
        """The coefficient of friction, tan(delta)."""
        return np.tan(np.radians(self.delta))

    @property
    def is_plain_friction(self) -> bool:
        """Whether the interface is simple Coulomb friction, with delta as its only property."""
        return not any(map(self.given, ("adhesion", "friction_exponent", "peak_slip", "residual_ratio")))

    @property
    def has_slip_curve(self) -> bool:
        """Whether its stress depends on the slip. If not, it is rigid until it slides at its peak."""
        return self.given("peak_slip") or self.given("residual_ratio")

    @cached_property
    def slip_curve(self) -> SlipCurve:
        """The shear-slip law. It needs a peak_slip, and a softening_slip too if there is a residual_ratio."""
        softening_slip = self.softening_slip if self.given("residual_ratio") else self.peak_slip
        return SlipCurve(self.peak_slip, self.residual_ratio, softening_slip)

    def sliding_resistance(self, normal_stress: Array) -> Array:
        """Return the peak shear stress on one face. For Coulomb friction, this is eq. 2.16a of Abramento (1993).

        Args:
            normal_stress: The stress across the interface, in kPa.

        Returns:
            The peak shear stress tau_p, in kPa.
        """
        if self.given("friction_exponent"):
            normal_stress = _REFERENCE_STRESS * (normal_stress / _REFERENCE_STRESS) ** (1 - self.friction_exponent)
        return self.adhesion + self.mu * normal_stress
