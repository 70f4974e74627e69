"""Corrects the toe of a curve: a concave start that comes from bedding or slack, and not from the material.

As in a laboratory, the curve is extended back from its steepest part, and its movement is counted from where that
meets the axis. The extension is a hyperbola, of which the usual straight line is a special case: a tangent alone
would leave half the toe in a soil's curve, which bends from the start.
"""

from dataclasses import dataclass

import numpy as np

from reinforced_soil import Array, Model
from reinforced_soil.core.typical import LoadingCurve

from .columns import quantities
from .loading_curves import first_read, loading_curves
from .rows import Readings
from .triaxial_cell import area_factor

_MIN_ROWS, _MIN_FITTED = 8, 5
# Shares of the load's rise to its peak.
_CHORD, _SEARCHED, _FITTED, _LIFT_OFF, _LEAST_GAP = 0.1, 0.5, 0.7, 0.02, 0.01
_STEEP = 0.9  # of the steepest chord's slope
_SIGNIFICANT = 4  # standard deviations of the readings about the fitted curve
_TOE_EXTENTS = ((0.35, 0.15), (0.15, 0.3))
"""A toe ends within one of these shares of the load and of the movement. A longer concave part is the material's."""


@dataclass(frozen=True)
class Toe:
    """A concave start, by positions along its curve."""

    origin: float
    """The movement at which the curve would have started without it."""
    lift_off: int
    """The last row before the load rises."""
    end: int
    """The first row that is clear of it."""
    is_material: bool = False
    """Whether it is too long to be bedding, so that the curve is truly S-shaped."""


@dataclass(frozen=True)
class _Extension:
    """A hyperbola, extended back to no load. With too few rows to fit one, the scatter is infinite."""

    origin: float = 0.0
    slope: float = 0.0
    scatter: float = np.inf
    leverage: float = 1.0
    """The standard error of its load at the origin, as a multiple of the scatter."""


def correct_toes(readings: Readings, model: type[Model], curve: LoadingCurve) -> None:
    """Shift each curve that has a toe, and leave out the rows within the toe. Works in place, with a note for each."""
    along, load = first_read(readings, curve.movements), first_read(readings, curve.loads)
    if along is None or load is None:
        return
    # A model with a `curve_start` counts from the first reading's load. The others start from no load.
    keeps_start = model.curve_start is not None
    corrected = []
    for rows in loading_curves(readings, curve):
        loads = readings.numbers(load)[rows]
        toe = find_toe(readings.numbers(along)[rows], loads - (loads[0] if keeps_start else 0), keeps_start)
        if toe and toe.is_material:
            readings.notes.append(
                f"{readings.place(rows[0])}: the curve stiffens over too much of its range for bedding or slack, so it "
                "is taken as S-shaped and left as it is"
            )
        elif toe:
            corrected.append((rows, toe))
    if not corrected:
        return
    readings.sample(np.concatenate([rows for rows, _ in corrected]), "before the toe was corrected", moved=True)
    clear, quantity = np.ones(len(readings.row), dtype=bool), quantities(model)[along]
    for rows, toe in corrected:
        size = f"{100 * toe.origin:.3g} %" if quantity.unit == "-" else f"{1000 * toe.origin:.3g} mm"
        readings.notes.append(
            f"{readings.place(rows[0])}: a toe from bedding or slack was corrected, by subtracting {size} from "
            f'{along}; rows.toe = "keep" prevents this'
        )
        _shift(readings, curve, along, load, rows, toe)
        clear[rows[int(keeps_start) : toe.end]] = False
    readings.keep(clear, "within the toe", drawn=False)


def find_toe(movement: Array, load: Array, from_first: bool = False) -> Toe | None:
    """Return the concave start of a curve whose load counts from zero, or None if it has none beyond its noise.

    The curve should start at no movement or, with `from_first`, at that of its first reading.
    """
    if len(load) < _MIN_ROWS or load.max() <= 0 or load[0] > _CHORD * load.max() or not np.ptp(movement):
        return None
    peak = int(load.argmax())
    share, noise = load[: peak + 1] / load[peak], _noise(movement, load / load[peak])
    chord = _first_steep_chord(movement, share, noise)
    if chord is None:
        return None
    start, end, slope = chord
    first, tangent = max(movement[0], 0) if from_first else 0, movement[end] - share[end] / slope
    gap = (tangent - first) * slope  # how far the tangent passes below the first reading
    if gap < max(_LEAST_GAP, noise):
        return None
    lift_off = int(np.flatnonzero(np.r_[True, share[1 : start + 1] <= _LIFT_OFF])[-1])
    extent = (movement[start] - movement[lift_off]) / np.ptp(movement)
    if not any(share[start] <= high and extent <= far for high, far in _TOE_EXTENTS):
        return Toe(tangent, lift_off, end, is_material=True) if gap > _CHORD + 2 * _SIGNIFICANT * noise else None
    fit, later = _extend_back(movement, share, end), _extend_back(movement, share, end + 1)
    # On a coarse curve, the chord's last row may still lie in the toe.
    if later.scatter < fit.scatter / 3 and later.origin > fit.origin and fit.scatter > noise:
        fit, end = later, end + 1
    origin, error = fit.origin, max(fit.scatter, noise) * max(_SIGNIFICANT, 2 * fit.leverage)
    if (origin - first) * fit.slope < max(_LEAST_GAP, error):
        return None
    # After pure slack the load rises from a known row, which is surer than a small extrapolation past it.
    if share[start] <= _LEAST_GAP and abs(origin - tangent) < (movement[end] - movement[start]) / 4:
        origin = tangent
    # A curve cannot start after it carries load. That would come from a hyperbola that fits badly.
    return Toe(origin if origin < movement[end : peak + 1].min() else tangent, lift_off, end)


