"""The smooth shapes along a test's rows, against which its residuals are checked."""

from collections.abc import Mapping

import numpy as np

from reinforced_soil import Array

from ..study.model_error.kernel import correlation, leading_modes
from ..study.readings.curves import deliberate

_SHAPE_LENGTH = 0.5
_SHAPE_VARIANCE = 0.99
_SHAPE_ANCHORS = 200


def smooth_shapes(varying: Mapping[str, Array], size: int) -> Array:
    """A few smooth functions of the inputs whose random mix has unit variance at every row.

    They are the leading modes of a squared-exponential kernel with a length of half of each input's range.
    """
    varied = [(values - values.min()) / np.ptp(values) for values in deliberate(varying).values()]
    if not varied:
        return np.ones((size, 1))
    points = np.column_stack(varied) / _SHAPE_LENGTH
    anchors = np.unique(points, axis=0)
    anchors = anchors[:: len(anchors) // _SHAPE_ANCHORS + 1]
    variances, modes = leading_modes(correlation(anchors, anchors), _SHAPE_VARIANCE)
    shapes = correlation(points, anchors) @ modes / np.sqrt(variances)
    return shapes / np.linalg.norm(shapes, axis=1, keepdims=True)
