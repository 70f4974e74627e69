"""The pullout curve, parametrised by the slip of the free end: its peak, and the state at a clamp displacement."""

from typing import NamedTuple

import numpy as np

from ...core.fields import Array
from ...core.roots import falling_root
from ...materials.load_strain import LoadStrain
from .march import LINEAR_BELOW, Anchor, march

_STEPS, _PEAK_STEPS = 7, 8
# The numbers of points on the path: before the load reaches the free end, up to its peak slip, and as it softens.
_TRANSFERRING, _RISING, _SOFTENING = 36, 14, 14
_FREE_END_ONSET = 0.03
_SOFTENED = 7.0
_PULLED_OUT = 100.0  # m
_FIRST_SPACING = 5.0
_PEAK_POINTS, _PEAK_PASSES = 7, 2
_EARLIEST_PEAK = 0.09  # of the peak slip, at the free end: the most brittle of interfaces peak at about 0.12
_NEAR_THE_LIMIT = 0.9
_NEARLY_LINEAR = 0.2  # of the limiting load


class State(NamedTuple):
    """The load per width and the displacement at a point of the anchorage."""

    load: Array
    displacement: Array


def peak_load(anchor: Anchor) -> Array:
    """Return the peak pull per width.

    It comes before the free end passes its peak slip, since from then on all of the interface softens.
    """
    *fields, log_peak_slip = np.broadcast_arrays(*anchor, np.log(anchor.peak_slip))
    anchor = Anchor(*fields)
    low, high = log_peak_slip + np.log(_EARLIEST_PEAK), log_peak_slip
    for _ in range(_PEAK_PASSES):
        tried = np.linspace(low, high, _PEAK_POINTS)
        end = anchor.free_end(tried)
        _, strains = anchor.slip_and_strain(end, march(anchor, end, _PEAK_STEPS).angles[-1])
        best = np.take_along_axis(tried, strains.argmax(axis=0)[None], axis=0)[0]
        gap = tried[1] - tried[0]
        low, high = best - gap, np.minimum(best + gap, log_peak_slip)
    return np.minimum(anchor.sheet.load(strains.max(axis=0)), anchor.grip * anchor.length)


def state_at(anchor: Anchor, free_length: Array, clamp: Array, x: Array) -> State:
    """Return the state at x when the clamp first reaches its displacement.

    The path is followed once for each distinct anchorage.
    """
    shape = np.broadcast_shapes(*map(np.shape, (*anchor, free_length, clamp, x)))
    (*fields, free_lengths), which = _distinct_cases([*anchor, free_length], shape)
    distinct = Anchor(*fields)
    ends = distinct.free_end(_within_reach(_log_end_slips(distinct), distinct, free_lengths, clamp))
    profile = march(distinct, ends, _STEPS)
    front_slip, front_strain = distinct.slip_and_strain(ends, profile.angles[-1])
    clamps = front_slip + front_strain * free_lengths
    # A long sheet may snap back as it softens, and then jumps to the next state with that displacement.
    after = _first_past(np.maximum.accumulate(clamps, axis=0), which, clamp)
    # The two states on either side, as places in the flattened path.
    states = np.array([after - 1, after]) * len(free_lengths) + which

    angle = profile.angle_at(states, anchor.length - x, anchor.k)
    slips, strains = anchor.slip_and_strain(ends.take(states), angle)
    load, displacement = _interpolate(clamp, clamps.take(states), anchor.sheet.load(strains), slips)
    # Near the limiting load the strain diverges, and the path's points are too far apart to interpolate.
    load[(distinct.sheet.load(front_strain) > _NEAR_THE_LIMIT * distinct.limiting_load).take(states[1])] = np.nan
    return State(load.reshape(shape), displacement.reshape(shape))


def rigid_plastic_state(
    sheet: LoadStrain, grip: Array, length: Array, free_length: Array, clamp: Array, x: Array
) -> State:
    """Return the state at x for an interface with no peak_slip.

    The load falls by `grip` for each metre until it reaches zero, and the rest of the length does not move.
    """
    most = np.minimum(grip * length, sheet.limiting_load)
    pull = falling_root(_clamp_residual, 0, most, clamp, grip, free_length, *sheet)
    sliding = np.where(pull == most, _clamp_residual(pull, clamp, grip, free_length, *sheet), 0)
    load = np.maximum(pull - grip * x, 0)
    return State(load, sliding + sheet.work(load) / grip)


