"""The ways in which a model, with its errors, can fail to describe the readings that it was fitted to."""

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np
from scipy.special import chdtrc

from ..study.types import Observed, Parameter
from .predictive import PosteriorPredictive

_UNLIKELY = 0.01
_POOR_FIT = 0.2
_STRONG_CORRELATION = 0.5
_TOO_GOOD, _READINGS_TO_BE_TOO_GOOD = 0.999, 8


class Symptom(Enum):
    """Of the residuals."""

    TOO_LARGE = auto()
    TREND = auto()
    WAVES = auto()
    LARGE_BUT_ALLOWED = auto()
    """The inferred errors have grown to cover them."""
    TOO_SMALL = auto()


@dataclass(frozen=True)
class Misfit:
    observed: Observed
    symptom: Symptom
    relative_miss: float
    """The size of the residuals over that of the readings."""
    worst_reading: int


def misfits(predictive: PosteriorPredictive) -> list[Misfit]:
    """At most one for each output."""
    found = []
    for observed, block in predictive.likelihood.blocks:
        misses = predictive.bands[observed.output.name].misses(observed)
        relative_miss = float(np.linalg.norm(misses) / (np.linalg.norm(observed.middle) + 1e-300))
        symptom = _symptom(predictive, observed, block, relative_miss)
        if symptom is not None:
            found.append(Misfit(observed, symptom, relative_miss, int(np.abs(misses).argmax())))
    return found


def _symptom(predictive: PosteriorPredictive, observed: Observed, block: slice, relative_miss: float) -> Symptom | None:
    size_p, shape_p = predictive.size_p(block), predictive.shape_p(block)
    stated = observed.noise.size.stated
    if size_p < _UNLIKELY:
        return Symptom.TOO_LARGE
    if shape_p is not None and shape_p < _UNLIKELY:
        return Symptom.TREND
    if predictive.likelihood.test.model_error is None and _runs_in_waves(predictive, observed):
        return Symptom.WAVES
    if relative_miss > _POOR_FIT and (not stated or _beyond_the_noise(predictive, observed, block)):
        return Symptom.LARGE_BUT_ALLOWED
    if stated and len(observed.rows) >= _READINGS_TO_BE_TOO_GOOD and observed.exact.all() and size_p > _TOO_GOOD:
        return Symptom.TOO_SMALL
    return None


def _beyond_the_noise(predictive: PosteriorPredictive, observed: Observed, block: slice) -> bool:
    noise = np.median(predictive.likelihood.noise_sd(predictive.means, predictive.draws)[:, block], axis=0)
    misses = predictive.bands[observed.output.name].misses(observed)
    return bool(chdtrc(len(misses), np.sum((misses / noise) ** 2)) < _UNLIKELY)


def _runs_in_waves(predictive: PosteriorPredictive, observed: Observed) -> bool:
    """Whether a correlation that nobody stated is surely strong between neighbours."""
    noise, draws = observed.noise, predictive.draws
    gaps = np.diff(observed.position)[np.diff(observed.series) == 0]
    if not (isinstance(noise.correlation, Parameter) and noise.correlation.assumed and gaps.size):
        return False
    between_neighbours = draws.of(noise.correlated_share) * np.exp(-np.median(gaps) / draws.of(noise.correlation))
    return bool(np.quantile(between_neighbours, 0.05) > _STRONG_CORRELATION)
