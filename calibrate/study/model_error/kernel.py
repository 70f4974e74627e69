"""A smooth random function: its correlation between points, and the few modes that hold nearly all of it."""

import numpy as np

from reinforced_soil import Array

from ...common.blocks import blocks


def correlation(one: Array, other: Array) -> Array:
    """Between two sets of points, each as (points, coordinates): squared-exponential, with a length of 1."""
    squared = [np.sum((one[block, None] - other) ** 2, axis=-1) for block in blocks(len(one), other.size)]
    return np.exp(-0.5 * np.concatenate(squared))


def leading_modes(covariance: Array, share: float = 0.999) -> tuple[Array, Array]:
    """The variances and the vectors of the modes that hold this share of a covariance, the greatest first."""
    variances, modes = np.linalg.eigh(covariance)
    variances, modes = np.maximum(variances[::-1], 0), modes[:, ::-1]
    count = np.searchsorted(np.cumsum(variances), share * variances.sum()) + 1
    return variances[:count], modes[:, :count]