def _first_steep_chord(movement: Array, share: Array, noise: float) -> tuple[int, int, float] | None:
    """Return the ends and the slope of the first chord that is about as steep as any in the lower half of the curve.

    Each chord spans a share of the load, so that the logging rate does not matter, and enough to outweigh the noise.
    """
    rise, highest = min(max(_CHORD, 15 * noise), 0.3), np.maximum.accumulate(share)
    starts = np.flatnonzero((highest <= _SEARCHED) & (share >= highest - _LIFT_OFF))
    ends = np.searchsorted(highest, highest[starts] + rise)
    forward = movement[ends] > movement[starts]
    starts, ends = starts[forward], ends[forward]
    if not starts.size:
        return None
    rises = share[ends] - share[starts]
    slopes, errors = rises / (movement[ends] - movement[starts]), np.minimum(2 * noise / rises, 0.25)
    steepest = (slopes * (1 - errors)).max()
    steep = int(np.argmax(slopes >= _STEEP * steepest))
    return int(starts[steep]), int(ends[steep]), float(max(slopes[steep], steepest))


def _noise(movement: Array, load: Array) -> float:
    """Return the load's standard deviation about the line through each row's neighbours, over the whole curve.

    The few rows of the fit may lie close to it by chance.
    """
    before, across = movement[1:-1] - movement[:-2], movement[2:] - movement[:-2]
    part = np.divide(before, across, out=np.full(len(before), 0.5), where=across != 0)
    errors = (load[1:-1] - (1 - part) * load[:-2] - part * load[2:]) / np.sqrt(1 + part**2 + (1 - part) ** 2)
    # A movement that often steps back is itself noisy, which the errors of the load understate.
    jitter = np.abs(np.diff(movement, 2)) / np.sqrt(6) / np.ptp(movement) if np.mean(before < 0) > 0.1 else 0
    return float(1.48 * max(np.median(np.abs(errors)), np.median(jitter)))


def _extend_back(movement: Array, share: Array, first: int) -> _Extension:
    """Return movement = origin + load / (slope (1 - bend load)), fitted from row `first` to well short of the peak."""
    highest = np.maximum.accumulate(share)
    last = max(int(np.searchsorted(highest, _FITTED)), first + _MIN_FITTED - 1)
    rows = np.arange(first, min(last + 1, len(share)))
    rows = rows[share[rows] >= highest[rows] - _CHORD / 2]  # not in a loop of unloading
    movement, load = movement[rows], share[rows]
    if len(load) < _MIN_FITTED:
        return _Extension()
    fits = []
    for bend in np.linspace(0, 0.98 / load.max(), 99):
        softening = 1 - bend * load
        # The weights turn an error in the movement into one in the load.
        weights = softening**2
        terms = np.column_stack([weights, weights * load / softening])
        (origin, compliance), *_ = np.linalg.lstsq(terms, weights * movement)
        if compliance > 0:
            errors = (terms @ (origin, compliance) - weights * movement) / compliance
            fits.append((np.sqrt(errors @ errors / (len(load) - 3)), origin, 1 / compliance, bend))
    if not fits:
        return _Extension()
    scatter, origin, slope, bend = map(float, min(fits))
    softening = 1 - bend * load
    jacobian = np.column_stack([softening**2, softening * load, load**2])
    return _Extension(origin, slope, scatter, float(np.linalg.norm(np.linalg.pinv(jacobian)[0])))


def _shift(readings: Readings, curve: LoadingCurve, along: str, load: str, rows: Array, toe: Toe) -> None:
    frame, movement = readings.frame, readings.numbers(along)[rows].copy()
    frame.loc[rows, load] *= area_factor(readings, rows, movement, toe.origin)
    frame.loc[rows, along] = np.r_[0, movement[1:] - toe.origin]
    if curve.volume in frame:
        volume = readings.numbers(curve.volume)[rows]
        frame.loc[rows, curve.volume] = np.r_[0, volume[1:] - np.nan_to_num(volume[toe.lift_off])]
