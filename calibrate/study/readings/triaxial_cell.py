"""Reduces the raw channels of a triaxial cell to strains and effective stresses.

With A0, H0 and V0 the specimen's size at the start of shearing, and compression positive:

    eps_a = axial_displacement / H0         eps_v = volume_change / V0
    A = A0 (1 - eps_v) / (1 - eps_a)        q = axial_load / A          sigma_3' = cell_pressure - pore_pressure

The specimen is taken to stay a right cylinder. Nothing is subtracted for the membrane or the drains.
"""

from collections.abc import Collection

import numpy as np

from reinforced_soil import Array
from reinforced_soil.core.typical import LoadingCurve

from ...common.errors import InputError
from .loading_curves import column_or_nan, is_curve
from .rows import SPECIMEN, Readings
from .stages import Shearing

LOAD, DISPLACEMENT, VOLUME = "axial_load", "axial_displacement", "volume_change"
CELL, PORE, MEAN = "cell_pressure", "pore_pressure", "mean_stress"
DIAMETER, HEIGHT = "diameter", "height"
RAW = (LOAD, DISPLACEMENT, VOLUME, CELL, PORE)
SIZES_NEEDED = {LOAD: (DIAMETER,), DISPLACEMENT: (HEIGHT,), VOLUME: (DIAMETER, HEIGHT)}

_MAX_STRAIN = 0.6
_MIN_ROWS = 5
_SEATING_LOAD = 0.05  # of the peak
_UNDRAINED = 0.1  # the least change of the effective confinement, as a share of its greatest value


def reduced_names(curve: LoadingCurve) -> dict[str, str]:
    """Return the quantity that each raw channel gives. It is empty if the model's test is not in a triaxial cell."""
    if LOAD not in curve.channels:
        return {}
    return {
        LOAD: curve.loads[0],
        DISPLACEMENT: curve.movements[0],
        VOLUME: curve.volume,
        CELL: curve.confinement,
        MEAN: curve.confinement,
    }


def check_channels(curve: LoadingCurve, given: Collection[str]) -> None:
    """Refuse raw channels that cannot be reduced. `given` names one curve's columns, constants and dimensions."""
    names = reduced_names(curve)
    for raw, reduced in names.items():
        if raw in given and reduced in given:
            raise InputError(
                f"{raw} and {reduced} say the same thing; remove one, or set its entry of columns to false"
            )
    if not names:
        return
    if MEAN in given and (CELL in given or names[LOAD] not in given):
        raise InputError(f"columns.{MEAN} needs columns.{names[LOAD]}, and takes the place of columns.{CELL}")
    if PORE in given and CELL not in given and MEAN not in given:
        raise InputError(
            f"columns.{PORE} needs columns.{CELL}. If the cell pressure was not logged, write columns."
            f'{curve.confinement} = {{ column = ..., flip_sign = true, offset = "300 kPa" }} for the pore pressure\'s '
            "column, with your own cell pressure"
        )
    for raw, sizes in SIZES_NEEDED.items():
        if raw in given and (lacking := [size for size in sizes if size not in given]):
            raise InputError(
                f"columns.{raw} needs the specimen's {' and '.join(lacking)}: add dimensions = "
                '{ diameter = "50 mm", height = "100 mm" } with your own sizes'
            )
    if LOAD in given and DISPLACEMENT not in given and names[DISPLACEMENT] not in given:
        raise InputError(f"columns.{LOAD} needs columns.{DISPLACEMENT} or {names[DISPLACEMENT]}, to correct the area")


def start_reduction(readings: Readings, curve: LoadingCurve) -> None:
    """Add the effective confinement, and first values of the load and the strain by which to find the stages."""
    names, frame = reduced_names(curve), readings.frame
    for name in filter(frame.__contains__, (CELL, MEAN)):
        # A curve with no such column has no pore pressure, but an empty cell in one leaves the stress unknown.
        pore = frame[PORE] if PORE in frame else frame[name] * np.nan
        is_logged = pore.notna().groupby(readings.curve).transform("any")
        pore = pore.where(is_logged, 0)
        if is_logged.any() and not is_logged.all():
            readings.warn("total_stress", f"some curves have no {PORE}, so their {name} is taken as effective.")
        third = frame[names[LOAD]] / 3 if name == MEAN else 0
        _store(readings, names[name], (frame[name] - third - pore).to_numpy())
        total = f"{MEAN} - {names[LOAD]} / 3" if name == MEAN else name
        less = f"less {PORE}" if PORE in frame else f"taken as effective since no {PORE} is read"
        readings.notes.append(f"{names[name]} is {total}, {less}")
    if LOAD in frame:
        _store(readings, names[LOAD], readings.numbers(LOAD) / (np.pi * readings.numbers(DIAMETER) ** 2 / 4))
    if DISPLACEMENT in frame:
        _store(readings, names[DISPLACEMENT], readings.numbers(DISPLACEMENT) / readings.numbers(HEIGHT))


