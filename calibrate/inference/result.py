"""A study's sampled posterior."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ..errors import Notice
from ..likelihood.posterior import Posterior
from ..study.types import Draws
from .modes import find_modes
from .optimiser import Linearised
from .sampling import ENSEMBLES, Budget, Progress, quiet, sample

_DRAWS_WITH_NOTHING_TO_INFER = 8000


@dataclass(frozen=True)
class Sample:
    """Draws in physical units, ensemble after ensemble, and how well they converged."""

    draws: Draws
    diagnostics: pd.DataFrame
    """For each parameter: rhat, ess_bulk, ess_tail, drift, settled and shortfall."""
    converged: bool
    settings: dict[str, int]

    @cached_property
    def warnings(self) -> list[Notice]:
        if self.converged:
            return []
        name = self.diagnostics["shortfall"].idxmax()
        slow = self.diagnostics.loc[name]
        moving = "" if slow["settled"] else ", and its walkers were still settling"
        return [
            Notice(
                "not_converged",
                f"The sampler did not converge in {self.settings['steps']:,} steps, so do not use these numbers. The "
                f"slowest parameter is {name}: R-hat {slow['rhat']:.3f}, drift {slow['drift']:.3f}, bulk ESS "
                f"{slow['ess_bulk']:,.0f}, tail ESS {slow['ess_tail']:,.0f}{moving}. Raise --max-steps, or "
                "narrow its prior to "
                "what is physically possible.",
            )
        ]


def sample_posterior(
    posterior: Posterior, seed: int, budget: Budget, progress: Progress = quiet
) -> tuple[Sample, list[Linearised]]:
    """The sample, and the peaks that it started from."""
    settings = {"seed": seed, "ess": budget.ess, "max_steps": budget.max_steps, "ensembles": ENSEMBLES}
    columns, names = (
        ("rhat", "ess_bulk", "ess_tail", "drift", "settled", "shortfall"),
        pd.Index(posterior.priors.names, name="parameter"),
    )
    if not posterior.dimension:
        nothing = pd.DataFrame(columns=list(columns), index=names, dtype=float)
        return Sample(Draws({}, _DRAWS_WITH_NOTHING_TO_INFER), nothing, True, settings), []
    progress("fitting from several starts")
    modes = find_modes(posterior, np.random.default_rng(seed))
    chains = sample(posterior.log_density, modes, seed, budget, progress)
    diagnostics = pd.DataFrame({name: getattr(chains.convergence, name) for name in columns}, index=names)
    settings |= {"walkers": chains.walkers, "steps": chains.steps, "kept_steps": chains.kept_steps, "peaks": len(modes)}
    draws = posterior.priors.at_normal(chains.points.reshape(-1, posterior.dimension))
    return Sample(draws, diagnostics, chains.convergence.converged, settings), modes
