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
from ...parallel.batching import Pooled
from ..convergence import Convergence
from ..fitting.modes import has_one_main_peak
from ..fitting.optimiser import Linearised
from ..proposals.factored import Factored
from .exploration import LogDensity, explore, heavy_weights
from .unvisited import Weighted, unvisited_mass

if TYPE_CHECKING:
    from .ensemble import Ensemble

ENSEMBLES = 4
_WARM_UP = (12, 18)
_FIRST_RUN = 40
_STEPS_AT_A_STRETCH = 20
_WORTH_EXPLORING = 0.02
_FEW_PARAMETERS = 6  # up to which a mixture alone follows a bend
_MOST_STORED_STEPS = 160
_MOST_STORED_VALUES = 25_600_000  # 205 MB, which holds the first run of the most parameters that a study may have


@dataclass(frozen=True)
class Budget:
    """`ess` is the bulk effective sample size to reach, and half of it the tail's. `max_steps` includes warm-up."""

    ess: int = 2000
    max_steps: int = 10_000

    def __post_init__(self) -> None:
        if self.ess < 100 or self.max_steps < 10:
            raise InputError("ess must be at least 100, and max_steps at least 10")


@dataclass(frozen=True)
class Chains:
    """Points in normal coordinates, as (ensembles, draws, parameters), each ensemble's walkers laid end to end."""

    points: Array
    convergence: Convergence
    walkers: int
    steps: int
    """Taken by each walker, warm-up included."""
    kept_steps: int


def sample(
    log_density: LogDensity,
    modes: list[Linearised],
    seed: int,
    budget: Budget,
    progress: Progress = quiet,
    separable: Sequence[Array] = (),
) -> Chains:
    """`separable` holds the indices of groups of parameters that may be nearly independent of the rest."""
    from .ensemble import Ensemble

    size = len(modes[0].point)
    walkers = max(min(128, 2 * (budget.ess // 32)), 4 * size, 32)
    peaks = Factored.around(modes, separable)
    *seeds, exploring_seed = np.random.SeedSequence(seed).spawn(ENSEMBLES + 1)
    pooled = Pooled(partial(_in_one_call, log_density))
    ensembles = pooled.side_by_side(lambda each: Ensemble(pooled, peaks, walkers, each), seeds)
    random = np.random.RandomState(np.random.MT19937(exploring_seed))
    pieces: Factored | None = None
    most_steps = max(_MOST_STORED_VALUES // (ENSEMBLES * walkers * size), _FIRST_RUN)
    taken = 0

    def advance(steps: int, thin: int) -> Array:
        nonlocal taken
        positions = []
        countdown = Countdown(steps * thin, "steps", progress)
        # In stretches, so that progress is shown.
        stretch = max(_STEPS_AT_A_STRETCH // thin, 1)
        for done in range(0, steps, stretch):
            count = min(stretch, steps - done)
            positions.append(pooled.side_by_side(methodcaller("advance", count, thin, steps - done), ensembles))
            countdown.reached((done + count) * thin)
        taken += steps * thin
        return np.concatenate(positions, axis=1)

    def adapt(positions: Array) -> None:
        for ensemble, own in zip(ensembles, positions, strict=True):
            ensemble.adapt(own)

    def explore_from(positions: Array, *, thorough: bool) -> None:
        nonlocal pieces
        progress("exploring the tails")
        if pieces is None:
            points = positions[:, positions.shape[1] // 3 :].reshape(-1, size)
            worth_straightening = size > _FEW_PARAMETERS and has_one_main_peak(modes)
            pieces = (peaks.straightened(points) if worth_straightening else peaks).refitted(points, random)
        pieces, pool = explore(log_density, pieces, peaks, random, thorough=thorough)
        for ensemble in ensembles:
            ensemble.restart(pieces, pool)

    progress(f"warming up {ENSEMBLES} ensembles of {walkers} walkers")
    for steps in _WARM_UP:
        positions = advance(min(steps, budget.max_steps // 4), 1)
        neglected = _neglected(ensembles)
        adapt(positions)
    if neglected > _WORTH_EXPLORING and budget.max_steps - taken >= _FIRST_RUN:
        explore_from(positions, thorough=False)
    thin, prolonged_warm_up = 1, False
    kept = advance(min(_FIRST_RUN, budget.max_steps - taken), thin)
    while True:
        length = kept.shape[1] * thin
        convergence = Convergence.of(kept, budget.ess, _unvisited(ensembles, length))
        progress(
            f"step {taken}: R-hat {convergence.rhat.max():.3f}, bulk ESS {convergence.ess_bulk.min():,.0f}, "
            f"tail ESS {convergence.ess_tail.min():,.0f}, unvisited {100 * convergence.unvisited.max():.1f} %"
        )
        left = budget.max_steps - taken
        shortfall = convergence.shortfall.max()
        if convergence.converged or left < thin:
            break
        if convergence.lacks_only_settling and not prolonged_warm_up and left >= length:
            # The proposal is good, and the walkers only started late. Tried once, or chance would pass it.
            prolonged_warm_up, half = True, kept.shape[1] // 2
            kept = np.concatenate([kept[:, half:], advance(half, thin)], axis=1)
        elif (shortfall > 2 or not convergence.covered) and left >= 2 * length:
            # Far from done: all so far becomes warm-up for a better proposal.
            adapt(kept)
            if not convergence.covered:
                explore_from(kept, thorough=True)
            thin = math.ceil(2 * length / min(_MOST_STORED_STEPS, most_steps))
            kept = advance(2 * length // thin, thin)
        else:
            more = min(math.ceil(length * np.clip(1.2 * shortfall - 1, 0.3, 1.5)), left)
            kept = np.concatenate([kept, advance(max(more // thin, 1), thin)], axis=1)
            if kept.shape[1] > 2 * _MOST_STORED_STEPS:
                kept, thin = _every_other_step(kept), 2 * thin
            while kept.shape[1] > most_steps:
                kept, thin = _every_other_step(kept), 2 * thin
    points = np.swapaxes(kept, 1, 2).reshape(ENSEMBLES, -1, size)
    return Chains(points, convergence, walkers, taken, kept.shape[1] * thin)


def _in_one_call(log_density: LogDensity, batches: list[Array]) -> list[Array]:
    return np.split(log_density(np.vstack(batches)), np.cumsum([len(each) for each in batches[:-1]], dtype=int))


def _neglected(ensembles: list["Ensemble"]) -> float:
    """The share of the posterior where the ensembles' proposals were much too thin."""
    log_weights = [step.log_weights for each in ensembles for step in each.proposed]
    return float(heavy_weights(np.concatenate(log_weights)).sum()) if log_weights else 0.0


def _unvisited(ensembles: list["Ensemble"], steps: int) -> Array | float:
    proposed = [step for each in ensembles for step in each.proposed]
    visited = [step for each in ensembles for step in each.visited]
    return unvisited_mass(Weighted.joined(proposed), Weighted.joined(visited), steps) if proposed else 0.0


def _every_other_step(positions: Array) -> Array:
    """Counted back from the last. It is a copy, so that the rest can be freed."""
    first = (positions.shape[1] + 1) % 2
    return positions[:, first::2].copy()
