"""The shape of a test's rows: which lie along one curve, and which points stand for it."""

from collections.abc import Collection, Iterator, Mapping

import numpy as np
import pandas as pd

from reinforced_soil import Array

CURVE_POINTS = 12
"""With this many rows, a series is a logged curve, and its rows are not taken as independent."""


def deliberate(varying: Mapping[str, Array]) -> dict[str, Array]:
    """Return the inputs that were varied on purpose, most finely first. Those that only fluctuated are omitted."""
    varied = {
        name: values
        for name, values in varying.items()
        if np.isfinite(values).all() and np.ptp(values) > 0.1 * np.abs(values).max()
    }
    return dict(sorted(varied.items(), key=lambda item: -len(np.unique(item[1]))))


def find_series(varying: Mapping[str, Array], group: Array, logarithmic: Collection[str] = ()) -> tuple[Array, Array]:
    """Return, for each row, the number of its series and its position from 0 to 1 along it.

    Within each `group`, a series runs along the most finely varied input, with the coarse ones (a gauge's place)
    held. Where a few settings are each read again and again, it runs in the order of the rows. Along an input
    that is `logarithmic`, with all others held, the position is on a logarithmic scale.
    """
    series, position, count = np.zeros(len(group), dtype=int), np.zeros(len(group)), 0
    for rows in pd.Series(group).groupby(group).indices.values():
        by_name = deliberate({name: values[rows] for name, values in varying.items()})
        varied = list(by_name.values())
        held = _held(varied)
        along = varied[0] if varied else np.arange(len(rows))
        repeated = len(np.unique(np.column_stack([along, *held]), axis=0)) < len(rows)
        if repeated and len(np.unique(along)) < CURVE_POINTS:
            held, along = [*held, along], np.arange(len(rows))
        elif varied and next(iter(by_name)) in logarithmic and len(held) == len(varied) - 1:
            along = np.log(np.where(along > 0, along, along[along > 0].min() / 2))
        labels = _combination_numbers(held, len(rows))
        by_series = pd.Series(along, dtype=float).groupby(labels)
        start = by_series.transform("min")
        span = by_series.transform("max") - start
        series[rows] = count + labels
        position[rows] = (along - start) / span.where(span > 0, 1)
        count += labels.max() + 1
    return series, position


def records(varying: Mapping[str, Array], group: Array, fewest: int) -> Iterator[Array]:
    """Yield the rows, in order, of each `group` at each setting of its coarse inputs, if there are `fewest` or more."""
    for rows in pd.Series(group).groupby(group).indices.values():
        if len(rows) >= fewest:
            varied = list(deliberate({name: values[rows] for name, values in varying.items()}).values())
            labels = _combination_numbers(_held(varied), len(rows))
            yield from (rows[own] for own in pd.Series(labels).groupby(labels).indices.values() if len(own) >= fewest)


def _held(varied: list[Array]) -> list[Array]:
    return [values for values in varied[1:] if len(np.unique(values)) < CURVE_POINTS]


def _combination_numbers(columns: list[Array], size: int) -> Array:
    """Return, for each row, the rank of its values among the distinct combinations in the columns."""
    if not columns:
        return np.zeros(size, dtype=int)
    return pd.DataFrame(np.column_stack(columns)).groupby(list(range(len(columns)))).ngroup().to_numpy()


def split_long_series(series: Array) -> Array:
    """Return the series of separate results, split into single rows where one would pass for a curve."""
    is_long = np.bincount(series)[series] >= CURVE_POINTS
    return np.unique(np.where(is_long, series.max() + 1 + np.arange(len(series)), series), return_inverse=True)[1]


def thin(series: Array, position: Array, points: int) -> Array:
    """Return row indices in order along each series, thinned to at most `points` for each.

    A long series keeps the rows nearest to evenly spaced positions. Nothing is averaged.
    """
    order = np.lexsort((position, series))
    kept = []
    for rows in np.split(order, np.flatnonzero(np.diff(series[order])) + 1):
        if len(rows) > points:
            places = position[rows]
            midway = (places[1:] + places[:-1]) / 2
            nearest = np.unique(np.searchsorted(midway, np.linspace(places[0], places[-1], points)))
            if len(nearest) < points / 4:  # a few far rows have stretched the spacing, so go by rank
                nearest = np.linspace(0, len(rows) - 1, points).round().astype(int)
            rows = rows[nearest]
        kept.append(rows)
    return np.concatenate(kept)
