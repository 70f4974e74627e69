"""The ways in which a model, with its errors, can fail to describe the readings that it was fitted to.

Each symptom's false-alarm rate is controlled for the whole study, however many tests there are.
"""

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np
from scipy.special import chdtrc

from reinforced_soil import Array

from ..study.types import Draws, Observed, Parameter, Test
from .error_sizes import AgainstPrior, miss_size, neighbour_correlation, noise_size, surprising
from .predictive import PosteriorPredictive

_LEVEL = 0.01
_LEVEL_OF_ERROR_SIZE = 0.05
"""Higher than `_LEVEL`, since inferred errors absorb most of a misfit and leave little in the residuals."""
_POOR_FIT, _WIDE_MISS, _NO_FIT = 0.2, 0.35, 0.5
_STRONG_CORRELATION = 0.5
_READINGS_TO_BE_TOO_GOOD = 8


class Symptom(Enum):
    """A kind of disagreement between a model and its readings."""

    TOO_LARGE = auto()
    TREND = auto()
    WAVES = auto()
    STRAINED_ERROR = auto()
    """The model error takes a shape that its prior hardly allows."""
    GROWN_ERRORS = auto()
    """The errors have grown further than their priors expect, to cover the residuals."""
    UNEXPLAINED = auto()
    """The model misses by half, and only the study's own prior for an error covers that."""
    WIDE_MISS = auto()
    """The model misses widely, which the default errors allow. That is no misfit, but the user should know."""
    TOO_SMALL = auto()


@dataclass(frozen=True)
class Misfit:
    """The symptom that one output of a test shows."""

    observed: Observed
    symptom: Symptom
    relative_miss: float
    """The size of the residuals over that of the readings."""
    worst_reading: int

    @property
    def faults_the_model(self) -> bool:
        """Whether the symptom points to the model, and not to an overstated noise."""
        return self.symptom is not Symptom.TOO_SMALL


@dataclass(frozen=True)
class Evidence:
    """The goodness-of-fit statistics of one output of one test. A check that does not apply is None."""

    test: Test
    observed: Observed
    relative_miss: float
    worst_reading: int
    beyond_the_noise: bool
    size_p: float
    shape_p: float | None
    weights_p: float | None
    correlation: AgainstPrior | None
    miss_size: AgainstPrior | None
    noise_size: AgainstPrior | None

    @property
    def fits_poorly(self) -> bool:
        """Whether the residuals are large and beyond the noise. The errors may allow that, so it is not a warning."""
        return self.relative_miss > _POOR_FIT and self.beyond_the_noise


def gather_evidence(predictive: PosteriorPredictive, prior: Draws, rng: np.random.Generator) -> list[Evidence]:
    """Return the goodness-of-fit statistics of each output of a test.

    `prior` holds draws of the errors from their priors, and is the same for every test of a study.
    """
    test, found = predictive.likelihood.test, []
    for observed, block in predictive.likelihood.blocks:
        bands = predictive.bands[observed.output.name]
        misses = bands.misses(observed)
        found.append(
            Evidence(
                test=test,
                observed=observed,
                relative_miss=_relative_miss(misses, observed),
                worst_reading=int(np.abs(misses).argmax()),
                beyond_the_noise=not observed.noise.size.stated or _beyond_the_noise(predictive, observed, block),
                size_p=predictive.size_p(block),
                shape_p=predictive.shape_p(block),
                weights_p=predictive.weights_p(observed),
                # A model error concedes that the shape is not exact, and smooth curves then always show waves.
                correlation=None if test.model_error else neighbour_correlation(observed, predictive.draws, prior),
                miss_size=miss_size(test, observed, predictive.means[:, block], prior, rng),
                noise_size=noise_size(observed, bands.model[1], predictive.draws, prior),
            )
        )
    return found


