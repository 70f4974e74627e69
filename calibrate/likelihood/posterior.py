"""The joint posterior of a study."""

from collections.abc import Iterable

import numpy as np

from reinforced_soil import Array

from ..study.blocks import blocks
from ..study.types import Draws, Parameter, Study, Test
from .likelihood import Likelihood, Terms
from .priors import Priors


class Posterior:
    """All fitted tests in one likelihood, over the parameters that they share."""

    def __init__(self, parameters: Iterable[Parameter], tests: Iterable[Test]) -> None:
        self.likelihoods = [Likelihood(test) for test in tests]
        effects = [effect for each in self.likelihoods for effect in each.effects]
        self.priors = Priors(list(dict.fromkeys([*parameters, *effects])))
        self.dimension = len(self.priors.names)
        self._readings = sum(len(each.rows) for each in self.likelihoods)

    @classmethod
    def of(cls, study: Study) -> "Posterior":
        return cls(study.parameters, study.fitted)

    def terms_by_test(self, draws: Draws) -> list[Terms]:
        return [each.terms(each.means(draws), draws) for each in self.likelihoods]

    def terms(self, draws: Draws) -> Terms:
        """Of all tests side by side. They grow with the draws times the readings, which `log_likelihood` does not."""
        parts = self.terms_by_test(draws)
        none = np.empty((draws.count, 0))  # for a study with no fitted test
        residuals = np.hstack([none, *(each.residuals for each in parts)])
        log_scales = np.hstack([none, *(each.log_scales for each in parts)])
        return Terms(residuals, log_scales)

    def log_likelihood(self, draws: Draws) -> Array:
        """Minus infinity where a model has no answer."""
        some_draws = blocks(draws.count, self._readings)
        if len(some_draws) == 1:
            return self.terms(draws).log_likelihood
        return np.concatenate([self.terms(draws.take(some)).log_likelihood for some in some_draws])

    def log_density(self, normal: Array) -> Array:
        """For points of (draws, parameters) in normal coordinates, up to a constant."""
        return self.log_likelihood(self.priors.at_normal(normal)) - 0.5 * np.sum(normal**2, axis=1)
