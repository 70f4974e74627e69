"""The most probable ways for each row to fail, which tell importance sampling where to look.

Each is found by the steps of Hasofer, Lind, Rackwitz and Fiessler, with a line search, on the posterior's own density.
"""

from dataclasses import dataclass

import numpy as np

from reinforced_soil import Array

from ...common.blocks import blocks
from .space import Space, fails

_OUT_OF_REACH = 8.0
"""An index. It is a million times rarer than the least probability that is given, which allows for a curved limit."""
_GIVEN_UP = 12.0
_WIDE_DRAWS, _WIDE_SD = 1000, 2.5
_LARGE = 3.5
_STRETCHES = (1.3, 1.8)
_START_DRAWS = 100
_MAX_RESTARTS = 4
_MAX_STEPS, _LONGEST_STEP, _MIN_GAIN = 20, 4.0, 0.1
_STEP_SHARES = np.array([1, 0.5, 0.2, 0.06, 0.015])
_DIFFERENCE = 0.02
_NEAR = 1.0


@dataclass(frozen=True)
class DesignPoint:
    """The most probable point of one of a row's regions of failure."""

    row: int
    point: Array
    direction: Array
    """A unit vector into the region."""
    index: float
    """The distance at which a standard normal's density has fallen as far."""
    spread: float = 1.0
    """The standard deviation of a normal tail that falls as steeply here. It is above 1 in a heavy tail."""

    def depth_of(self, points: Array) -> Array:
        """How far they lie beyond the plane that touches the region here."""
        return (points - self.point) @ self.direction


@dataclass(frozen=True)
class Search:
    """The design points that were found."""

    points: list[DesignPoint]
    out_of_reach: set[int]
    """The rows that have none, since the way to failure leads too far. For any other with none, no way was found."""


def search(space: Space, rows: Array, rng: np.random.Generator) -> Search:
    """Return the design points found from the posterior's centre, beyond other rows' points, and wide draws.

    An error of uncertain size has a region of its own, where both it and its size are large. No slope at the centre
    leads there, so a search starts from a large value of each such size too.
    """
    descent = _Descent(space, rng)
    ends = descent.from_starts(np.tile(descent.centre, (len(rows), 1)), rows)
    too_far = {each.row for each in ends if each.index > _OUT_OF_REACH}
    if space.error_sizes:
        starts = descent.centre + _LARGE * np.eye(space.dimension)[space.error_sizes]
        ends += descent.from_starts(np.repeat(starts, len(rows), axis=0), np.tile(rows, len(starts)))
    found = _new(ends, [])
    if found and len(rows) > 1:
        beyond = np.array([stretch * each.point for each in found for stretch in _STRETCHES])
        found += _other_regions(descent, found, _unsafe(space, beyond, rows)[0])
    failures, unanswered = _unsafe(space, _WIDE_SD * rng.standard_normal((_WIDE_DRAWS, space.dimension)), rows)
    found += _other_regions(descent, found, failures)
    for row, points in unanswered.items():
        found += _without_answer(descent, row, points)
    return Search(found, too_far - {each.row for each in found})


def _unsafe(space: Space, points: Array, rows: Array) -> tuple[dict[int, Array], dict[int, Array]]:
    """By row, the points that fail, and those with no answer. Points that the tests rule out are in neither."""
    margins = space.margins(points, rows)
    kept = np.asarray(fails(margins).any(axis=1))
    kept[kept] = np.isfinite(space.log_density(points[kept]))
    columns = dict(zip(rows.tolist(), margins.T, strict=True))
    failures = {row: points[kept & (column < 0)] for row, column in columns.items()}
    return failures, {row: points[kept & np.isnan(column)] for row, column in columns.items()}


def _other_regions(descent: "_Descent", known: list[DesignPoint], failures: dict[int, Array]) -> list[DesignPoint]:
    """Each row starts again from a failure that its regions do not account for, while that leads to a new one."""
    found: list[DesignPoint] = []
    for _ in range(_MAX_RESTARTS):
        starts = {row: _least_explained(points, _of_row(known + found, row)) for row, points in failures.items()}
        chosen = {row: start for row, start in starts.items() if start is not None}
        if not chosen:
            break
        ends = descent.from_starts(np.array(list(chosen.values())), np.array(list(chosen)))
        new = _new(ends, known + found)
        found += new
        failures = {each.row: failures[each.row] for each in new}
    return found


def _of_row(found: list[DesignPoint], row: int) -> list[DesignPoint]:
    return [each for each in found if each.row == row]


def _new(ends: list[DesignPoint], known: list[DesignPoint]) -> list[DesignPoint]:
    """Those within reach that are not near another of their row."""
    new: list[DesignPoint] = []
    for end in ends:
        gaps = [np.linalg.norm(end.point - each.point) for each in _of_row(known + new, end.row)]
        if end.index <= _OUT_OF_REACH and all(gap > _NEAR for gap in gaps):
            new.append(end)
    return new


def _least_explained(failures: Array, known: list[DesignPoint]) -> Array | None:
    """None if all of them lie in the `known` regions."""
    if not len(failures):
        return None
    if not known:
        return failures[np.linalg.norm(failures, axis=1).argmin()]
    depths = np.max([each.depth_of(failures) for each in known], axis=0)
    return failures[depths.argmin()] if depths.min() < -_NEAR else None


