"""The joint posterior of a study."""

from collections.abc import Iterable

import numpy as np

from reinforced_soil import Array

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

    @classmethod
    def of(cls, study: Study) -> "Posterior":
        return cls(study.parameters, study.fitted)

    def terms_by_test(self, draws: Draws) -> list[Terms]:
        return [each.terms(each.means(draws), draws) for each in self.likelihoods]

    def terms(self, draws: Draws) -> Terms:
        parts, none = self.terms_by_test(draws), np.empty((draws.count, 0))
        return Terms(
            np.hstack([none, *(p.residuals for p in parts)]), np.hstack([none, *(p.log_scales for p in parts)])
        )

    def log_likelihood(self, draws: Draws) -> Array:
        """Minus infinity where a model has no answer."""
        return self.terms(draws).log_likelihood

    def log_density(self, normal: Array) -> Array:
        """For points of (draws, parameters) in normal coordinates, up to a constant."""
        return self.log_likelihood(self.priors.at_normal(normal)) - 0.5 * np.sum(normal**2, axis=1)
