"""A study's sampled posterior."""

from dataclasses import dataclass, fields, replace

import numpy as np

from ...common.progress import Progress, quiet
from ...likelihood.on_cores import log_density_on_cores
from ...likelihood.posterior import Posterior
from ...study.types import Draws
from ..fitting.modes import find_modes, search_modes
from ..fitting.optimiser import Linearised
from .centring import Centred, pooled_members
from .chains import ENSEMBLES, Budget, Chains, sample
from .exploration import LogDensity

_DRAWS_WITH_NOTHING_TO_INFER = 8000


@dataclass(frozen=True)
class Diagnostics:
    """The convergence diagnostics of one parameter."""

    rhat: float
    ess_bulk: float
    ess_tail: float
    drift: float
    settled: bool
    shortfall: float
    unvisited: float = 0.0
    """The mass that the walkers are shown to have missed. Older runs did not measure it."""


@dataclass(frozen=True)
class SamplerSettings:
    """The sampler's settings, and the work that it did. The counts are zero if there was nothing to infer."""

    seed: int
    ess: int
    max_steps: int
    ensembles: int = ENSEMBLES
    walkers: int = 0
    steps: int = 0
    kept_steps: int = 0
    peaks: int = 0
    all_peaks_found: bool = True
    """False if the search ended while it was still finding new ones."""


@dataclass(frozen=True)
class Sample:
    """Draws in physical units, ensemble after ensemble, and how well they converged."""

    draws: Draws
    diagnostics: dict[str, Diagnostics]
    converged: bool
    settings: SamplerSettings


def sample_posterior(
    posterior: Posterior, seed: int, budget: Budget, progress: Progress = quiet
) -> tuple[Sample, list[Linearised]]:
    """Sample the posterior. Return the sample, and the modes that it started from."""
    settings = SamplerSettings(seed, budget.ess, budget.max_steps)
    if not posterior.dimension:
        return Sample(Draws({}, _DRAWS_WITH_NOTHING_TO_INFER), {}, True, settings), []
    progress("fitting from several starts")
    # The search for modes is inside this block, so that it runs while any worker processes start.
    with log_density_on_cores(posterior) as log_density:
        search = search_modes(posterior, np.random.default_rng(seed))
        chains = _chains(posterior, log_density, search.modes, seed, budget, progress)
    columns = {each.name: getattr(chains.convergence, each.name).tolist() for each in fields(Diagnostics)}
    diagnostics = {
        name: Diagnostics(**{key: column[index] for key, column in columns.items()})
        for index, name in enumerate(posterior.priors.names)
    }
    settings = replace(
        settings,
        walkers=chains.walkers,
        steps=chains.steps,
        kept_steps=chains.kept_steps,
        peaks=len(search.modes),
        all_peaks_found=search.complete,
    )
    draws = posterior.priors.at_normal(chains.points.reshape(-1, posterior.dimension))
    return Sample(draws, diagnostics, chains.convergence.converged and search.complete, settings), search.modes


def _chains(
    posterior: Posterior,
    log_density: LogDensity,
    modes: list[Linearised],
    seed: int,
    budget: Budget,
    progress: Progress,
) -> Chains:
    """Return chains in normal coordinates. A hierarchical model is sampled in its partially centred form."""
    if not pooled_members(posterior):
        return sample(log_density, modes, seed, budget, progress, posterior.noise_groups)
    centred = Centred(posterior, modes[0])
    modes = [centred.mode_near(each) for each in modes]
    chains = sample(centred.density_from(log_density), modes, seed, budget, progress, posterior.noise_groups)
    return replace(chains, points=np.array([centred.to_normal(each)[0] for each in chains.points]))


def starting_modes(posterior: Posterior, seed: int) -> list[Linearised]:
    """Return the modes that sampling with this seed starts from."""
    return find_modes(posterior, np.random.default_rng(seed)) if posterior.dimension else []
