"""Finds numbers that are not measurements: a logger's overflow values, and spikes in a smooth record."""

import numpy as np
import pandas as pd
from scipy.ndimage import median_filter

from reinforced_soil import Array

from .curves import CURVE_POINTS

_NINES = [float(f"{'9' * whole}.{'9' * decimals}") for whole in range(3, 11) for decimals in range(5)]
_SIGNED_CODES = [*_NINES, 99.99, 99.999, 6999, 7999, 32767, 32768, 65535, 2147483647, 2147483648]
_CODES = [*_SIGNED_CODES, *(-each for each in _SIGNED_CODES), -99, -99.9]
_HUGE = 1e30  # instruments write 9.9e37, or the largest float

# As multiples of the largest of the other values.
_CODE_BEYOND, _END_BEYOND, _ANY_BEYOND = 4, 3.5, 100


def overflows(numbers: Array) -> Array:
    """Return a mask of the numbers that are codes for "out of range". A 9999 that fits its neighbours is not one."""
    coded = np.isin(numbers, _CODES) | (np.abs(numbers) >= _HUGE)
    others = np.where(coded, np.nan, numbers)
    if np.isnan(others).all():
        return np.zeros(len(numbers), dtype=bool)
    found = _far_beyond(others)
    if coded.any():
        found |= coded & _out_of_place(numbers, np.where(found, np.nan, others))
    return found


def jumps(values: Array, steps: float, share: float) -> Array:
    """Return a mask of values off the running median by over `steps` usual steps and a `share` of the record's size."""
    found, read = np.zeros(len(values), dtype=bool), np.isfinite(values)
    record = values[read]
    if len(record) < CURVE_POINTS:
        return found
    course = median_filter(record, size=7, mode="nearest")
    size = np.abs(course[1:-1]).max()
    # Use the local step size too. Otherwise the top of a quick rise before a long hold would look like a spike.
    nearby_step = median_filter(np.abs(np.diff(record, prepend=record[0])), size=9, mode="mirror")
    away = np.abs(record - course) > np.maximum(steps * np.maximum(nearby_step, _usual_step(record)), share * size)
    # An end point has no neighbour to show a return to the curve, so it counts only if it is far out.
    away[[0, -1]] = np.abs(record[[0, -1]]) > _END_BEYOND * size
    found[read] = away
    return found


def _usual_step(record: Array) -> float:
    return float(np.median(np.abs(np.diff(record))))


def _far_beyond(numbers: Array) -> Array:
    """Return a mask of up to a tenth of the values, if they are far larger than all the rest."""
    sizes = np.sort(np.abs(numbers[np.isfinite(numbers)]))
    top = sizes[-(len(sizes) // 10 + 1) :]
    gaps = np.flatnonzero((top[1:] > _ANY_BEYOND * top[:-1]) & (top[:-1] > 0))
    return np.abs(numbers) > (top[gaps[0]] if gaps.size else np.inf)


def _out_of_place(numbers: Array, others: Array) -> Array:
    """Return whether each number is at odds with the `others`, which are NaN in the rows under suspicion."""
    record = others[np.isfinite(others)]
    largest = np.abs(record).max()
    found = np.abs(numbers) > _CODE_BEYOND * largest
    if record.min() >= -0.05 * largest:
        found |= numbers < -0.5 * largest
    if len(np.unique(record)) < CURVE_POINTS:
        return found
    before, after = pd.Series(others).ffill().to_numpy(), pd.Series(others).bfill().to_numpy()
    away = np.fmax(numbers - np.fmax(before, after), np.fmin(before, after) - numbers)
    repeated = np.diff(numbers) == 0
    stuck = (np.r_[repeated, False] | np.r_[False, repeated]) & (np.abs(numbers) > largest)
    return found | stuck | (away > max(10 * _usual_step(record), 0.05 * largest))
