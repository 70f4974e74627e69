"""A cylinder between rough rigid discs: a Chebyshev fit of the solution in `ritz`, fast enough to sample."""

from functools import cache
from pathlib import Path

import numpy as np
from numpy.polynomial import chebyshev

from ...core.fields import Array
from . import balla

H_LOW = 0.05
H_HIGH = 4.0
H_RANGE = (H_LOW, H_HIGH)


def chi(nu: Array, h: Array) -> Array:
    """Return the restraint function, for h within H_RANGE."""
    log_low, log_high = np.log(H_RANGE)
    u, v = np.broadcast_arrays(4 * nu - 1, (2 * np.log(h) - log_low - log_high) / (log_high - log_low))
    return balla.chi(nu, h) * chebyshev.chebval2d(u, v, _coefficients())


@cache
def _coefficients() -> Array:
    return np.loadtxt(Path(__file__).with_name("bonded_fit.txt"))
