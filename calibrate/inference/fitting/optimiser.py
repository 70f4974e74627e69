"""The posterior or the likelihood as a least-squares problem for lmfit."""

import gc
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

import numpy as np

from reinforced_soil import Array

from ...common.blocks import blocks
from ...likelihood.likelihood import Terms
from ...likelihood.posterior import Posterior
from ...parallel import Batcher
from ...study.types import Draws

Item = TypeVar("Item")
Value = TypeVar("Value")

_STEP = 1e-6
_OFF_A_KINK = 20 * _STEP
_MAX_EVALUATIONS = 150
_LARGE_JACOBIAN = 200_000
_ARRAYS_OF_A_SEARCH = 10
# Keeps the sum of log scales positive, so that it can be written as a square.
_ROOM_FOR_EACH_SCALE = 60


@dataclass(frozen=True)
class Search:
    """Where one of lmfit's searches began, and how it ended."""

    start: Array
    evaluations: int
    success: bool
    message: str


@dataclass(frozen=True)
class Linearised:
    """The objective near one point. Jacobians are (terms, parameters)."""

    point: Array
    residuals: Array
    jacobian: Array
    log_scale: float
    scale_jacobian: Array
    search: Search | None = None
    """The search that ended here, if one ran to its end."""

    @cached_property
    def deviance(self) -> float:
        """Minus twice the logarithm of the objective; infinite where a model has no answer."""
        with np.errstate(over="ignore"):
            total = float(self.residuals @ self.residuals + 2 * self.log_scale)
        return total if np.isfinite(total) else np.inf

    @cached_property
    def information(self) -> Array:
        """The Gauss-Newton approximation to the Fisher information."""
        return self.jacobian.T @ self.jacobian + self.scale_jacobian.T @ self.scale_jacobian


