"""The parts of a loading record that are not first loading: what follows the peak, and loops of unloading.

A model gives one answer for each load, so it cannot describe both a rising branch and a falling one that differs.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from reinforced_soil import Array

from .curves import CURVE_POINTS

MIN_RISING = 5


def off_first_loading(load: Array, readings: Sequence[Array]) -> tuple[Array, Array]:
    """Return masks of the rows after the peak and in unload-reload loops, where they depart from the rising curve."""
    after_peak, in_loops = np.zeros((2, len(load)), dtype=bool)
    for start, end in pairwise([0, *_fresh_starts(load, readings), len(load)]):
        own = load[start:end]
        if not _is_ramp(own):
            continue
        after = np.arange(len(own)) > np.flatnonzero(own == own.max())[-1]
        loops = _loops(own) & ~after
        for found, rows in ((after_peak, after), (in_loops, loops)):
            if any(_strays(own, each[start:end], rows, ~(after | loops)) for each in readings):
                found[start:end] = rows
    return after_peak, in_loops


def _is_ramp(load: Array) -> bool:
    """Return whether the load climbs gradually to its peak, unlike the loads in a table of unordered tests."""
    new_highs = np.diff(np.maximum.accumulate(load)) > 0
    rise = load.max() - load[0]
    if new_highs.sum() + 1 < MIN_RISING or rise < np.ptp(load) / 4:
        return False
    return bool(np.diff(load)[new_highs].max() <= 0.55 * rise)


def _fresh_starts(load: Array, readings: Sequence[Array]) -> list[int]:
    """Return the rows where the record jumps back to its start and rises again, as for an unlabelled new specimen."""
    leaps, at_start = np.zeros(len(load), dtype=bool), np.ones(len(load), dtype=bool)
    for values in (load, *readings):
        read = values[np.isfinite(values)]
        if read.size:
            leaps[1:] |= np.abs(np.diff(values)) > 0.4 * np.ptp(read)
            at_start &= ~(np.abs(values - read[0]) > 0.15 * np.ptp(read))
    starts, least_rise = np.flatnonzero(leaps & at_start).tolist(), np.ptp(load) / 4
    return [start for start, end in pairwise([*starts, len(load)]) if load[start:end].max() - load[start] > least_rise]


def _loops(load: Array) -> Array:
    """Return a mask of the stretches where the load falls below an earlier maximum by more than its noise."""
    depth = np.maximum.accumulate(load) - load
    noise = max(0.02 * np.ptp(load), 5 * np.median(np.abs(np.diff(load, 2))))
    stretch = np.cumsum(depth == 0)
    return (depth > 0) & np.isin(stretch, stretch[depth > noise])


def _strays(load: Array, reading: Array, rows: Array, rising: Array) -> bool:
    """Return whether any of the `rows` is further from the rising curve, at its load, than its scatter explains."""
    rows, rising = rows & np.isfinite(reading), rising & np.isfinite(reading)
    loads, curve = load[rising], reading[rising]
    if not rows.any() or len(np.unique(loads)) < 3:
        return False
    order = np.argsort(loads)
    expected = np.interp(load[rows], loads[order], curve[order])
    # A few readings say little about their own scatter.
    least = (0.01 if len(curve) >= CURVE_POINTS else 0.15) * np.ptp(curve)
    scatter = max(least, 1.5 * np.quantile(np.abs(np.diff(curve, 2)), 0.9))
    below_the_curve = np.maximum(loads.min() - load[rows], 0) / np.ptp(loads)
    return bool((np.abs(reading[rows] - expected) > scatter + 2 * below_the_curve * np.ptp(curve)).any())
