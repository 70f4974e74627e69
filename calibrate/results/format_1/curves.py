"""The curves among a test's rows, the points that stood for them, and the shapes of model error, in format 1."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from reinforced_soil import Array

from .rows import CURVE_POINTS


def find_series(inputs: Mapping[str, Array], group: Array) -> tuple[Array, Array]:
    """For each row, the number of its series and its position along it."""
    series, position, count = np.zeros(len(group), dtype=int), np.zeros(len(group)), 0
    for rows in pd.Series(group).groupby(group).indices.values():
        in_order = np.arange(len(rows))
        along, *others = _varied([values[rows] for values in inputs.values()]) or [in_order]
        held = [values for values in others if len(np.unique(values)) < CURVE_POINTS]
        repeated = len(np.unique(np.column_stack([along, *held]), axis=0)) < len(rows)
        if repeated and len(np.unique(along)) < CURVE_POINTS:
            held, along = [*held, along], in_order
        _, labels = np.unique(np.column_stack([np.zeros(len(rows)), *held]), axis=0, return_inverse=True)
        by_series = pd.Series(along, dtype=float).groupby(labels.ravel())
        start = by_series.transform("min")
        span = by_series.transform("max") - start
        series[rows], position[rows] = count + labels.ravel(), (along - start) / span.where(span > 0, 1)
        count += labels.max() + 1
    return series, position


def thin(series: Array, position: Array, points: int) -> Array:
    """The rows that were kept, in order along each series."""
    order, kept = np.lexsort((position, series)), []
    for rows in np.split(order, np.flatnonzero(np.diff(series[order])) + 1):
        places = position[rows]
        nearest = np.searchsorted((places[1:] + places[:-1]) / 2, np.linspace(places[0], places[-1], points))
        kept.append(rows[np.unique(nearest)] if len(rows) > points else rows)
    return np.concatenate(kept)


def error_shapes(inputs: list[Array], size: int) -> Array:
    varied = _varied(inputs)
    if not varied:
        return np.ones((size, 1))
    points = np.column_stack([(values - values.min()) / np.ptp(values) for values in varied]) / 0.5
    anchors = np.unique(points, axis=0)
    anchors = anchors[:: len(anchors) // 200 + 1]
    among, across = (np.exp(-0.5 * np.sum((each[:, None] - anchors) ** 2, axis=-1)) for each in (anchors, points))
    variances, modes = (each[..., ::-1] for each in np.linalg.eigh(among))
    count = np.searchsorted(np.cumsum(variances) / variances.sum(), 0.99) + 1
    shapes = across @ modes[:, :count] / np.sqrt(variances[:count])
    return shapes / np.linalg.norm(shapes, axis=1, keepdims=True)


def _varied(inputs: list[Array]) -> list[Array]:
    """The most finely varied first."""
    varied = [each for each in inputs if np.isfinite(each).all() and np.ptp(each) > 0.1 * np.abs(each).max()]
    return sorted(varied, key=lambda each: -len(np.unique(each)))