@dataclass(frozen=True)
class Objective:
    """The likelihood over some coordinates, times a standard normal in each `penalised` one."""

    posterior: Posterior
    draws_at: Callable[[Array], Draws]
    penalised: Array
    low: Array
    high: Array

    @cached_property
    def linearise(self) -> Batcher[Array, Linearised]:
        """A function that returns the objective linearised at one point. Interleaved calls are batched."""
        return Batcher(self._linearised)

    def search_each(self, search: Callable[[Item], Value], items: Sequence[Item]) -> list[Value]:
        """Return `search(item)` for each item, where `search` fits or linearises this objective.

        As many searches are interleaved as memory allows.
        """
        jacobian_size = (len(self.low) + 1) * (self.posterior.readings + len(self.low))
        groups = blocks(len(items), _ARRAYS_OF_A_SEARCH * jacobian_size)
        return [each for group in groups for each in self.linearise.interleave(search, items[group])]

    def _linearised(self, points: list[Array]) -> list[Linearised]:
        """Linearise at each point. The points and their finite differences are evaluated as one batch."""
        steps = [np.where(point + _STEP > self.high, -_STEP, _STEP) for point in points]
        nudged = [np.vstack([point, point + np.diag(own)]) for point, own in zip(points, steps, strict=True)]
        size = len(nudged[0])
        firsts = size * np.arange(len(points))
        with np.errstate(all="ignore"):
            terms = self.posterior.terms(self.draws_at(np.vstack(nudged)))
        return [
            self._from_differences(point, own, terms.take(slice(first, first + size)))
            for point, own, first in zip(points, steps, firsts, strict=True)
        ]

    def _from_differences(self, point: Array, steps: Array, terms: Terms) -> Linearised:
        possible = np.isfinite(terms.log_likelihood)
        # A step across a hard limit gives no slope for the data. The penalty's own slope is known, and must stay.
        has_slope = possible[1:] & possible[0]
        with np.errstate(all="ignore"):
            slopes = np.where(has_slope, (terms.residuals[1:] - terms.residuals[0]).T / steps, 0)
            scale_slopes = np.where(has_slope, (terms.log_scales[1:] - terms.log_scales[0]).T / steps, 0)
        residuals = np.append(terms.residuals[0], point[self.penalised])
        jacobian = np.vstack([slopes, np.eye(len(point))[self.penalised]])
        log_scale = terms.log_scales[0].sum() if possible[0] else np.inf
        return Linearised(point, residuals, jacobian, log_scale, scale_slopes)

    def minimise(
        self,
        start: Array,
        hold: int | None = None,
        tolerance: float = 1e-7,
        enough: Callable[[Linearised], bool] = lambda _: False,
    ) -> Linearised:
        """Return the best point found from `start`, with coordinate `hold` fixed.

        It stops early once a point is `enough`.
        """
        import lmfit

        free = np.array([index for index in range(len(start)) if index != hold], dtype=int)
        start = np.clip(start, self.low + 1e-9, self.high - 1e-9)
        first = best = latest = self.linearise(start)
        if not free.size or not np.isfinite(first.deviance):
            return first
        if first.jacobian.size > _LARGE_JACOBIAN:
            # Each earlier fit left its Jacobians in a reference cycle, and Python collects by count, not by size.
            gc.collect()
        room = _ROOM_FOR_EACH_SCALE * (1 + len(first.scale_jacobian))

        def at(parameters: lmfit.Parameters) -> Linearised:
            nonlocal best, latest
            point = start.copy()
            point[free] = [each.value for each in parameters.values()]
            if not np.array_equal(point, latest.point):
                latest = self.linearise(point)
                if latest.deviance < best.deviance:
                    best = latest
            return latest

        def scale_residual(here: Linearised) -> float:
            return float(np.sqrt(max(room + 2 * (here.log_scale - first.log_scale), 1)))

        # The rows of zeros carry the noise scales' share of the Fisher information, without which the steps overshoot.
        def residuals(parameters: lmfit.Parameters) -> Array:
            here = at(parameters)
            rows = np.concatenate([here.residuals, [scale_residual(here)], np.zeros(len(here.scale_jacobian))])
            return rows if np.isfinite(here.deviance) else np.full(len(rows), np.inf)

        def jacobian(parameters: lmfit.Parameters) -> Array:
            here = at(parameters)
            rows = [here.jacobian, here.scale_jacobian.sum(axis=0) / scale_residual(here), here.scale_jacobian]
            return np.vstack(rows)[:, free]

        parameters = lmfit.Parameters()
        for index in free:
            parameters.add(f"p{index}", start[index], min=self.low[index], max=self.high[index])
        minimiser = lmfit.Minimizer(
            residuals,
            parameters,
            iter_cb=lambda *_: enough(best),
            nan_policy="propagate",
            scale_covar=False,
            calc_covar=False,
        )
        # lmfit lets its own abort escape, if the search ends early on one of its last allowed evaluations.
        with np.errstate(all="ignore"), suppress(lmfit.minimizer.AbortFitException):
            minimiser.least_squares(jac=jacobian, max_nfev=_MAX_EVALUATIONS, ftol=tolerance / room, gtol=1e-6)
        if enough(best):
            return best
        ended = minimiser.result
        search = Search(start, ended.nfev, bool(ended.success and not ended.aborted), getattr(ended, "message", ""))
        return replace(self._with_nearby_jacobian(best), search=search)

    def _with_nearby_jacobian(self, best: Linearised) -> Linearised:
        """Return `best` with the Jacobians of a nearby point.

        A fit often ends on a kink, and finite differences across a kink make a ridge look like a sharp peak.
        """
        nudge = _OFF_A_KINK * np.sqrt(np.linspace(1, 4, len(best.point)))  # along no axis or diagonal
        beside = self.linearise(np.where(best.point + nudge < self.high, best.point + nudge, best.point - nudge))
        if not np.isfinite(beside.deviance):
            return best
        return replace(best, jacobian=beside.jacobian, scale_jacobian=beside.scale_jacobian)
