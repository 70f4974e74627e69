"""A reinforcement's load against its strain, at one time: T = e / (1/J + e / limiting_load)."""

from typing import NamedTuple

import numpy as np

from ..core.fields import Array

_NEWTON_STEPS = 2  # which leave an error under 1e-6
_LINEAR_BELOW = 1e-5
_AT_THE_LIMIT = 30.0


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
        # With v = ln(1 + J e / limiting_load), the work is a multiple of v - 1 + exp(-v).
        z = np.maximum(linear * self.stiffness / self.limiting_load, _LINEAR_BELOW)
        v = z * z / 2 + z / np.sqrt(1 + z * (2 / 3 + z))
        for _ in range(_NEWTON_STEPS):
            decay = np.expm1(-v)
            v = v + (v + decay - z * z / 2) / decay
        return linear * np.expm1(np.minimum(v, _AT_THE_LIMIT)) / z
