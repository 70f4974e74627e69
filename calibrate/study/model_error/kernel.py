"""The kernel of a Gaussian process, and the leading eigenmodes of its covariance."""

import numpy as np

from reinforced_soil import Array

from ...common.blocks import blocks


def correlation(one: Array, other: Array) -> Array:
    """Return the squared-exponential correlation, of length 1, between two arrays of (points, coordinates)."""
    squared = [np.sum((one[block, None] - other) ** 2, axis=-1) for block in blocks(len(one), other.size)]
    return np.exp(-0.5 * np.concatenate(squared))


def leading_modes(covariance: Array, share: float = 0.999) -> tuple[Array, Array]:
    """Return the eigenvalues and eigenvectors that hold this share of the total variance, largest first."""
    variances, modes = np.linalg.eigh(covariance)
    variances, modes = np.maximum(variances[::-1], 0), modes[:, ::-1]
    count = np.searchsorted(np.cumsum(variances), share * variances.sum()) + 1
    return variances[:count], modes[:, :count]
