"""One emcee ensemble, with a proposal that it fits to its own past and then holds fixed."""

from collections import deque
from typing import Any

import emcee
import numpy as np

from reinforced_soil import Array

from ...common.errors import InputError
from ..proposals.factored import Blend, Factored, Proposal
from .exploration import LogDensity, Pool
from .unvisited import Weighted

_DIFFERENTIAL_SHARE = 0.15  # of the steps; the others propose from the mixture
_STEPS_IN_A_BATCH = 6
_MAX_RECORDED_VALUES = 500_000
_MIN_RECORDED_STEPS = 6
_FITTED_SHARE = 0.15  # after an exploration, the weight of the ensemble's own mixture beside the shared one


class _Independent(emcee.moves.Move):  # type: ignore[misc]
    """An independence Metropolis-Hastings move.

    Proposals do not depend on the walkers, so several steps are evaluated in one batch.
    """

    def __init__(self, mixture: Proposal, walkers: int) -> None:
        steps = max(_MAX_RECORDED_VALUES // (walkers * mixture.size), _MIN_RECORDED_STEPS)
        # The latest steps' proposals, and the walkers after each.
        self.proposed: deque[Weighted] = deque(maxlen=steps)
        self.visited: deque[Weighted] = deque(maxlen=steps)
        self.steps_left = _STEPS_IN_A_BATCH
        """The steps until the mixture may change. Proposals for later steps are not evaluated yet."""
        self.use(mixture)

    def use(self, mixture: Proposal) -> None:
        self.mixture = mixture
        self._drawn: list[Array] = []
        self._ready: list[tuple[Array, Array, Array]] = []
        self.proposed.clear()
        self.visited.clear()

    def propose(self, model: Any, state: emcee.State) -> tuple[emcee.State, Array]:
        walkers = len(state.coords)
        if not self._ready:
            self._ready = self._next_batch(model, walkers)
        points, densities, log_weights = self._ready.pop()
        own_log_weights = state.log_prob - self.mixture.log_density(state.coords)
        accepted = np.log(model.random.rand(walkers)) < log_weights - own_log_weights
        state = self.update(state, emcee.State(points, log_prob=densities), accepted)
        self.proposed.append(Weighted(points, log_weights))
        self.visited.append(Weighted(state.coords.copy(), np.where(accepted, log_weights, own_log_weights)))
        return state, accepted

    def _next_batch(self, model: Any, walkers: int) -> list[tuple[Array, Array, Array]]:
        """Return each step's points, log densities and log weights. The last entry is for the next step."""
        drawn = self._drawn or np.split(self.mixture.draw(_STEPS_IN_A_BATCH * walkers, model.random), _STEPS_IN_A_BATCH)
        steps = min(len(drawn), self.steps_left)
        self._drawn, points = drawn[:-steps], np.vstack(drawn[-steps:])
        densities, _ = model.compute_log_prob_fn(points)
        batch = (points, densities, densities - self.mixture.log_density(points))
        return list(zip(*(np.split(each, steps) for each in batch), strict=True))


class _Sampler(emcee.EnsembleSampler):  # type: ignore[misc]
    """An emcee sampler without its slow check of each walker's density, or its dump of every walker on Ctrl-C."""

    def __init__(self, walkers: int, size: int, log_density: LogDensity, moves: list[tuple[Any, float]]) -> None:
        super().__init__(walkers, size, log_density, moves=moves, vectorize=True)
        self._log_density = log_density

    def compute_log_prob(self, coords: Array) -> tuple[Array, None]:
        densities = self._log_density(coords)
        if np.isnan(densities).any():
            raise ValueError("the posterior's density is not a number")
        return densities, None


class Ensemble:
    """One ensemble of walkers.

    Most steps propose from the mixture. The rest are differential evolution, which finds what the mixture misses.
    """

    def __init__(self, log_density: LogDensity, peaks: Factored, walkers: int, seed: np.random.SeedSequence) -> None:
        self._random = np.random.RandomState(np.random.MT19937(seed))
        self._peaks, self._move = peaks, _Independent(peaks.defensive(peaks), walkers)
        self._fitted = peaks
        self._explored: Factored | None = None
        moves = [
            (self._move, 1 - _DIFFERENTIAL_SHARE),
            (emcee.moves.DEMove(), _DIFFERENTIAL_SHARE),
        ]
        self._sampler = _Sampler(walkers, peaks.size, log_density, moves)
        points, densities = self._start(log_density, walkers)
        own_stream = np.random.RandomState(self._random.randint(2**32, dtype=np.uint32)).get_state()
        self._state = emcee.State(points, log_prob=densities, random_state=own_stream)

    def advance(self, steps: int, thin: int, planned: int) -> Array:
        """Return the next `steps` of `planned` positions, `thin` moves apart, as (steps, walkers, parameters)."""
        positions = []
        self._move.steps_left = planned * thin
        for state in self._sampler.sample(
            self._state, iterations=steps, thin_by=thin, store=False, skip_initial_state_check=True
        ):
            positions.append(state.coords.copy())
            self._move.steps_left -= thin
        self._state = state
        return np.array(positions)

    def adapt(self, positions: Array) -> None:
        """Refit the proposal to the later part of `positions`. No draw from before this call may be kept."""
        points = positions[len(positions) // 3 :].reshape(-1, positions.shape[-1])
        self._fitted = self._peaks.refitted(points, self._random)
        self._move.use(self._proposal())

    def restart(self, mixture: Factored, pool: Pool) -> None:
        """Restart from an exploration's mixture and draws. No draw from before this call may be kept."""
        self._explored = mixture
        self._move.use(self._proposal())
        chosen = self._random.permutation(pool.resampled(len(self._state.coords), self._random))
        self._state = emcee.State(
            pool.points[chosen], log_prob=pool.log_densities[chosen], random_state=self._state.random_state
        )

    @property
    def proposed(self) -> list[Weighted]:
        """The latest fresh draws from the present mixture."""
        return list(self._move.proposed)

    @property
    def visited(self) -> list[Weighted]:
        """Where the walkers were at those steps."""
        return list(self._move.visited)

    def _proposal(self) -> Proposal:
        own = self._fitted.defensive(self._peaks)
        if self._explored is None:
            return own
        return Blend(((_FITTED_SHARE, own), (1 - _FITTED_SHARE, self._explored.defensive(self._peaks))))

    def _start(self, log_density: LogDensity, walkers: int) -> tuple[Array, Array]:
        """Return distinct starting points near the modes, chosen by importance resampling, and their log densities.

        Near a hard limit, the proposal is shrunk until enough points are feasible.
        """
        points, densities = np.empty((0, self._peaks.size)), np.empty(0)
        for shrink in 0.5 ** np.arange(40):
            drawn = self._peaks.scaled(shrink).draw(2 * walkers, self._random)
            points, densities = np.vstack([points, drawn]), np.append(densities, log_density(drawn))
            if np.isfinite(densities).sum() >= walkers:
                keys = densities - self._move.mixture.log_density(points) + self._random.gumbel(size=len(points))
                chosen = np.argsort(-keys)[:walkers]
                return points[chosen], densities[chosen]
        raise InputError("the models have an answer only at the best fit itself, so there is nothing to sample")
