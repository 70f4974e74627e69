"""A reinforcement's load against its strain, at one time: T = e / (1/J + e / limiting_load)."""

from functools import cache
from typing import NamedTuple

import numpy as np

from ..core.fields import Array

_LINEAR_BELOW = 1e-5
# The table of `strain_after` interpolates to 1e-7 up to 99 % of the limiting load. It ends within 1e-13 of that load.
_TABLE_STEP, _TABLE_END = 2e-4, 7.6
_NEWTON_STEPS = 2  # which leave an error under 1e-6


class LoadStrain(NamedTuple):
    """A hyperbolic load-strain law, with loads per unit width."""

    stiffness: Array
    """J, the initial slope."""
    limiting_load: Array
    """Infinite for a straight line."""

    def load(self, strain: Array) -> Array:
        """Return the load at this strain."""
        return strain / (1 / self.stiffness + strain / self.limiting_load)

    def strain(self, load: Array) -> Array:
        """Return the strain at this load, which is infinite at the limiting load and beyond."""
        return load / (self.stiffness * self.secant_share(load))

    def secant_share(self, load: Array) -> Array:
        """Return the secant stiffness over J: 0 from the limiting load on, and 1 in compression."""
        return np.clip(1 - load / self.limiting_load, 0, 1)

    def load_against_spring(self, linear_load: Array, spring_share: Array) -> Array:
        """Return the load when a fixed stretch is shared with a linear spring in series.

        With a straight line the load would be T_0, and the spring would take the share c of the stretch. So T solves
        T_0 = c T + (1 - c) T / (1 - T / limiting_load), of which this is the lesser root.
        """
        y = np.maximum(linear_load, 0) / self.limiting_load
        return 2 * linear_load / (1 + y + np.sqrt((1 - y) ** 2 + 4 * (1 - spring_share) * y))

    def work(self, load: Array) -> Array:
        """Return the integral of the strain over the load."""
        y = np.minimum(load / self.limiting_load, 1)
        is_linear = y < _LINEAR_BELOW
        safe = np.where(is_linear, 0.5, y)
        return load**2 / self.stiffness * np.where(is_linear, 0.5, (-safe - np.log1p(-safe)) / safe**2)

    def strain_after(self, work: Array) -> Array:
        """Return the strain at which `work` is reached."""
        linear = np.sqrt(2 / self.stiffness * work)
        if np.isinf(self.limiting_load).all():
            return linear
        # This is most of an anchorage's cost, and a table is three times as fast as Newton's method.
        factors, rises = _softening_factors()
        place = np.fmin(linear * (self.stiffness / self.limiting_load / _TABLE_STEP), len(rises) - 1)
        below = place.astype(int)
        return linear * (factors.take(below) + (place - below) * rises.take(below))


@cache
def _softening_factors() -> tuple[Array, Array]:
    """Return the strain over that of a straight line with the same work, and its rise to the next entry of the table.

    The table is uniform in z, which is the straight line's load over the limiting load. With v = ln(1 + J e /
    limiting_load), equal work means that v - 1 + exp(-v) = z^2 / 2.
    """
    z = np.arange(_TABLE_STEP, _TABLE_END, _TABLE_STEP)
    v = z * z / 2 + z / np.sqrt(1 + z * (2 / 3 + z))
    for _ in range(_NEWTON_STEPS):
        decay = np.expm1(-v)
        v = v + (v + decay - z * z / 2) / decay
    factors = np.append(1, np.expm1(v) / z)
    return factors, np.diff(factors)