def _without_answer(descent: "_Descent", row: int, points: Array) -> list[DesignPoint]:
    """A region with no answer has no slope to follow. Its edge is sought on the way to the `points` that lie in it."""
    space, found = descent.space, []
    points = np.where(np.arange(space.dimension) < space.inputs, points, 0)
    for _ in range(_MAX_RESTARTS):
        if not points.any():
            break
        nearest = points[np.linalg.norm(points, axis=1).argmin()]
        same_side = points @ nearest > 0
        towards = _unit(points[same_side].mean(axis=0))
        way = np.vstack([np.arange(0.25, _OUT_OF_REACH, 0.25)[:, None] * towards, nearest])
        edge = way[np.isnan(space.margins(way, np.array([row]))[:, 0]).argmax()]
        found.append(DesignPoint(row, edge, _unit(edge), float(descent.index(space.log_density(edge[None]))[0])))
        points = points[~same_side]
    return [each for each in found if each.index <= _OUT_OF_REACH]


def _unit(vectors: Array) -> Array:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-300)


class _Descent:
    """Many searches in step, each for one row, so that the models are called with many points at once."""

    def __init__(self, space: Space, rng: np.random.Generator) -> None:
        self.space = space
        # The mean of a posterior with several peaks may lie between them.
        tries = np.zeros((_START_DRAWS, space.dimension))
        tries[1:, : space.sampled] = rng.choice(space.stored, _START_DRAWS - 1)
        densities = space.log_density(tries)
        self.centre, self._peak = tries[densities.argmax()], densities.max()

    def index(self, log_density: Array) -> Array:
        return np.sqrt(2 * np.maximum(self._peak - log_density, 0))

    def from_starts(self, starts: Array, rows: Array) -> list[DesignPoint]:
        """Where each search ends, unless it stalls within reach and short of failure."""
        points, uphill, slopes = starts.copy(), np.zeros(starts.shape), np.zeros(starts.shape)
        densities, margins = (each[:, 0] for each in self._evaluated(points[:, None], rows))
        going = np.flatnonzero(np.isfinite(margins))
        for step in range(_MAX_STEPS):
            if not going.size:
                break
            here = points[going], rows[going], margins[going], densities[going]
            uphill[going], slopes[going] = self._slopes(*here)
            moved = self._step(*here, uphill[going], slopes[going])
            points[going], margins[going], densities[going], gains = moved
            hopeless = (step >= 2) & (margins[going] > 0) & (self.index(densities[going]) > _GIVEN_UP)
            going = going[(gains > _MIN_GAIN) & ~hopeless]
        indices, steepness = self.index(densities), np.linalg.norm(slopes, axis=1)
        directions = _unit(np.where(steepness[:, None] > 0, -slopes, points))
        kept = np.flatnonzero((margins < _NEAR * steepness) | (indices > _OUT_OF_REACH))
        falls = np.linalg.norm(uphill, axis=1)
        spreads = np.clip(indices / np.maximum(falls, 1e-9), 1, np.maximum(np.linalg.norm(points, axis=1), 1))
        return [DesignPoint(int(rows[n]), points[n], directions[n], float(indices[n]), float(spreads[n])) for n in kept]

    def _step(
        self, points: Array, rows: Array, margins: Array, densities: Array, uphill: Array, slopes: Array
    ) -> tuple[Array, Array, Array, Array]:
        """The next points, their margins and log densities, and how much better each is."""
        distances = np.linalg.norm(points, axis=1)
        steepness = np.maximum(np.linalg.norm(slopes, axis=1), 1e-30)
        # To the peak of a standard normal with this slope, among the points that fail if the margin is linear.
        pull = np.maximum(margins + np.sum(slopes * uphill, axis=1), 0) / steepness**2
        steps = uphill - pull[:, None] * slopes
        lengths = np.minimum(np.linalg.norm(steps, axis=1), np.maximum(distances, _LONGEST_STEP))
        tries = points[:, None] + _STEP_SHARES[:, None] * (lengths[:, None] * _unit(steps))[:, None]

        new_densities, new_margins = self._evaluated(tries, rows)
        penalty = 2 * np.maximum(pull, 1 / steepness)[:, None]
        nearer = np.maximum(margins, 0)[:, None] - np.maximum(new_margins, 0)
        gains = np.nan_to_num(new_densities - densities[:, None] + penalty * nearer, nan=-np.inf)
        best = np.arange(len(points)), gains.argmax(axis=1)
        better = gains[best] > 0
        return (
            np.where(better[:, None], tries[best], points),
            np.where(better, new_margins[best], margins),
            np.where(better, new_densities[best], densities),
            gains[best],
        )

    def _evaluated(self, points: Array, rows: Array) -> tuple[Array, Array]:
        """Return the log densities, and the margins of each search's own row, for (searches, tries, coordinates)."""
        distinct, own = np.unique(rows, return_inverse=True)
        densities, margins = self.space.log_density_and_margins(np.concatenate(points), distinct)
        margins = margins.reshape(len(rows), -1, len(distinct))
        return densities.reshape(len(rows), -1), margins[np.arange(len(rows)), :, own]

    def _slopes(self, points: Array, rows: Array, margins: Array, densities: Array) -> tuple[Array, Array]:
        """Return the gradients of the log density and of the margin."""
        size, sampled = self.space.dimension, self.space.sampled
        nudges = _DIFFERENCE * np.eye(size)
        parts = [self._evaluated(points[some, None] + nudges, rows[some]) for some in blocks(len(points), size**2)]
        nudged_densities, nudged_margins = map(np.vstack, zip(*parts, strict=True))
        uphill = np.hstack([_differences(nudged_densities[:, :sampled], densities), -points[:, sampled:]])
        return uphill, _differences(nudged_margins, margins)


def _differences(nudged: Array, here: Array) -> Array:
    """Return the finite-difference slopes, or zero where a nudge leaves the model's range."""
    return np.nan_to_num((nudged - here[:, None]) / _DIFFERENCE, nan=0, posinf=0, neginf=0)
