"""Roots of many equations at once.

SciPy's `elementwise.find_root` does this job, but its fixed cost for each call is several times that of a whole
likelihood evaluation here.
"""

from collections.abc import Callable

import numpy as np

from .fields import Array

_TOLERANCE = 1e-11
_SECANT_STEPS = 40
_BISECTIONS = 70


def falling_root(function: Callable[..., Array], low: Array | float, high: Array, *arguments: Array) -> Array:
    """Where `function(x, *arguments)` falls through zero between `low` and `high`, element by element.

    It is `low` where the function is not positive there, and `high` where it is still positive there.
    """
    everything = np.broadcast_arrays(low, high, *arguments)
    low, high, *rest = (np.array(each, dtype=float).ravel() for each in everything)
    at_low, at_high = function(low, *rest), function(high, *rest)
    root = np.where(at_low > 0, high, low)
    open_ = np.flatnonzero((at_low > 0) & (at_high < 0))
    low, high, f_old, f_new, *rest = (each[open_] for each in (low, high, at_low, at_high, *rest))
    old, new = low, high
    for step in range(_SECANT_STEPS + _BISECTIONS):
        if not open_.size:
            break
        secant = new - f_new * (new - old) / (f_new - f_old)
        trusted = (secant >= low) & (secant <= high) & (step < _SECANT_STEPS)
        old, f_old, new = new, f_new, np.where(trusted, secant, (low + high) / 2)
        root[open_] = new
        moving = np.abs(new - old) > _TOLERANCE * np.abs(new)
        if not moving.all():
            open_, low, high, old, f_old, new, *rest = (
                each[moving] for each in (open_, low, high, old, f_old, new, *rest)
            )
        f_new = function(new, *rest)
        positive = f_new > 0
        low, high = np.where(positive, new, low), np.where(positive, high, new)
    return root.reshape(everything[0].shape)
