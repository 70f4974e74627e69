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


def falling_root(
    function: Callable[..., Array],
    low: Array | float,
    high: Array,
    *arguments: Array,
    guess: Array | None = None,
    tolerance: float = _TOLERANCE,
) -> Array:
    """Return the x at which `function(x, *arguments)` falls through zero between `low` and `high`, elementwise.

    It is `low` where the function is not positive there, and `high` where it is still positive there. A `guess` is
    tried first. The search ends at a step of under `tolerance` times the root.
    """
    everything = np.broadcast_arrays(low, high, *arguments)
    low, high, *rest = (np.array(each, dtype=float).ravel() for each in everything)
    at_low, at_high = function(low, *rest), function(high, *rest)
    root = np.where(at_low > 0, high, low)
    # Only the equations that are still unsolved are carried from step to step.
    unsolved = np.flatnonzero((at_low > 0) & (at_high < 0))
    low, high = low[unsolved], high[unsolved]
    rest = [each[unsolved] for each in rest]
    old, f_old = low, at_low[unsolved]
    new, f_new = high, at_high[unsolved]
    for step in range(_SECANT_STEPS + _BISECTIONS):
        secant = new - f_new * (new - old) / (f_new - f_old)
        if guess is not None and step == 0:
            first = np.broadcast_to(guess, everything[0].shape).ravel()[unsolved]
            # A guess at the upper end would be a step of almost zero, and be mistaken for convergence.
            secant = np.where(np.abs(first - high) > tolerance * np.abs(first), first, secant)
        trusted = (secant >= low) & (secant <= high) & (step < _SECANT_STEPS)
        old, f_old = new, f_new
        new = np.where(trusted, secant, (low + high) / 2)
        root[unsolved] = new
        moving = np.abs(new - old) > tolerance * np.abs(new)
        if not moving.any():
            break
        if not moving.all():
            unsolved, low, high = unsolved[moving], low[moving], high[moving]
            old, f_old, new = old[moving], f_old[moving], new[moving]
            rest = [each[moving] for each in rest]
        f_new = function(new, *rest)
        positive = f_new > 0
        low, high = np.where(positive, new, low), np.where(positive, high, new)
    return root.reshape(everything[0].shape)


def lambert_w(x: Array) -> Array:
    """Return the w of at least -1/2 for which w exp(w) = x. SciPy's is complex, and takes eight times as long.

    It takes two Halley steps from the estimate in Winitzki 2003, "Uniform approximations for transcendental functions".
    """
    logarithm = np.log1p(x)
    w = logarithm * (1 - np.log1p(logarithm) / (2 + logarithm))
    for _ in range(2):
        aim = x * np.exp(-w)
        excess, slope = w - aim, 1 + aim
        w = w - excess / (slope + aim * excess / (2 * slope))
    return w
