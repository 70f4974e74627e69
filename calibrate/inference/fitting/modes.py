"""The search for the posterior's modes, by fits from starting points spread over the priors."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri, softmax

from reinforced_soil import Array

from ...common.errors import InputError
from ...likelihood.posterior import Posterior
from .optimiser import Linearised, Objective

STARTS = 12  # the points of one Latin hypercube, which are all the starts if they find a single peak
_MAX_STARTS = 480
_PATIENCE = 4  # the search goes on for this many times the starts that its last new peak took
_NOTABLE_LOG_MASS = -6
# If the starts run out while the peaks that were found only once hold this share of the mass, the search is incomplete
# and the run is reported as not converged.
_MAX_UNFOUND = 0.01
_POINTS_ON_THE_WAY = 17
_NO_DIP = 2.0  # in the logarithm of the density: walkers cross that freely
_MAIN_PEAK = 0.7  # of the mass. Lesser peaks on simulated curves were kinks along one ridge, which a map follows.
_SPARE_STARTS = 40
_MIN_LOG_MASS = -12
_SAME_PEAK = 4  # a squared distance, in standard deviations


@dataclass(frozen=True)
class Search:
    """The result of a search for the posterior's modes."""

    modes: list[Linearised]
    """The distinct peaks that have non-negligible probability, in normal coordinates, the greatest first."""
    complete: bool
    """False if the starts ran out while they were still finding new peaks."""


@dataclass
class _Peak:
    fit: Linearised
    first_start: int
    hits: int = 1


def find_modes(posterior: Posterior, rng: np.random.Generator) -> list[Linearised]:
    """Return the posterior's modes, the most probable first."""
    return search_modes(posterior, rng).modes


def search_modes(posterior: Posterior, rng: np.random.Generator) -> Search:
    """Search for modes from more and more starting points, until new ones have long stopped appearing."""
    objective = Objective(
        posterior,
        posterior.priors.at_normal,
        penalised=np.ones(posterior.dimension, dtype=bool),
        low=np.full(posterior.dimension, -np.inf),
        high=np.full(posterior.dimension, np.inf),
    )
    peaks: list[_Peak] = []

    def known(here: Linearised) -> list[_Peak]:
        no_lower = [peak for peak in peaks if here.deviance > peak.fit.deviance - 0.01]
        return [peak for peak in no_lower if _distance(peak.fit, here) < _SAME_PEAK]

    def fit_from(start: Array) -> Linearised:
        return objective.minimise(start, tolerance=1e-4, enough=lambda here: bool(known(here)))

    def fits() -> Iterator[Linearised]:
        """Yield fits. The first runs alone, so that the others can stop as soon as they near its peak."""
        first, *others = dispersed_starts(posterior, rng)
        yield fit_from(first)
        yield from objective.search_each(fit_from, others)

    starts, needed = 0, STARTS
    while starts < min(needed, _MAX_STARTS):
        for found in fits():
            starts += 1
            if same := known(found):
                same[0].hits += 1
            elif beside := _connected_peak(posterior, peaks, found):
                beside.hits += 1
                beside.fit = min(beside.fit, found, key=lambda each: each.deviance)
            else:
                peaks = _with_fit(peaks, found, starts)
        notable = _greatest(peaks, _NOTABLE_LOG_MASS)
        needed = _PATIENCE * max(peak.first_start for peak in notable) if len(notable) > 1 else STARTS
    complete = starts >= needed or _unfound_mass(peaks) < _MAX_UNFOUND
    return Search([peak.fit for peak in _greatest(peaks, _MIN_LOG_MASS)], complete)


def _connected_peak(posterior: Posterior, peaks: list[_Peak], found: Linearised) -> _Peak | None:
    """Return the highest or the nearest peak if the density has no dip between it and the fit, or else None.

    Small kinks in a model can stop a fit short of the top.
    """
    if not peaks:
        return None
    highest = min(peaks, key=lambda peak: peak.fit.deviance)
    nearest = min(peaks, key=lambda peak: _distance(peak.fit, found))
    for peak in [highest] if nearest is highest else [highest, nearest]:
        on_the_way = posterior.log_density(np.linspace(peak.fit.point, found.point, _POINTS_ON_THE_WAY))
        if on_the_way.min() > min(on_the_way[0], on_the_way[-1]) - _NO_DIP:
            return peak
    return None


def _with_fit(peaks: list[_Peak], found: Linearised, start: int) -> list[_Peak]:
    """Return the peaks with `found` added. It replaces any nearby peak that is no higher."""
    new, others = _Peak(found, start), []
    for peak in peaks:
        if _distance(found, peak.fit) > _SAME_PEAK or peak.fit.deviance < found.deviance:
            others.append(peak)
        else:
            new = _Peak(found, min(new.first_start, peak.first_start), new.hits + peak.hits)
    return [new, *others]


def _greatest(peaks: list[_Peak], least_log_mass: float) -> list[_Peak]:
    """Return the peaks whose log mass is within `least_log_mass` of the greatest, the greatest first."""
    masses = np.array([log_mass(peak.fit) for peak in peaks])
    return [peaks[index] for index in np.argsort(-masses) if masses[index] >= masses.max() + least_log_mass]


def _unfound_mass(peaks: list[_Peak]) -> float:
    """Estimate the mass of undiscovered peaks as that of the peaks found only once.

    See Good 1953, "The population frequencies of species".
    """
    masses = softmax([log_mass(peak.fit) for peak in peaks])
    return float(masses[[peak.hits == 1 for peak in peaks]].sum())


def has_one_main_peak(modes: list[Linearised]) -> bool:
    """Return whether one mode holds most of the probability."""
    return bool(softmax([log_mass(mode) for mode in modes]).max() > _MAIN_PEAK)


def log_mass(mode: Linearised) -> float:
    """Return the logarithm of a mode's probability mass, up to a constant, by Laplace's approximation."""
    return -0.5 * (mode.deviance + float(np.linalg.slogdet(mode.information)[1]))


def dispersed_starts(posterior: Posterior, rng: np.random.Generator) -> Array:
    """Return a Latin hypercube over the priors, with impossible points replaced by possible ones."""
    from scipy.stats import qmc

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
    """Return the squared Mahalanobis distance from `mode` to `other`."""
    step = other.point - mode.point
    return float(step @ mode.information @ step)
