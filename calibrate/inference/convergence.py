"""Whether independent ensembles agree, and have drawn enough."""

from dataclasses import dataclass

import numpy as np

from reinforced_soil import Array

from . import arviz_adapter

RHAT_LIMIT = 1.01
_STUCK_LIMIT = 0.01


@dataclass(frozen=True)
class Convergence:
    """Arrays have an entry for each parameter. NaN fails every test."""

    rhat: Array
    ess_bulk: Array
    ess_tail: Array
    drift: Array
    """R-hat between the earlier and the later draws."""
    stuck: float
    """The share of walkers that never moved."""
    ess_target: int

    @classmethod
    def of(cls, positions: Array, ess_target: int) -> "Convergence":
        """From (ensembles, steps, walkers, parameters)."""
        ensembles, steps, _, size = positions.shape
        by_walker = np.moveaxis(positions, (3, 1), (0, 3))
        chains = by_walker.reshape(size, ensembles, -1)
        halves = np.stack([by_walker[..., : steps // 2], by_walker[..., -(steps // 2) :]], axis=1)
        return cls(
            arviz_adapter.rhat(chains),
            arviz_adapter.ess(chains, "bulk"),
            arviz_adapter.ess(chains, "tail"),
            arviz_adapter.rhat(halves.reshape(size, 2, -1)),
            float((positions == positions[:, :1]).all(axis=(1, 3)).mean()),
            ess_target,
        )

    @property
    def shortfall(self) -> Array:
        """About how many times longer the run must be for each parameter; below 1 where it is long enough."""
        disagreement = (np.maximum(self.rhat, self.drift) - 1) / (RHAT_LIMIT - 1)
        needs = [self.ess_target / self.ess_bulk, self.ess_target / 2 / self.ess_tail, disagreement]
        return np.nan_to_num(np.max(needs, axis=0), nan=np.inf)

    @property
    def converged(self) -> bool:
        return bool((self.shortfall < 1).all()) and self.stuck <= _STUCK_LIMIT