def _relative_miss(misses: Array, observed: Observed) -> float:
    """Return the size of the residuals over that of the readings. Readings that are all zero give no ratio, and 0."""
    size = np.linalg.norm(observed.middle)
    return float(np.linalg.norm(misses) / size) if size else 0.0


def misfits(evidence: list[Evidence]) -> dict[str, list[Misfit]]:
    """Return each test's misfits, at most one for each output, from the evidence of the whole study."""
    waves = surprising([each.correlation for each in evidence], _LEVEL)
    # An output is given the first of these that it shows.
    shown = {
        Symptom.TOO_LARGE: _significant([each.size_p for each in evidence]),
        Symptom.TREND: _significant([each.shape_p for each in evidence]),
        Symptom.WAVES: [rare and _strongly_correlated(each) for rare, each in zip(waves, evidence, strict=True)],
        Symptom.GROWN_ERRORS: _grown(evidence),
        Symptom.STRAINED_ERROR: _significant([each.weights_p for each in evidence]),
        Symptom.UNEXPLAINED: [_misses_by_half(each) and _has_own_error_prior(each) for each in evidence],
        Symptom.WIDE_MISS: [_misses_widely(each) for each in evidence],
        Symptom.TOO_SMALL: _significant([1 - each.size_p if _can_be_too_good(each) else None for each in evidence]),
    }
    found: dict[str, list[Misfit]] = {each.test.name: [] for each in evidence}
    for index, each in enumerate(evidence):
        symptom = next((symptom for symptom, flags in shown.items() if flags[index]), None)
        if symptom is not None:
            found[each.test.name].append(Misfit(each.observed, symptom, each.relative_miss, each.worst_reading))
    return found


def _significant(p_values: list[float | None]) -> list[bool]:
    """Return which p-values are significant after the Bonferroni correction."""
    count = sum(each is not None for each in p_values)
    return [each is not None and each * count < _LEVEL for each in p_values]


def _grown(evidence: list[Evidence]) -> list[bool]:
    sizes = [size for each in evidence for size in (each.miss_size, each.noise_size)]
    flags = surprising(sizes, _LEVEL_OF_ERROR_SIZE)
    return [miss or noise for miss, noise in zip(flags[::2], flags[1::2], strict=True)]


def _beyond_the_noise(predictive: PosteriorPredictive, observed: Observed, block: slice) -> bool:
    noise = np.median(predictive.likelihood.noise_sd(predictive.means, predictive.draws)[:, block], axis=0)
    misses = predictive.bands[observed.output.name].misses(observed)
    return bool(chdtrc(len(misses), np.sum((misses / noise) ** 2)) < _LEVEL)


def _strongly_correlated(evidence: Evidence) -> bool:
    return evidence.correlation is not None and evidence.correlation.found > -np.log1p(-_STRONG_CORRELATION)


def _misses_by_half(evidence: Evidence) -> bool:
    return evidence.relative_miss > _NO_FIT and evidence.beyond_the_noise


def _misses_widely(evidence: Evidence) -> bool:
    """Return whether the relative residual is large and beyond the noise.

    An output whose error has a separate size, such as a change of volume, is expected to miss by more.
    """
    limit = _NO_FIT if evidence.observed.output.error.separate_size else _WIDE_MISS
    return evidence.relative_miss > limit and evidence.beyond_the_noise


def _has_own_error_prior(evidence: Evidence) -> bool:
    """Return whether the study gives its own prior for an error.

    Such a prior can be wide enough to excuse any model, so passing the checks against it shows little.
    """
    noise, error = evidence.observed.noise.size, evidence.test.model_error
    sizes = [noise.sd, noise.cov, *(error.parameters if error else ())]
    return any(isinstance(each, Parameter) and not each.assumed for each in sizes)


def _can_be_too_good(evidence: Evidence) -> bool:
    observed = evidence.observed
    return observed.noise.size.stated and len(observed.rows) >= _READINGS_TO_BE_TOO_GOOD and bool(observed.exact.all())
