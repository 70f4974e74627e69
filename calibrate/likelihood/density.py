"""The probability of a standardised reading or range, written as -residual^2 / 2 - log_scale.

In that form one calculation serves both the sampler and the least-squares fit.
"""

import math

import numpy as np
from scipy.special import log_ndtr, ndtr, ndtri, stdtr

from reinforced_soil import Array

HEAVY_TAIL_DEGREES = 4
_NORMAL_CONSTANT = 0.5 * math.log(2 * math.pi)
_HEAVY_CONSTANT = -math.log(3 / 8)


def of_reading(standard: Array, heavy: bool) -> tuple[Array, float]:
    """Return the residual and log scale of a standardised reading: normal, or Student's t if `heavy`."""
    if not heavy:
        return standard, _NORMAL_CONSTANT
    squared = (HEAVY_TAIL_DEGREES + 1) * np.log1p(standard**2 / HEAVY_TAIL_DEGREES)
    return np.sign(standard) * np.sqrt(squared), _HEAVY_CONSTANT


def of_range(low: Array, high: Array, heavy: bool) -> tuple[Array, Array]:
    """Return the residual and log scale of a standardised range.

    The residual is zero where the model is in the middle of the range, or far inside a bound.
    """
    half_width = (high - low) / 2
    best = _log_probability(-half_width, half_width, heavy)
    shortfall = np.maximum(best - _log_probability(low, high, heavy), 0)
    return np.where(low > -high, 1, -1) * np.sqrt(2 * shortfall), -best


def normal_score(low: Array, high: Array, heavy: bool, rng: np.random.Generator) -> Array:
    """Return a score that is standard normal if the model is right. A range gets a randomised quantile residual."""
    side = np.where(low > -high, -1, 1)
    ends = [stdtr(HEAVY_TAIL_DEGREES, side * end) if heavy else ndtr(side * end) for end in (low, high)]
    score = side * ndtri(np.clip(ends[0] + rng.random(low.shape) * (ends[1] - ends[0]), 1e-300, 1 - 1e-16))
    return score if heavy else np.where(low == high, low, score)


def _log_probability(low: Array, high: Array, heavy: bool) -> Array:
    # Mirror into the lower tail, where a small probability does not cancel.
    mirrored = low > -high
    ends = np.where(mirrored, -high, low), np.where(mirrored, -low, high)
    lower, upper = (np.log(stdtr(HEAVY_TAIL_DEGREES, end)) if heavy else log_ndtr(end) for end in ends)
    return upper + np.log(-np.expm1(lower - upper))
