"""The posterior's peaks, from fits that start all over the priors."""

import numpy as np
from scipy.special import ndtri
from scipy.stats import qmc

from reinforced_soil import Array

from ..errors import InputError
from ..likelihood.posterior import Posterior
from .optimiser import Linearised, Objective

STARTS = 12
_SPARE_STARTS = 40
_LEAST_LOG_MASS = -12
_SAME_PEAK = 4  # a squared distance, in standard deviations


def find_modes(posterior: Posterior, rng: np.random.Generator) -> list[Linearised]:
    """The distinct peaks that hold any probability to speak of, in normal coordinates, the greatest first."""
    objective = Objective(
        posterior,
        posterior.priors.at_normal,
        penalised=np.ones(posterior.dimension, dtype=bool),
        low=np.full(posterior.dimension, -np.inf),
        high=np.full(posterior.dimension, np.inf),
    )
    modes: list[Linearised] = []

    def known(here: Linearised) -> bool:
        return any(_distance(mode, here) < _SAME_PEAK and here.deviance > mode.deviance - 0.01 for mode in modes)

    for start in dispersed_starts(posterior, rng):
        found = objective.minimise(start, tolerance=1e-4, enough=known)
        if not known(found):
            others = [mode for mode in modes if _distance(found, mode) > _SAME_PEAK or mode.deviance < found.deviance]
            modes = [found, *others]
    modes.sort(key=log_mass, reverse=True)
    return [mode for mode in modes if log_mass(mode) > log_mass(modes[0]) + _LEAST_LOG_MASS]


def log_mass(mode: Linearised) -> float:
    """By Laplace's approximation."""
    return -0.5 * (mode.deviance + float(np.linalg.slogdet(mode.information)[1]))


def dispersed_starts(posterior: Posterior, rng: np.random.Generator) -> Array:
    """A Latin hypercube over the priors, with impossible points replaced by possible ones."""
    starts = ndtri(qmc.LatinHypercube(posterior.dimension, seed=rng).random(STARTS))
    starts = starts[np.isfinite(posterior.log_density(starts))]
    for attempt in range(_SPARE_STARTS):
        if len(starts) >= STARTS:
            break
        spare = rng.standard_normal((256, posterior.dimension)) * (1 + attempt / _SPARE_STARTS)
        starts = np.vstack([starts, spare[np.isfinite(posterior.log_density(spare))]])
    if not len(starts):
        raise InputError("no values that the priors allow were found to make all the tests possible; widen the priors")
    return starts[:STARTS]


def _distance(mode: Linearised, other: Linearised) -> float:
    """Squared, in the mode's standard deviations."""
    step = other.point - mode.point
    return float(step @ mode.information @ step)