def finish_reduction(readings: Readings, curve: LoadingCurve, stages: list[Shearing]) -> None:
    """Count the strains from the start of each curve's shearing, and divide its load by the corrected area."""
    if not any(name in readings.frame for name in SIZES_NEEDED):
        return
    names = reduced_names(curve)
    columns = {name: column_or_nan(readings, name) for name in (*RAW, *names.values(), DIAMETER, HEIGHT)}
    _settle_volume_sign(readings, columns, names, stages)
    for stage in stages:
        _reduce(readings, columns, names, stage)
    for raw in SIZES_NEEDED:
        if raw in readings.frame:
            readings.frame[names[raw]] = columns[names[raw]]
    if SPECIMEN not in readings.frame and len(stages) > len(readings.files):
        labels = np.full(len(readings.row), None, dtype=object)
        for number, stage in enumerate(stages, start=1):
            labels[stage.rows] = f"curve {number}"
        readings.frame[SPECIMEN] = labels
    read = [f"{names[raw]} from {raw}" for raw in SIZES_NEEDED if raw in readings.frame]
    area = ", over the corrected area A0 (1 - eps_v) / (1 - eps_a)" if LOAD in readings.frame else ""
    read[0] += area
    readings.notes.append(f"worked out {'; '.join(read)}; strains count from the start of shearing")


def area_factor(readings: Readings, rows: Array, strain: Array, shift: float) -> Array:
    """Return the factor on a stress from a raw load, once a `shift` of its axial strain is known to be bedding."""
    is_raw = np.isfinite(column_or_nan(readings, LOAD)[rows])
    return np.where(is_raw, (1 - strain + shift) / (1 - strain), 1.0)


def _store(readings: Readings, name: str, values: Array) -> None:
    """Set a column where `values` are known. Other curves of the test may have given it directly."""
    readings.frame[name] = np.where(np.isnan(values), column_or_nan(readings, name), values)


