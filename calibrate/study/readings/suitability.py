"""Checks that the readings are of the kind of test that the model describes."""

import re
from collections.abc import Collection, Mapping
from itertools import combinations

import numpy as np
from scipy.ndimage import median_filter

from reinforced_soil import Array, Model
from reinforced_soil.core.typical import LoadingCurve

from ...common import units
from ...common.errors import InputError
from ...tables.ags import AgsTable
from ...tables.ags_samples import EFFECTIVE_CELL, TOTAL_CELL
from ...tables.table import Column, Table
from ..schema import ColumnEntry
from ..types import Value
from .curves import CURVE_POINTS
from .loading_curves import column_or_nan, confinement_of, first_read, loading_curves
from .rows import Readings
from .triaxial_cell import CELL, MEAN, PORE, reduced_names

_MIN_ROWS = 4
_HELD_WITHIN = 0.15  # sound drained tests at a low pressure drift by up to a tenth
_AREA_WITHIN = 0.02
_ROUNDING = 0.004  # of a column's largest value
_PORE_PRESSURE = re.compile(r"pore|pwp|back.?press|^u\d?(?![a-z])", re.IGNORECASE)
_EFFECTIVE = re.compile(r"eff|['′’´]|TRET_CONP", re.IGNORECASE)


def warn_if_not_held(readings: Readings, curve: LoadingCurve) -> None:
    """Warn if the confinement changes along a curve, or the volume never does, in what should be a drained test."""
    along = first_read(readings, curve.movements)
    if curve.if_not_held and curve.volume in readings.frame and len(readings.row) >= CURVE_POINTS:
        volume = readings.numbers(curve.volume)
        if (volume == 0).all():
            del readings.frame[curve.volume]
            readings.derived.add(curve.volume)
            readings.warn(
                "confinement_changes", f"{curve.volume} is 0 throughout, and is not fitted. {curve.if_not_held}"
            )
    if not curve.if_not_held or along is None or curve.confinement not in readings.frame:
        return
    for rows in loading_curves(readings, curve):
        stress, movement = readings.numbers(curve.confinement)[rows], readings.numbers(along)[rows]
        stress = stress[np.isfinite(stress)]
        if len(stress) < _MIN_ROWS or np.mean(np.diff(movement) > 0) < 0.6:
            continue
        course = median_filter(stress, size=3, mode="nearest")
        noise = np.median(np.abs(np.diff(stress, 2)))
        # A few levels, each held, are specimens or stages.
        drifts = np.mean(np.diff(course) != 0) > 0.3 or np.abs(np.diff(course)).max() < np.ptp(course) / 3
        if drifts and np.ptp(course) > max(_HELD_WITHIN * course.max(), 4 * noise):
            readings.warn(
                "confinement_changes",
                f"{curve.confinement} is not held along the curve from {readings.place(rows[0])}: it runs between "
                f"{course.max():.3g} and {course.min():.3g} kPa. {curve.if_not_held}",
            )
            return


def warn_about_fixed_area(readings: Readings, curve: LoadingCurve) -> None:
    """Warn if a load was divided by a constant area, though the specimen's area had changed by its peak."""
    load, along = first_read(readings, curve.loads), first_read(readings, curve.movements)
    if not curve.area_advice or load not in readings.fixed_areas:
        return
    movement, loads = column_or_nan(readings, along), readings.numbers(load)
    at_peaks = [abs(movement[rows[loads[rows].argmax()]]) for rows in loading_curves(readings, curve)]
    strain = max(at_peaks, default=0)
    if not strain <= _AREA_WITHIN:
        error = f"At {100 * strain:.3g} % strain it is about that much too high" if along else "It is too high"
        readings.warn(
            "area_not_corrected",
            f"{load} is a load over a fixed area of {readings.fixed_areas[load]}, but a specimen widens as it "
            f"shortens. {error}, unless the load was corrected already, and so the friction angle is on the unsafe "
            f"side. {curve.area_advice}",
        )


def drop_derived_outputs(
    readings: Readings, model: type[Model], inputs: Mapping[str, Value], preferred: Collection[str]
) -> None:
    """Keep one of any two outputs that follow from each other: the first, unless only the second is `preferred`."""
    read, curve = [name for name in model.outputs if name in readings.frame], model.loading_curve
    for first, second in combinations(read, 2):
        if first not in readings.frame or second not in readings.frame:
            continue
        one, other = readings.numbers(first), readings.numbers(second)
        if curve and (first, second) == (curve.loads[0], curve.ratio):
            other = (other - 1) * confinement_of(readings, curve, inputs)
        elif model.outputs[first].kind != model.outputs[second].kind:
            continue
        if not _is_multiple(one, other):
            continue
        kept, dropped = (second, first) if second in preferred and first not in preferred else (first, second)
        del readings.frame[dropped]
        readings.derived.add(dropped)
        readings.warn(
            "derived_reading",
            f"{dropped} and {kept} follow from each other, so they are one reading and only {kept} is fitted. "
            f"Set columns.{dropped} = false to say so.",
        )


def check_effective_stress(
    readings: Readings, table: Table, columns: Mapping[str, ColumnEntry], unused: list[Column], curve: LoadingCurve
) -> None:
    """Refuse, or warn of, a total cell pressure that is read as the effective confinement."""
    name = next((name for name in (curve.confinement, CELL, MEAN) if name in columns), None)
    if not curve.ratio or name is None or PORE in columns or columns[name].offset is not None:
        return
    column = table.column(columns[name].column)
    if isinstance(table, AgsTable) and column.label in TOTAL_CELL:
        fault = f"{column.label} is the total cell pressure, back pressure included, and {name} is an effective stress"
        if not table.matching(EFFECTIVE_CELL):
            readings.warn("total_stress", f"{fault}. This group has no pore pressures, so it gives no effective angle.")
        elif not np.allclose(table.numbers(table.column(EFFECTIVE_CELL))[0], table.numbers(column)[0]):
            raise InputError(
                f'{fault}; write columns.{curve.confinement} = "{EFFECTIVE_CELL}", which is TRET_CELL less TRET_PWPF, '
                "or TRET_CONP in a drained test"
            )
        return
    pores = [each for each in unused if _PORE_PRESSURE.search(each.label) and units.is_like(each.unit or "kPa", "kPa")]
    pores = [each for each in pores if any(cell.strip("0.,-") for cell in table.labels(each))]
    if pores and not _EFFECTIVE.search(column.label):
        remedy = (
            f"name the two as columns.{MEAN if name == MEAN else CELL} and columns.{PORE}"
            if reduced_names(curve)
            else "subtract it by offset"
        )
        readings.warn(
            "total_stress",
            f"{column.label!r} is taken as an effective stress, but the file also has {pores[0].label!r}, which is not "
            f'read. If the first is a total stress, {remedy}; if it is effective, offset = "0 kPa" says so.',
        )


def _is_multiple(one: Array, other: Array) -> bool:
    """Return whether two columns are in one proportion, but for rounding, wherever either is read."""
    read = np.isfinite(one)
    if read.sum() < _MIN_ROWS or (read != np.isfinite(other)).mean() > 0.1:
        return False
    read &= np.isfinite(other)
    one, other = one[read], other[read]
    if not one.any() or not np.ptp(other):
        return False
    errors = other - one * (one @ other) / (one @ one)
    return bool(np.sqrt(np.mean(errors**2)) < _ROUNDING * np.abs(other).max())
