"""A test with simulated readings in place of its own."""

from dataclasses import replace

import numpy as np

from reinforced_soil import Array

from ..likelihood.likelihood import Likelihood
from ..study.types import Observed, Test


def with_readings(test: Test, readings: Array) -> Test:
    """Return the test with new `readings`, which are in the order that its likelihood uses."""
    return replace(test, observed=tuple(_as_recorded(each, readings[block]) for each, block in Likelihood(test).blocks))


def _as_recorded(observed: Observed, values: Array) -> Observed:
    """Return the values censored in the same way as the original readings.

    A range becomes the cell, in a grid of equal ranges, that contains the value. A bound becomes the side that contains
    it. The grid is fixed before the value is drawn, which is what makes a range's probability its likelihood.
    """
    if observed.exact.all():
        return replace(observed, low=values, high=values)
    width, edge = observed.high - observed.low, observed.middle
    with np.errstate(all="ignore"):
        cell_low = observed.low + np.floor((values - observed.low) / width) * width
        low = np.select([width == 0, np.isfinite(width), values >= edge], [values, cell_low, edge], -np.inf)
        high = np.select([width == 0, np.isfinite(width), values >= edge], [values, cell_low + width, np.inf], edge)
    return replace(observed, low=low, high=high)