def _reduce(readings: Readings, columns: dict[str, Array], names: dict[str, str], stage: Shearing) -> None:
    """Write one curve's reduced quantities into `columns`."""
    rows, first = stage.rows, stage.rows[0]
    place, nominal = readings.place(first), columns[names[DISPLACEMENT]][rows]
    # The sizes of the load and the movement are judged here, and their signs below.
    is_whole = is_curve(np.abs(columns[names[LOAD]][rows]), np.abs(nominal - nominal[0]), columns[names[CELL]][rows])
    has = {name: bool(np.isfinite(values[rows]).any()) for name, values in columns.items()}
    for size in {size for raw, sizes in SIZES_NEEDED.items() if has[raw] for size in sizes}:
        if not columns[size][first] > 0:
            raise InputError(f"{place}: the specimen's {size} must be above 0")
    if not is_whole:
        # Each row is one specimen's result, so its channels already count from the start of shearing.
        stage = Shearing(rows, rows[:0])

    def since_start(name: str) -> Array:
        values = columns[name][rows]
        return values - values[np.isfinite(values)][0] if is_whole else values

    # The dimensions are those at the record's first row, before any consolidation.
    height, area = columns[HEIGHT][rows], np.pi * columns[DIAMETER][rows] ** 2 / 4
    shortening = stage.change_before(columns[DISPLACEMENT]) / height if has[DISPLACEMENT] else 0.0
    shrinkage = stage.change_before(columns[VOLUME]) / (area * height) if has[VOLUME] else 0.0
    strain, volumetric = columns[names[DISPLACEMENT]], columns[names[VOLUME]]
    if has[DISPLACEMENT]:
        strain[rows] = since_start(DISPLACEMENT) / (height * (1 - shortening))
        strain[stage.earlier] = np.nan
    if has[VOLUME]:
        volumetric[rows] = since_start(VOLUME) / (area * height * (1 - shrinkage))
    for raw, values in ((DISPLACEMENT, strain[rows]), (LOAD, columns[LOAD][rows])):
        if has[raw] and np.median(values) < 0:
            raise InputError(
                f"{place}: {raw} falls, but compression is positive; add flip_sign = true to columns.{raw}"
            )
    for raw in (DISPLACEMENT, VOLUME):
        if has[raw] and (largest := np.nanquantile(np.abs(columns[names[raw]][rows]), 0.9)) > _MAX_STRAIN:
            raise InputError(f"{place}: {raw} gives a strain of {100 * largest:.3g} %; check its unit and dimensions")
    if not has[LOAD]:
        return
    has_volume = has[VOLUME] or has[names[VOLUME]]
    change = _interpolated(volumetric[rows]) if has_volume else 0.0
    corrected = area * (1 - shrinkage) / (1 - shortening) * (1 - change) / (1 - strain[rows])
    stress = columns[names[LOAD]][rows] = columns[LOAD][rows] / corrected
    if is_whole and abs(stress[0]) > _SEATING_LOAD * stress.max():
        readings.warn(
            "initial_load",
            f"{place}: shearing starts at {names[LOAD]} = {stress[0]:.3g} kPa, which is taken as real, as after "
            f"anisotropic consolidation. If it is the load cell's zero or the ram's uplift, the strength is wrong by "
            f"as much: add zero_first = true to columns.{LOAD}.",
        )
    confinement = columns[names[CELL]][rows]
    if not has_volume and not np.ptp(confinement) > _UNDRAINED * confinement.max():
        readings.warn(
            "volume_not_measured",
            f"with no columns.{VOLUME}, the specimen's volume is taken as constant. In a drained test, each 1 % of "
            f"dilation then makes {names[LOAD]} 1 % too high.",
        )


def _interpolated(values: Array) -> Array:
    """Return the values with their gaps filled linearly. A burette is often read less often than the load."""
    read = np.flatnonzero(np.isfinite(values))
    return np.interp(np.arange(len(values)), read, values[read])


def _settle_volume_sign(
    readings: Readings, columns: dict[str, Array], names: dict[str, str], stages: list[Shearing]
) -> None:
    """Reverse the volume change of each file in which it shows an increase of volume as positive."""
    volume = columns[VOLUME] / (np.pi * columns[DIAMETER] ** 2 / 4 * columns[HEIGHT])
    votes = np.zeros(len(readings.files))
    for stage in stages:
        rows = stage.rows[np.isfinite(volume[stage.rows])]
        strain, load = columns[names[DISPLACEMENT]][rows], columns[names[LOAD]][rows]
        if len(rows) >= _MIN_ROWS and np.isfinite(strain).all():
            votes[readings.curve[rows[0]]] += _sign_of_contraction(strain, load, volume[rows])
    for number in np.flatnonzero(votes < 0):
        found = (
            f"{readings.files[number]}: as read, {VOLUME} has the soil dilate at first and contract most near its peak"
        )
        if VOLUME in readings.signed:
            readings.warn(
                "volume_sign", f"{found}, which is unlike a soil. Contraction must be positive: see flip_sign."
            )
        else:
            columns[VOLUME][readings.curve == number] *= -1
            setting = f"flip_sign = true in columns.{VOLUME} confirms this, and flip_sign = false prevents it"
            readings.warn("volume_sign", f"{found}, so its sign was reversed; {setting}.")


def _sign_of_contraction(strain: Array, load: Array, volume: Array) -> int:
    """Return 1 if contraction is positive in `volume`, -1 if it is negative, and 0 if the curve does not tell.

    By stress-dilatancy, a soil, loose or dense, contracts fastest at a low stress ratio and least near its peak.
    """
    peak = int(load.argmax())
    half = max(int(np.argmax(load >= load[peak] / 2)), 1)
    near = min(int(np.argmax(load >= 0.9 * load[peak])), peak - 1)
    if near < half or strain[half] <= strain[0] or strain[peak] <= strain[near]:
        return 0
    early, late = (
        (volume[end] - volume[start]) / (strain[end] - strain[start]) for start, end in ((0, half), (near, peak))
    )
    return int(np.sign(early - late)) if abs(early - late) > 0.03 else 0
