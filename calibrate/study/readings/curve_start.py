"""A curve whose first reading is off the origin, as after a seating load, is counted from that reading."""

from collections.abc import Iterator, Mapping

import numpy as np

from reinforced_soil import Array, Model
from reinforced_soil.core.typical import CurveStart

from ..types import Value
from .rows import Readings
from .screening import complete_records

_MIN_ROWS = 4
# Shares of a curve's greatest value. A first reading beyond both is a point on the curve, and not its start.
_NO_MOVEMENT, _NO_LOAD = 0.002, 0.02
_LIGHT_LOAD = 0.1


def start_from_first_readings(readings: Readings, model: type[Model], inputs: Mapping[str, Value]) -> None:
    """Measure each curve that starts off the origin from its first reading, which is then dropped. Works in place."""
    start = model.curve_start
    if start is None or start.along not in readings.frame or start.load not in readings.frame:
        return
    if start.initial_load in inputs or start.initial_load in readings.frame:
        return
    curves = [
        rows for rows in single_curves(readings, model, _MIN_ROWS) if _starts_off_the_origin(readings, start, rows)
    ]
    if not curves:
        return
    initial, is_first = np.zeros(len(readings.row)), np.zeros(len(readings.row), dtype=bool)
    for rows in curves:
        initial[rows], is_first[rows[0]] = readings.numbers(start.load)[rows[0]], True
        for name in (start.along, *start.zeroed):
            if name in readings.frame:
                values = readings.numbers(name)[rows]
                readings.frame.loc[rows, name] = values - np.nan_to_num(values[0])
    readings.frame[start.initial_load] = initial
    largest = f"{initial[np.abs(initial).argmax()]:.3g} {model.outputs[start.load].unit}"
    subject = "one curve starts" if len(curves) == 1 else f"{len(curves)} curves start"
    readings.notes.append(
        f"{subject} off the origin, so the first row is not fitted: {start.along} is counted from it, and its "
        f"{start.load} (up to {largest}) is taken as {start.initial_load}"
    )
    readings.select(~is_first)


def single_curves(readings: Readings, model: type[Model], fewest: int) -> Iterator[Array]:
    """Yield the rows of each curve that has at least `fewest`, in the file's order."""
    for rows in complete_records(readings, model, fewest):
        yield from (each for each in _split_at_restarts(readings, model, rows) if len(each) >= fewest)


def _split_at_restarts(readings: Readings, model: type[Model], rows: Array) -> list[Array]:
    """Split the rows where a curve restarts.

    With no specimen column, and a logged stress that never repeats exactly, only this tells two curves apart.
    """
    if model.curve_start is None or model.curve_start.along not in readings.frame:
        return [rows]
    along = readings.numbers(model.curve_start.along)[rows]
    return np.split(rows, np.flatnonzero(np.diff(along) < -np.ptp(along) / 4) + 1)


def _starts_off_the_origin(readings: Readings, start: CurveStart, rows: Array) -> bool:
    along, load = readings.numbers(start.along)[rows], readings.numbers(start.load)[rows]
    if np.isnan(load[0]) or (along[0] == 0 and load[0] == 0):
        return False
    # A light load at a strain far beyond what the next reading's slope implies follows an earlier stage.
    is_late = load[0] <= _LIGHT_LOAD * np.nanmax(load) and 2 * load[0] * (along[1] - along[0]) < along[0] * (
        load[1] - load[0]
    )
    return bool(is_late or along[0] <= _NO_MOVEMENT * along.max() or load[0] <= _NO_LOAD * np.nanmax(load))
