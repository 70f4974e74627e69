"""Smooth basis functions along a test's rows, against which its residuals are checked."""

from collections.abc import Mapping

import numpy as np

from reinforced_soil import Array

from ..study.model_error.kernel import correlation, leading_modes
from ..study.readings.curves import deliberate

_LENGTH_SCALE = 0.5
_VARIANCE_KEPT = 0.99
_MAX_INDUCING_POINTS = 200


def smooth_shapes(varying: Mapping[str, Array], size: int) -> Array:
    """Return a few smooth basis functions of the inputs, whose random combination has unit variance at every row.

    They are the leading modes of a squared-exponential kernel with a length of half of each input's range.
    """
    varied = [(values - values.min()) / np.ptp(values) for values in deliberate(varying).values()]
    if not varied:
        return np.ones((size, 1))
    points = np.column_stack(varied) / _LENGTH_SCALE
    inducing = np.unique(points, axis=0)
    inducing = inducing[:: len(inducing) // _MAX_INDUCING_POINTS + 1]
    variances, modes = leading_modes(correlation(inducing, inducing), _VARIANCE_KEPT)
    shapes = correlation(points, inducing) @ modes / np.sqrt(variances)
    return shapes / np.linalg.norm(shapes, axis=1, keepdims=True)
