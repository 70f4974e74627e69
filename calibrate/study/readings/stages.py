"""Finds where shearing starts in a record that has earlier stages, such as saturation and consolidation."""

from dataclasses import dataclass

import numpy as np

from reinforced_soil import Array
from reinforced_soil.core.typical import LoadingCurve

from .loading_curves import column_or_nan, first_read, loading_curves
from .rows import Readings

_MIN_ROWS = 4
_LIGHT_LOAD = 0.1  # of the peak
_CONSOLIDATES = 0.1  # the least rise of the confinement, as a share of its final value
_JUMP = 0.1  # of a channel's range in shear: a larger step is a reset, or another specimen


@dataclass(frozen=True)
class Shearing:
    """The rows of one specimen's shearing stage, and the rows of the stages that lead up to it."""

    rows: Array
    earlier: Array

    def change_before(self, values: Array) -> float:
        """Return how much a channel changed in the earlier stages, since it was last reset."""
        record, sheared = values[np.r_[self.earlier, self.rows[0]]], values[self.rows]
        record, sheared = record[np.isfinite(record)], sheared[np.isfinite(sheared)]
        if len(record) < 2 or not sheared.size:
            return 0.0
        steps = np.abs(np.diff(record))
        # A reset is a step towards zero that is large beside the shearing stage and the rest of the record.
        resets = np.flatnonzero((steps > _JUMP * np.ptp(sheared)) & (np.abs(record[1:]) < np.abs(record[:-1]) / 2))
        return float(record[-1] - record[resets[-1] + 1 if resets.size else 0])


def shearing_stages(readings: Readings, curve: LoadingCurve, chosen: Array, *, screen: bool) -> list[Shearing]:
    """Return each curve among the `chosen` rows. With `screen`, a stage of consolidation is split off its start."""
    load = column_or_nan(readings, first_read(readings, curve.loads))
    confinement, groups = column_or_nan(readings, curve.confinement), readings.groups()
    ends_a_gap = np.r_[True, chosen[:-1] | (np.diff(groups) != 0)]
    gap_start = np.maximum.accumulate(np.where(ends_a_gap, np.arange(len(chosen)), 0))
    found = []
    for rows in loading_curves(readings, curve, chosen):
        start = _end_of_consolidation(load[rows], confinement[rows]) if screen else 0
        found.append(Shearing(rows[start:], np.r_[np.arange(gap_start[rows[0]], rows[0]), rows[:start]]))
    return found


def count_from_stage_start(readings: Readings, curve: LoadingCurve, stages: list[Shearing], chosen: Array) -> None:
    """Count the movement and the volume change from the start of shearing, where they run on from an earlier stage.

    `chosen` marks the rows that the study selects by a label, such as a stage's number. A window on a range, by
    contrast, may start in the middle of a curve, so there the load must still be light.
    """
    along, load = first_read(readings, curve.movements), first_read(readings, curve.loads)
    if along is None or load is None:
        return
    movement, loads, shifts = readings.numbers(along).copy(), readings.numbers(load), []
    for stage in stages:
        first, rows = stage.rows[0], stage.rows
        if len(rows) < _MIN_ROWS or not stage.earlier.size or not movement[first]:
            continue
        last = stage.earlier[-1]
        runs_on = abs(movement[first] - movement[last]) <= _JUMP * np.ptp(movement[rows])
        if runs_on and (not chosen[last] or loads[first] <= _LIGHT_LOAD * loads[rows].max()):
            shifts.append(movement[first])
            for name in filter(readings.frame.__contains__, (along, curve.volume)):
                both = np.r_[stage.earlier, rows]
                readings.frame.loc[both, name] -= np.nan_to_num(readings.numbers(name)[first])
    if shifts:
        readings.notes.append(
            f"{along} runs on from an earlier stage on {len(shifts)} of the curves, and is counted from the start "
            f"of shearing (up to {100 * max(map(abs, shifts)):.3g} % was subtracted)"
        )


def _end_of_consolidation(load: Array, confinement: Array) -> int:
    """Return the position of the last row before shearing, if the confinement first rises under little load; else 0."""
    if len(load) < 2 * _MIN_ROWS or not np.isfinite(confinement).all():
        return 0
    rise = load - np.median(load[:3])
    # The peak is a quantile, so that a spike does not pass for it.
    peak = np.sort(rise)[-3]
    light = np.flatnonzero(rise[: np.argmax(rise >= peak / 2)] <= _LIGHT_LOAD * peak)
    if light.size < 2:
        return 0
    lead = confinement[: light[-1] + 1]
    final = lead[-1]
    if final <= 0 or lead[0] > (1 - _CONSOLIDATES) * final:
        return 0
    reached = int(np.argmax(lead >= 0.98 * final))
    waiting = rise[reached : len(lead)]
    return reached + int(np.flatnonzero(waiting <= waiting[0] + 0.01 * peak)[-1])
