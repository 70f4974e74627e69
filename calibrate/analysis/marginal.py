"""The distribution of one quantity, from its draws."""

from dataclasses import dataclass

import numpy as np

from reinforced_soil import Array

LEVELS = {"q025": 0.025, "q05": 0.05, "q25": 0.25, "q50": 0.5, "q75": 0.75, "q95": 0.95, "q975": 0.975}


@dataclass(frozen=True, kw_only=True)
class Marginal:
    """Mean, standard deviation and quantiles. All are None if no draw has a value."""

    mean: float | None = None
    sd: float | None = None
    q025: float | None = None
    q05: float | None = None
    q25: float | None = None
    q50: float | None = None
    q75: float | None = None
    q95: float | None = None
    q975: float | None = None


def describe(values: Array) -> Marginal:
    """Return the mean, standard deviation and quantiles, ignoring NaN. The caller reports the fraction of NaN."""
    values = values[~np.isnan(values)]
    if not values.size:
        return Marginal()
    quantiles = np.quantile(values, list(LEVELS.values())).tolist()
    return Marginal(mean=float(values.mean()), sd=float(values.std()), **dict(zip(LEVELS, quantiles, strict=True)))


def band(values: Array) -> Array:
    """Return the 5, 50 and 95 % points of each column of (draws, columns)."""
    return np.quantile(values, [0.05, 0.5, 0.95], axis=0)


def bin_edges(values: Array, count: int, tail: float = 0.001) -> Array:
    """Return the edges of `count` equal bins that cover all but the far tails."""
    low, high = np.nanquantile(values, [tail, 1 - tail])
    return np.linspace(low, high + 1e-9 * (1 + abs(high)), count + 1)


@dataclass(frozen=True)
class Histogram:
    """A histogram whose heights are proportional to the probability density."""

    heights: Array
    edges: Array
