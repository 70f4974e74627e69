"""Finds each specimen's curve of load against movement among a test's rows, by the model's `LoadingCurve`."""

from collections.abc import Iterable, Iterator, Mapping

import numpy as np
import pandas as pd

from reinforced_soil import Array, Model
from reinforced_soil.core.typical import LoadingCurve

from ..types import Value
from .curves import CURVE_POINTS
from .rows import Readings

_MIN_TO_REVERSE, _MIN_TO_JUDGE, _MIN_TO_SORT = 4, 5, 8
_STEP, _STEADY = 0.15, 0.03  # relative changes of the confinement from one row to the next


def first_read(readings: Readings, names: Iterable[str]) -> str | None:
    """Return the first of these names that has a column."""
    return next((name for name in names if name in readings.frame), None)


def column_or_nan(readings: Readings, name: str | None) -> Array:
    """Return a copy of a column, or NaN for each row if it was not read."""
    return readings.numbers(name).copy() if name in readings.frame and name else np.full(len(readings.row), np.nan)


def confinement_of(readings: Readings, curve: LoadingCurve, inputs: Mapping[str, Value]) -> Array:
    """Return the confining stress at each row, from its column or from a constant. It is NaN where it is unknown."""
    stated = inputs.get(curve.confinement)
    if curve.confinement not in readings.frame and isinstance(stated, np.ndarray | float):
        return np.full(len(readings.row), stated, dtype=float)
    return column_or_nan(readings, curve.confinement)


def loading_curves(readings: Readings, curve: LoadingCurve, among: Array | None = None) -> Iterator[Array]:
    """Yield the rows of each curve, in order. Rows with no load, or not `among` those wanted, are skipped."""
    load = column_or_nan(readings, first_read(readings, curve.loads))
    movement = column_or_nan(readings, first_read(readings, curve.movements))
    confinement = column_or_nan(readings, curve.confinement)
    for rows in _specimens(readings, np.isfinite(load) & (True if among is None else among)):
        if np.isfinite(movement[rows]).any():
            rows = rows[np.isfinite(movement[rows])]
        yield from np.split(rows, _restarts(np.abs(load[rows]), movement[rows], confinement[rows]))


def put_in_order(readings: Readings, model: type[Model], curve: LoadingCurve) -> None:
    """Reorder the rows of any curve that is listed from its end, or in no order, so that its movement rises."""
    along, load = first_read(readings, curve.movements), first_read(readings, curve.loads)
    if along is None or load is None:
        return
    movement, loads = readings.numbers(along), readings.numbers(load)
    levels = np.nan_to_num(column_or_nan(readings, curve.confinement))
    order = np.arange(len(movement))
    for rows in _specimens(readings, np.isfinite(movement) & np.isfinite(loads)):
        if _is_reversed(movement[rows], loads[rows]):
            order[rows] = rows[::-1]
        elif along in model.inputs and _is_shuffled(movement[rows], levels[rows]):
            order[rows] = rows[np.lexsort((movement[rows], levels[rows]))]
    if (np.diff(order) != 1).any():
        readings.select(order)
        readings.notes.append(f"the rows of each curve were put in order of rising {along}")


def is_curve(load: Array, movement: Array, confinement: Array) -> bool:
    """Return whether the rows trace one specimen's loading, and are not the results of several specimens."""
    if len(load) < 3 or load.max() <= 0:
        return False
    confinement = np.where(confinement > 0, confinement, np.nanmax([*confinement, 1.0]))
    ratio = load / confinement
    start = max(load[0] / load.max(), ratio[0] / ratio.max())
    if start <= 0.1:
        return True
    if len(load) < _MIN_TO_JUDGE or np.median(np.abs(np.diff(np.log(confinement)))) > 0.1:
        return False
    if np.isfinite(movement).all():
        # Failure strains differ by chance, but a curve's movement rises from row to row.
        steps = np.diff(movement)
        rises = steps.sum() > 0.6 * np.abs(steps).sum()
        return bool(rises and (movement[0] <= movement.max() / 4 or start <= 0.7 or len(load) >= CURVE_POINTS))
    # For independent results, the mean square of successive differences is twice the variance.
    return bool(start <= 0.5 and np.mean(np.diff(ratio) ** 2) < ratio.var())


def _specimens(readings: Readings, wanted: Array) -> Iterator[Array]:
    rows, groups = np.flatnonzero(wanted), readings.groups()[wanted]
    yield from (rows[own] for own in pd.Series(groups).groupby(groups).indices.values())


def _restarts(load: Array, movement: Array, confinement: Array) -> Array:
    """Return the positions at which another specimen, or another stage of a multistage test, starts."""
    if len(load) < 3:
        return np.zeros(0, dtype=int)
    # The row after must stay low too, or a single dropout would split the curve.
    after = np.maximum(load[1:], np.r_[load[2:], np.inf])
    was_loaded = load[:-1] > 0.05 * np.quantile(load, 0.9)
    unloads = was_loaded & (load[1:] < 0.7 * load[:-1]) & (after < 0.95 * load[:-1])
    change = np.abs(np.diff(confinement)) / np.maximum(np.abs(confinement[1:]), 1e-9)
    steady = np.r_[False, False, change < _STEADY, False, False]
    between_holds = steady[:-4] & steady[1:-3] & steady[3:-1] & steady[4:]
    steps = (change > _STEP) & (unloads | (was_loaded & between_holds))
    if np.isfinite(movement).all():
        moved = np.abs(movement - movement[0])
        returns = np.maximum(moved[1:], np.r_[moved[2:], np.inf]) < moved[:-1]
        leaps = returns & (np.abs(np.diff(movement)) > np.ptp(movement) / 4) & (load[1:] < load[:-1])
    else:
        leaps = unloads & (load[1:] < 0.3 * load[:-1])
    return np.flatnonzero(steps | leaps) + 1


def _is_reversed(movement: Array, load: Array) -> bool:
    """Return whether the rows run back to the origin. Under a rising load, a fall is only a matter of sign."""
    steps = np.diff(movement)
    if len(movement) < _MIN_TO_REVERSE or (steps < 0).sum() < 0.75 * max((steps != 0).sum(), 1):
        return False
    return bool(np.median(movement) > 0 and abs(load[-1]) < abs(load[0]))


def _is_shuffled(movement: Array, levels: Array) -> bool:
    """Return whether the movement leaps to and fro, and is never repeated at one level of confinement."""
    if len(movement) < _MIN_TO_SORT or len(np.unique(levels)) >= CURVE_POINTS:
        return False
    steps = np.diff(movement)
    leaps = np.mean(steps < 0) > 0.3 and np.median(np.abs(steps)) > 0.1 * np.ptp(movement)
    return bool(leaps and len(np.unique(np.column_stack([movement, levels]), axis=0)) == len(movement))
