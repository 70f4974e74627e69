"""Independent ensembles, run until they converge or their budget ends."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from operator import methodcaller
from typing import TYPE_CHECKING

import numpy as np

from reinforced_soil import Array

from ...common.errors import InputError
from ...common.progress import Countdown, Progress, quiet
from ...parallel import Batcher
from ..convergence import Convergence
from ..fitting.modes import has_one_main_peak
from ..fitting.optimiser import Linearised
from ..proposals.factored import Factored
from .exploration import LogDensity, explore, heavy_weights
from .unvisited import Weighted, unvisited_mass

if TYPE_CHECKING:
    from .ensemble import Ensemble

ENSEMBLES = 4
_WARM_UP = (12, 18)  # the steps of each stage, after which every ensemble refits its proposal
_FIRST_RUN = 40  # the steps that are kept before convergence is first checked
_STEPS_AT_A_STRETCH = 20
# Walkers reach the ends of a curved ridge slowly, so a mixture fitted to them is too thin there. The tails are explored
# if heavy importance weights hold more than this share of the mass at the end of the warm-up.
_WORTH_EXPLORING = 0.02
# Above this mass, a second stage of warm-up teaches the proposal less than the same draws spent on exploring.
_FAR_TOO_THIN = 0.25
_FEW_PARAMETERS = 6  # up to which a mixture alone follows a bend
_MAX_STORED_STEPS = 160
_MAX_STORED_VALUES = 25_600_000  # 205 MB, which holds the first run of the most parameters that a study may have


@dataclass(frozen=True)
class Budget:
    """When the sampler stops.

    `ess` is the bulk effective sample size to reach, and the tail's target is half of it. `max_steps` includes warm-up.
    """

    ess: int = 2000
    max_steps: int = 10_000

    def __post_init__(self) -> None:
        if self.ess < 100 or self.max_steps < 10:
            raise InputError("ess must be at least 100, and max_steps at least 10")


@dataclass(frozen=True)
class Chains:
    """The sampler's output.

    `points` are in normal coordinates, shaped (ensembles, draws, parameters), with each ensemble's walkers
    concatenated.
    """

    points: Array
    convergence: Convergence
    walkers: int
    steps: int
    """The steps taken by each walker, including warm-up."""
    kept_steps: int


def sample(
    log_density: LogDensity,
    modes: list[Linearised],
    seed: int,
    budget: Budget,
    progress: Progress = quiet,
    separable: Sequence[Array] = (),
) -> Chains:
    """Warm the ensembles up, and run them until they converge or the budget ends. Return the positions that are kept.

    `separable` holds the indices of groups of parameters that may be nearly independent of the rest.
    """
    sampler = _Sampler(log_density, modes, seed, budget, progress, separable)
    sampler.warm_up()
    kept, convergence = sampler.run_to_convergence()
    points = np.swapaxes(kept.positions, 1, 2).reshape(ENSEMBLES, -1, sampler.dimension)
    return Chains(points, convergence, sampler.walkers, sampler.steps_taken, kept.steps)


@dataclass(frozen=True)
class _Kept:
    """The positions since the warm-up, as (ensembles, stored steps, walkers, parameters), `thin` steps apart."""

    positions: Array
    thin: int

    @property
    def stored(self) -> int:
        return self.positions.shape[1]

    @property
    def steps(self) -> int:
        return self.stored * self.thin

    def thinned(self) -> "_Kept":
        """Return every other position, counted back from the last. It is a copy, so that the rest can be freed."""
        return _Kept(self.positions[:, (self.stored + 1) % 2 :: 2].copy(), 2 * self.thin)


class _Sampler:
    """The ensembles, with one method for each stage of a run."""

    def __init__(
        self,
        log_density: LogDensity,
        modes: list[Linearised],
        seed: int,
        budget: Budget,
        progress: Progress,
        separable: Sequence[Array],
    ) -> None:
        from .ensemble import Ensemble  # emcee is slow to import

        self.dimension = len(modes[0].point)
        self.walkers = max(min(128, 2 * (budget.ess // 32)), 4 * self.dimension, 32)
        self.steps_taken = 0
        self._log_density, self._modes, self._budget, self._progress = log_density, modes, budget, progress
        self._peaks = Factored.around(modes, separable)
        self._explored: Factored | None = None
        self._max_stored = max(_MAX_STORED_VALUES // (ENSEMBLES * self.walkers * self.dimension), _FIRST_RUN)
        *seeds, exploring_seed = np.random.SeedSequence(seed).spawn(ENSEMBLES + 1)
        self._random = np.random.RandomState(np.random.MT19937(exploring_seed))
        self._batcher = Batcher(partial(_in_one_call, log_density))
        self._ensembles = self._batcher.interleave(
            lambda own_seed: Ensemble(self._batcher, self._peaks, self.walkers, own_seed), seeds
        )

    def warm_up(self) -> None:
        """Fit each ensemble's proposal to its own past, and explore the tails if those proposals missed much."""
        self._progress("warming up the sampler")
        for steps in _WARM_UP:
            positions = self._advance(min(steps, self._budget.max_steps // 4), thin=1)
            underproposed = _underproposed_mass(self._ensembles)
            self._adapt(positions)
            if underproposed > _FAR_TOO_THIN and self.dimension > _FEW_PARAMETERS:
                break
        if underproposed > _WORTH_EXPLORING and self._steps_left >= _FIRST_RUN:
            self._explore(positions, thorough=False)

    def run_to_convergence(self) -> tuple[_Kept, Convergence]:
        """Return the kept positions and their diagnostics, once they converge or the budget ends."""
        kept = _Kept(self._advance(min(_FIRST_RUN, self._steps_left), thin=1), thin=1)
        has_dropped_first_half = has_restarted = False
        while True:
            convergence = self._diagnose(kept)
            shortfall = convergence.shortfall.max()
            if convergence.converged or self._steps_left < kept.thin:
                return kept, convergence
            if convergence.lacks_only_settling and not has_dropped_first_half and self._steps_left >= kept.steps:
                # The proposal is good, but burn-in was too short. Try this only once: repeats would pass by luck.
                kept, has_dropped_first_half = self._replace_first_half(kept), True
            elif (shortfall > 2 or not convergence.covered) and self._steps_left >= 2 * kept.steps:
                # A first run that lacked only its tails is long enough once they are explored.
                is_long_enough = shortfall < 1 and not has_restarted
                steps = kept.steps if is_long_enough else 2 * kept.steps
                kept, has_restarted = self._restart(kept, steps, explore_tails=not convergence.covered), True
            else:
                kept = self._extend(kept, shortfall)

    @property
    def _steps_left(self) -> int:
        return self._budget.max_steps - self.steps_taken

    def _diagnose(self, kept: _Kept) -> Convergence:
        convergence = Convergence.of(kept.positions, self._budget.ess, _unvisited(self._ensembles, kept.steps))
        verdict = "converged" if convergence.converged else "not converged yet"
        self._progress(
            f"step {self.steps_taken}: worth {convergence.ess_bulk.min():,.0f} independent draws, "
            f"of {self._budget.ess:,} needed; {verdict}"
        )
        return convergence

    def _replace_first_half(self, kept: _Kept) -> _Kept:
        half = kept.stored // 2
        return _Kept(np.concatenate([kept.positions[:, half:], self._advance(half, kept.thin)], axis=1), kept.thin)

    def _restart(self, kept: _Kept, steps: int, explore_tails: bool) -> _Kept:
        """Use all the steps so far as a warm-up for a better proposal, and return a new run of `steps`."""
        self._adapt(kept.positions)
        if explore_tails:
            self._explore(kept.positions, thorough=True)
        thin = math.ceil(steps / min(_MAX_STORED_STEPS, self._max_stored))
        return _Kept(self._advance(steps // thin, thin), thin)

    def _extend(self, kept: _Kept, shortfall: float) -> _Kept:
        """Return the run with about as many more steps as it lacks, thinned to fit in memory."""
        more = min(math.ceil(kept.steps * np.clip(1.2 * shortfall - 1, 0.3, 1.5)), self._steps_left)
        added = self._advance(max(more // kept.thin, 1), kept.thin)
        kept = _Kept(np.concatenate([kept.positions, added], axis=1), kept.thin)
        if kept.stored > 2 * _MAX_STORED_STEPS:
            kept = kept.thinned()
        while kept.stored > self._max_stored:
            kept = kept.thinned()
        return kept

    def _advance(self, stored: int, thin: int) -> Array:
        """Return the next `stored` positions of every ensemble. It goes in stretches, so that progress is shown."""
        positions, countdown = [], Countdown(stored * thin, "steps", self._progress)
        stretch = max(_STEPS_AT_A_STRETCH // thin, 1)
        for done in range(0, stored, stretch):
            count = min(stretch, stored - done)
            positions.append(
                self._batcher.interleave(methodcaller("advance", count, thin, stored - done), self._ensembles)
            )
            countdown.reached((done + count) * thin)
        self.steps_taken += stored * thin
        return np.concatenate(positions, axis=1)

    def _adapt(self, positions: Array) -> None:
        for ensemble, own in zip(self._ensembles, positions, strict=True):
            ensemble.adapt(own)

    def _explore(self, positions: Array, *, thorough: bool) -> None:
        """Follow the tails by importance sampling, and restart every ensemble from what that finds."""
        self._progress("exploring the less likely values")
        if self._explored is None:
            points = positions[:, positions.shape[1] // 3 :].reshape(-1, self.dimension)
            needs_a_map = self.dimension > _FEW_PARAMETERS and has_one_main_peak(self._modes)
            start = self._peaks.with_transport_map(points) if needs_a_map else self._peaks
            self._explored = start.refitted(points, self._random)
        self._explored, pool = explore(self._log_density, self._explored, self._peaks, self._random, thorough=thorough)
        for ensemble in self._ensembles:
            ensemble.restart(self._explored, pool)


def _in_one_call(log_density: LogDensity, batches: list[Array]) -> list[Array]:
    return np.split(log_density(np.vstack(batches)), np.cumsum([len(each) for each in batches[:-1]], dtype=int))


def _underproposed_mass(ensembles: list["Ensemble"]) -> float:
    """Return the posterior mass in regions where the ensembles' proposal densities were much too low."""
    log_weights = [step.log_weights for each in ensembles for step in each.proposed]
    return float(heavy_weights(np.concatenate(log_weights)).sum()) if log_weights else 0.0


def _unvisited(ensembles: list["Ensemble"], steps: int) -> Array | float:
    proposed = [step for each in ensembles for step in each.proposed]
    visited = [step for each in ensembles for step in each.visited]
    return unvisited_mass(Weighted.joined(proposed), Weighted.joined(visited), steps) if proposed else 0.0
