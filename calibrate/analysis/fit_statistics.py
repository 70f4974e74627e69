"""The point fit's chi-squared, and the pairs of parameters that trade against each other."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from ..inference.fitting.point_fit import PointFit
from ..study.types import Draws, Study

STRONG_CORRELATION = 0.8
_DRAWS = 4000


@dataclass(frozen=True)
class Correlation:
    """Two parameters that are strongly correlated in the point fit, the posterior, or both."""

    parameters: tuple[str, str]
    fit: float | None
    """From the fit's covariance. None unless both have a standard error."""
    posterior: float
    """Spearman's rank correlation of the draws."""


@dataclass(frozen=True)
class FitStatistics:
    """How closely the point fit follows the readings."""

    chi_squared: float
    readings: int
    parameters: int
    degrees_of_freedom: int | None
    """None where `chi_squared` cannot be held against a chi-squared distribution."""
    correlations: list[Correlation]
    """The strongest first."""


def fit_statistics(study: Study, fit: PointFit, draws: Draws) -> FitStatistics:
    """Return the statistics of the point fit, with the posterior's correlations beside its own."""
    posterior, count = fit.objective.posterior, len(study.parameters)
    is_a_test = (
        all(each.physical and fit.estimates[each.name].status == "ok" for each in study.parameters)
        and all(each.gaussian for each in posterior.likelihoods)
        and posterior.readings > count
    )
    return FitStatistics(
        chi_squared=fit.chi_squared,
        readings=posterior.readings,
        parameters=count,
        degrees_of_freedom=posterior.readings - count if is_a_test else None,
        correlations=_strong_correlations(study, fit, draws.subset(_DRAWS)),
    )


def _strong_correlations(study: Study, fit: PointFit, draws: Draws) -> list[Correlation]:
    from scipy.stats import rankdata

    # A run that did not converge may have a parameter that never moved, which has no correlation.
    names = [each.name for each in study.parameters if np.ptp(draws.values[each.name]) > 0]
    if len(names) < 2:
        return []
    of_draws = np.corrcoef([rankdata(draws.values[name]) for name in names])
    places = [fit.objective.posterior.priors.names.index(name) for name in names]
    covariance, found = fit.physical_covariance[np.ix_(places, places)], []
    for one, other in combinations(range(len(names)), 2):
        pair, of_fit = (names[one], names[other]), None
        if all(fit.estimates[name].status == "ok" for name in pair):
            of_fit = float(covariance[one, other] / np.sqrt(covariance[one, one] * covariance[other, other]))
        found.append(Correlation(pair, of_fit, float(of_draws[one, other])))
    return sorted((each for each in found if _strength(each) >= STRONG_CORRELATION), key=_strength, reverse=True)


def _strength(correlation: Correlation) -> float:
    return max(abs(correlation.fit or 0), abs(correlation.posterior))
