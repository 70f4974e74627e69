"""The slip u and the load T along an anchorage, for a given slip s of its free end.

With y from the free end, dT/dy = grip share(u) and du/dy = strain(T). These have a first integral: the work of the
reinforcement's law is grip times the area under the slip curve from s to u. So T follows exactly from u, and only u is
stepped. It is written u = s cosh(angle), and s is held as its logarithm, since on a long sheet it spans many decades.

While the slip is tiny the interface is linear, and angle = k y. From there on the steps grow with the distance.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...core.fields import Array
from ...materials.interface import SlipCurve
from ...materials.load_strain import LoadStrain

LINEAR_BELOW = 1e-3
"""The fraction of the peak slip below which the interface is treated as linear."""
_FIRST_STEPS = 4.0  # in units of 1/k: the distance over which the steps are roughly uniform
_MIN_ANGLE = 1e-3  # below which a difference of two areas would lose precision
_TINY = 1e-300
_LOG_SLIP_RANGE = (np.log(1e-30), np.log(1e4))


class FreeEnd(NamedTuple):
    """The free end's slip s, and the area under the slip curve up to s."""

    log_slip: Array
    slip: Array
    area: Array

    def take(self, states: Array) -> "FreeEnd":
        """Return the states at these flat indexes."""
        return FreeEnd(*(each.take(states) for each in self))

    def halves(self, angle: Array) -> tuple[Array, Array]:
        """Return s exp(angle) / 2 and s exp(-angle) / 2."""
        growing = 0.5 * np.exp((self.log_slip + angle).clip(*_LOG_SLIP_RANGE))
        return growing, 0.25 * self.slip * self.slip / growing


class Anchor(NamedTuple):
    """One anchored length, for each unit of width."""

    length: Array
    grip: Array
    """The peak shear on both faces, in kN/m for each metre."""
    stiffness: Array
    limiting_load: Array
    peak_slip: Array
    residual_ratio: Array
    softening_slip: Array

    @property
    def sheet(self) -> LoadStrain:
        """The reinforcement's load-strain law."""
        return LoadStrain(self.stiffness, self.limiting_load)

    @property
    def interface(self) -> SlipCurve:
        """The interface's shear-slip law."""
        return SlipCurve(self.peak_slip, self.residual_ratio, self.softening_slip)

    @property
    def k(self) -> Array:
        """The rate at which slip grows along the linear part."""
        return np.sqrt(4 * self.grip / (self.peak_slip * self.stiffness))

    def slip_and_strain(self, end: FreeEnd, angle: Array) -> tuple[Array, Array]:
        """Return the slip and the strain at the point where the slip is s cosh(angle)."""
        at_least = np.maximum(angle, _MIN_ANGLE)
        growing, decaying = end.halves(at_least)
        slip = growing + decaying
        area = np.maximum(self.interface.area(slip) - end.area, 0)
        # Below the least angle, the gain in slip and in area both go as its square.
        share = (angle / at_least) ** 2
        return end.slip + share * (slip - end.slip), self.sheet.strain_after(self.grip * area * share)

    def free_end(self, log_slip: Array) -> FreeEnd:
        """Return the state of the free end, from the logarithm of its slip."""
        slip = np.exp(log_slip)
        return FreeEnd(log_slip, slip, self.interface.area(slip))


@dataclass(frozen=True)
class Profile:
    """The angle along the anchorage, at nodes that are evenly spaced in ln(1 + k distance / 4).

    The distance counts from the end of the linear part. The nodes are along the first axis.
    """

    linear_length: Array
    step: Array
    angles: Array
    slopes: Array
    """The derivative of the angle at each node, per step."""

    def angle_at(self, states: Array, from_free_end: Array, k: Array) -> Array:
        """Return the angle by cubic Hermite interpolation. `states` index the flattened arrays of one node."""
        past_linear = from_free_end - self.linear_length.take(states)
        place = np.log1p(np.maximum(past_linear, 0) * (k / _FIRST_STEPS)) / np.maximum(self.step, _TINY).take(states)
        node = np.fmin(np.floor(place), len(self.angles) - 2)
        before = node.astype(int) * self.step.size + states
        after, t = before + self.step.size, place - node
        start = self.angles.take(before)
        rise = self.angles.take(after) - start
        bend = (1 - t) * (self.slopes.take(before) - rise) - t * (self.slopes.take(after) - rise)
        return np.where(past_linear <= 0, k * from_free_end, np.maximum(start + t * (rise + (1 - t) * bend), 0))


def march(anchor: Anchor, end: FreeEnd, steps: int) -> Profile:
    """Integrate the angle from the free end to the loaded end, by Ralston's (1962) third-order Runge-Kutta method."""
    k = anchor.k
    shortfall = np.maximum(np.log(LINEAR_BELOW * anchor.peak_slip) - end.log_slip, 0)
    linear_length = np.minimum((shortfall + np.log1p(np.sqrt(-np.expm1(-2 * shortfall)))) / k, anchor.length)
    scale = _FIRST_STEPS / k
    step = np.log1p((anchor.length - linear_length) / scale) / steps
    sheet, interface = anchor.sheet, anchor.interface
    growth, reach = np.exp(step / 4), step * scale

    def rate(angle: Array) -> Array:
        """Return d(angle)/dy = strain / (s sinh(angle))."""
        growing, decaying = end.halves(np.maximum(angle, _MIN_ANGLE))
        work = anchor.grip * np.maximum(interface.area(growing + decaying) - end.area, 0)
        return sheet.strain_after(work) / (growing - decaying)

    angles, slopes = [k * linear_length], []
    for _ in range(steps):
        halfway = reach * growth * growth
        first = reach * rate(angles[-1])
        second = halfway * rate(angles[-1] + 0.5 * first)
        third = halfway * growth * rate(angles[-1] + 0.75 * second)
        angles.append(angles[-1] + (2 * first + 3 * second + 4 * third) / 9)
        slopes.append(first)
        reach = halfway * growth * growth
    slopes.append(reach * rate(angles[-1]))
    return Profile(linear_length, step, np.array(angles), np.array(slopes))