def _clamp_residual(pull: Array, clamp: Array, grip: Array, free_length: Array, *sheet_fields: Array) -> Array:
    sheet = LoadStrain(*sheet_fields)
    in_the_sleeve = np.where(free_length > 0, sheet.strain(pull) * free_length, 0)
    return clamp - sheet.work(pull) / grip - in_the_sleeve


def _log_end_slips(anchor: Anchor) -> Array:
    """Return the log slips of the free end, as (points, anchorages), from a fully linear state to a large slip."""
    log_peak = np.log(anchor.peak_slip)
    first, onset = log_peak + np.log(LINEAR_BELOW) - anchor.k * anchor.length, log_peak + np.log(_FREE_END_ONSET)
    shares = np.linspace(0, 1, _TRANSFERRING, endpoint=False)[:, None]
    transferring = first + _FIRST_SPACING * np.expm1(shares * np.log1p((onset - first) / _FIRST_SPACING))
    rising = np.linspace(onset, log_peak, _RISING)
    beyond = _SOFTENED * anchor.softening_slip * (np.arange(1, _SOFTENING + 1)[:, None] / _SOFTENING) ** 2
    softening = np.log(anchor.peak_slip + beyond)
    return np.vstack([transferring, rising, softening, np.logaddexp(softening[-1], np.log(_PULLED_OUT))])


def _within_reach(log_slips: Array, anchor: Anchor, free_length: Array, clamp: Array) -> Array:
    """Return the part of the path that any of the `clamp`'s displacements can lie on. That is often only half of it.

    The clamp moves further than the free end. While the sheet is still nearly linear, it moves at most about as far as
    it would with the interface's initial stiffness, and the bound used here is twice that.
    """
    log_front_slips = log_slips + anchor.k * anchor.length
    least = np.min(clamp, where=clamp > 0, initial=np.inf)
    linear_strain = _NEARLY_LINEAR * anchor.limiting_load / anchor.stiffness
    too_early = log_front_slips < np.log(np.minimum(least / (1 + anchor.k * free_length), linear_strain / anchor.k))
    too_late = np.exp(log_slips) > np.max(clamp)
    first = np.clip(too_early.all(axis=1).sum() - 1, 0, _TRANSFERRING)
    return log_slips[first : max(len(log_slips) - too_late.all(axis=1).sum() + 1, first + 2)]


def _first_past(rising: Array, which: Array, values: Array) -> Array:
    """Return the first index above 0 at which column `which` of `rising` reaches each value, by bisection."""
    last, columns = len(rising) - 1, rising.shape[1]
    before = np.zeros(which.shape, dtype=int)
    for bit in reversed(range((last - 1).bit_length())):
        tried = np.minimum(before + 2**bit, last - 1)
        before += (tried - before) * (rising.take(tried * columns + which) < values)
    return before + 1


def _interpolate(clamp: Array, clamps: Array, loads: Array, slips: Array) -> tuple[Array, Array]:
    """Interpolate the load and slip between two states of the path.

    The load is nearly a power of the displacement. Before the first state, both are proportional to it.
    """
    along = (clamp - clamps[0]) / (clamps[1] - clamps[0])
    along_logarithm = np.clip(np.log(clamp / clamps[0]) / np.log(clamps[1] / clamps[0]), 0, 1)
    load = loads[0] ** (1 - along_logarithm) * loads[1] ** along_logarithm
    slip = slips[0] + along * (slips[1] - slips[0])
    is_linear, share = clamp <= clamps[0], clamp / clamps[0]
    return np.where(is_linear, share * loads[0], load), np.where(is_linear, share * slips[0], slip)


def _distinct_cases(fields: list[Array], shape: tuple[int, ...]) -> tuple[list[Array], Array]:
    """Return the fields as flat arrays, less repeats along the last axis, and each element's place in those.

    The rows of a test share a few anchorages, and differ in the clamp's displacement and in x.
    """
    own_shape = np.broadcast_shapes((1,), *map(np.shape, fields))
    stack = np.array([np.broadcast_to(each, own_shape) for each in fields])
    by_row = stack.reshape(-1, own_shape[-1])
    starts_a_run = np.append(True, (by_row[:, 1:] != by_row[:, :-1]).any(axis=0))
    runs = np.flatnonzero(starts_a_run)
    first_run: dict[bytes, int] = {}
    alike = [first_run.setdefault(by_row[:, row].tobytes(), row) for row in runs.tolist()]
    kept, of_run = np.unique(alike, return_inverse=True)
    distinct = stack[..., kept]
    places = np.arange(distinct[0].size).reshape(distinct[0].shape)[..., of_run[np.cumsum(starts_a_run) - 1]]
    return [each.ravel() for each in distinct], np.broadcast_to(places, shape or (1,))
