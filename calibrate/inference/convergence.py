"""Convergence diagnostics: whether independent ensembles agree, and whether they have enough effective draws."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtri

from reinforced_soil import Array

from ..common.blocks import shared_blocks
from ..parallel import Work, parallel_map
from . import arviz_adapter

RHAT_LIMIT = 1.01  # between the ensembles, and between the earlier and the later draws
_STUCK_LIMIT = 0.01  # the share of walkers that may never have moved
_FALSE_ALARM_RATE = 0.02  # of the stationarity test, over all the parameters together
_NEGLIGIBLE_SDS = 0.01
# The shortfall of walkers that are not yet stationary. Their draws are biased, so it is set high to force a restart.
_UNSETTLED = 3.0


@dataclass(frozen=True)
class Convergence:
    """The convergence diagnostics of a run. Arrays have an entry for each parameter. NaN fails every test."""

    rhat: Array
    ess_bulk: Array
    ess_tail: Array
    drift: Array
    """R-hat between the earlier and the later draws."""
    settled: Array
    """Whether the walkers' mean and spread have stopped moving, by a sharper test than `drift`."""
    stuck: float
    """The share of walkers that never moved."""
    unvisited: Array
    """The mass that importance draws show the walkers to have missed on one side of a quantile."""
    ess_target: int

    @classmethod
    def of(cls, positions: Array, ess_target: int, unvisited: Array | float = 0.0) -> "Convergence":
        """Return the diagnostics of `positions`, shaped (ensembles, steps, walkers, parameters)."""
        by_walker = np.moveaxis(positions, (3, 1), (0, 3))
        groups = [by_walker[some] for some in shared_blocks(len(by_walker), by_walker[0].size)]
        parts = parallel_map(_measures, groups, Work.ARRAYS)
        rhat, ess_bulk, ess_tail, drift, mean_changes, spread_changes = map(np.concatenate, zip(*parts, strict=True))
        never_moved = (positions == positions[:, :1]).all(axis=(1, 3))
        settled = _settled(mean_changes, spread_changes)
        return cls(
            rhat,
            ess_bulk,
            ess_tail,
            drift,
            settled,
            float(never_moved.mean()),
            np.full(len(rhat), unvisited),
            ess_target,
        )

    @property
    def shortfall(self) -> Array:
        """About how many times longer the run must be for each parameter; below 1 where it is long enough."""
        disagreement = (np.maximum(self.rhat, self.drift) - 1) / (RHAT_LIMIT - 1)
        needs = [self.ess_target / self.ess_bulk, self.ess_target / 2 / self.ess_tail, disagreement]
        return np.nan_to_num(np.max([*needs, np.where(self.settled, 0, _UNSETTLED)], axis=0), nan=np.inf)

    @property
    def covered(self) -> bool:
        """Whether the unvisited mass is within its limit for every parameter."""
        return bool((self.unvisited < unvisited_limit(self.ess_target)).all())

    @property
    def converged(self) -> bool:
        return bool((self.shortfall < 1).all()) and self.stuck <= _STUCK_LIMIT and self.covered

    @property
    def lacks_only_settling(self) -> bool:
        """Whether the stationarity test, `settled`, is the only one that fails."""
        return not self.converged and replace(self, settled=np.ones_like(self.settled)).converged


def unvisited_limit(ess_target: int) -> float:
    """Return the Monte Carlo error of the mass beyond a 5 % quantile, at the requested effective sample size."""
    return float(np.sqrt(0.05 * 0.95 / ess_target))


def _measures(by_walker: Array) -> tuple[Array, ...]:
    """Return R-hat, bulk and tail ESS, drift and the `_changes` of (parameters, ensembles, walkers, steps)."""
    size, ensembles, _, steps = by_walker.shape
    by_ensemble = by_walker.reshape(size, ensembles, -1)
    halves = np.stack([by_walker[..., : steps // 2], by_walker[..., -(steps // 2) :]], axis=1)
    return (
        arviz_adapter.rhat(by_ensemble),
        arviz_adapter.ess(by_ensemble, "bulk"),
        arviz_adapter.ess(by_ensemble, "tail"),
        arviz_adapter.rhat(halves.reshape(size, 2, -1)),
        *_changes(by_walker.reshape(size, -1, steps)),
    )


def _changes(walkers: Array) -> tuple[Array, Array]:
    """Return the change in each walker's mean and spread from its first third to the rest.

    `walkers` is shaped (parameters, walkers, steps).
    """
    third = walkers.shape[-1] // 3 + 1

    def change(measure: Array) -> Array:
        return measure[..., third:].mean(axis=-1) - measure[..., :third].mean(axis=-1)

    with np.errstate(all="ignore"):
        standard = (walkers - walkers.mean(axis=(1, 2), keepdims=True)) / walkers.std(axis=(1, 2), keepdims=True)
        return change(standard), change(np.abs(standard))


def _settled(mean_changes: Array, spread_changes: Array) -> Array:
    """Return whether the changes, shaped (parameters, walkers), are within sampling error.

    All ensembles start alike, so they can agree with each other before any of them is stationary.
    """
    comparisons = 2 * len(mean_changes) + 1
    allowed_errors = -ndtri(_FALSE_ALARM_RATE / 2 / comparisons)

    def is_stationary(changes: Array) -> Array:
        tolerance = allowed_errors * changes.std(axis=-1) / np.sqrt(changes.shape[-1])
        return np.abs(changes.mean(axis=-1)) < np.maximum(tolerance, _NEGLIGIBLE_SDS)

    with np.errstate(all="ignore"):
        return is_stationary(mean_changes) & is_stationary(spread_changes) & is_stationary(spread_changes.mean(axis=0))
