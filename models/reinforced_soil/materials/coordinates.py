"""The coordinates of model error that several models share. Each changes by about 1 for a significant change.

Stored runs hold values of these coordinates, so a new definition needs a new name.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..core.fields import Array, Coordinate
from ..core.model_error import Trend
from .soil import Soil

# Below a few kPa the soil's self-weight dominates, so a still lower stress counts as no further from a test.
_SMALL_STRESS = 5.0
_TIME_OFFSET = 0.01  # h
_HIGHEST_RATIO = 12.0
_NEAR_PEAK = 0.95
_SLOPE_WITHOUT_PHI = 0.6  # about that of a sand whose phi is 40 degrees
_MAX_ADHESION_SHAPE = 2.5

AT_FAILURE = float(2 - 0.3 * np.log(1 - _NEAR_PEAK))
"""The greatest nearness to failure of a soil that stays within its strength."""


def confinement_coordinate() -> Coordinate:
    """Return the coordinate ln(confinement + 5 kPa)."""
    return Coordinate("confining stress", lambda soil: stress_level(soil.confinement))


def normal_stress_coordinate(stress: Callable[[Any], Array]) -> Coordinate:
    """Return the coordinate ln(stress + 5 kPa), for the normal stress on an interface or on the ground."""
    return Coordinate("normal stress", lambda model: stress_level(stress(model)))


def failure_coordinate(
    ratio: Callable[[Any], Array], peak_ratio: Callable[[Any], Array] = lambda soil: soil.strength_ratio
) -> Coordinate:
    """Return the coordinate 2 m - 0.3 ln(1 - m), where m is the deviator stress over its peak.

    m is computed from the principal stress `ratio`.
    The logarithm of a sand's secant modulus falls roughly linearly with this coordinate. If the soil has no phi, the
    coordinate is linear in the stress ratio instead.
    """

    def nearness(soil: Soil) -> Array:
        deviator = np.minimum(ratio(soil), _HIGHEST_RATIO) - 1
        if not soil.has("phi"):
            return _SLOPE_WITHOUT_PHI * deviator
        mobilised = deviator / (peak_ratio(soil) - 1)
        return 2 * mobilised - 0.3 * np.log(1 - np.minimum(mobilised, _NEAR_PEAK))

    return Coordinate("nearness to failure", nearness)


def time_coordinate() -> Coordinate:
    """Return a coordinate that is half of log10 of the time under load: 75 years is 1.4 from 1,000 hours."""
    return Coordinate("time under load", lambda sheet: np.log10(sheet.time + _TIME_OFFSET) / 2, "a longer creep test")


def stress_level(stress: Array | float) -> Array:
    """Return ln(stress + 5 kPa)."""
    return np.log(stress + _SMALL_STRESS)


def stress_trend(slope: float, centre: float, checked: tuple[float, float]) -> Trend:
    """Return a trend along a coordinate of stress, from a centre and a range in kPa."""
    low, high = (float(stress_level(each)) for each in checked)
    return Trend(slope, float(stress_level(centre)), (low, high))


def time_trend(slope: float) -> Trend:
    """Return a trend about one hour, for a model that is taken to hold from a minute to an hour."""
    return Trend(slope, centre=0, checked=(-0.8, 0.01))


def adhesion_shape(normal_stress: Array) -> Array:
    """Return what an adhesion adds to the log of a frictional strength: 0 at 50 kPa, levelling off near 17 kPa."""
    return np.minimum(np.exp(stress_level(50) - stress_level(normal_stress)), _MAX_ADHESION_SHAPE) - 1
