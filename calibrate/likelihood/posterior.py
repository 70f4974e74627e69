"""The joint posterior of a study."""

from collections import Counter
from collections.abc import Iterable

import numpy as np

from reinforced_soil import Array

from ..common.blocks import shared_blocks
from ..parallel import Work, parallel_map
from ..study.types import Draws, Parameter, Study, Test
from .likelihood import Likelihood, Terms
from .priors import Priors
from .shared_error import SharedError, shared_errors


class Posterior:
    """All fitted tests in one likelihood, over the parameters that they share."""

    def __init__(self, parameters: Iterable[Parameter], tests: Iterable[Test]) -> None:
        self.likelihoods = [Likelihood(test) for test in tests]
        self.shared_errors = shared_errors(self.likelihoods)
        owners: list[Likelihood | SharedError] = [*self.likelihoods, *self.shared_errors]
        self.effects = [effect for each in owners for effect in each.effects]
        self.priors = Priors(list(dict.fromkeys([*parameters, *self.effects])))
        self.dimension = len(self.priors.names)
        self.thread_safe = all(each.test.thread_safe for each in self.likelihoods)
        self.readings = sum(len(each.rows) for each in self.likelihoods)

    @classmethod
    def of(cls, study: Study) -> "Posterior":
        """Return the posterior of the study's parameters, given its fitted tests."""
        return cls(study.parameters, study.fitted)

    @property
    def noise_groups(self) -> list[Array]:
        """For each curve's noise whose correlation is inferred, the indices of the parameters that only it has."""
        noises = [each.noise for likelihood in self.likelihoods for each in likelihood.test.observed]
        uses = Counter(each for noise in noises for each in noise.parameters)
        groups = [
            [self.priors.names.index(each.name) for each in noise.parameters if uses[each] == 1]
            for noise in noises
            if isinstance(noise.correlation, Parameter)
        ]
        return [np.array(each) for each in groups if each]

    def terms(self, draws: Draws) -> Terms:
        """Return the terms of the tests in order, then of their model errors. Memory grows as draws times readings."""
        by_test = {each.test.name: each.terms(each.means(draws), draws) for each in self.likelihoods if not each.shapes}
        of_weights = []
        for shared in self.shared_errors:
            *own, prior = shared.terms(draws)
            by_test |= {each.test.name: terms for each, terms in zip(shared.likelihoods, own, strict=True)}
            of_weights.append(prior)
        return Terms.joined([*(by_test[each.test.name] for each in self.likelihoods), *of_weights], draws.count)

    def log_likelihood(self, draws: Draws) -> Array:
        """Return the log-likelihood of each draw, or minus infinity where a model has no answer."""
        some_draws = shared_blocks(draws.count, self.readings)
        if len(some_draws) == 1:
            return self.terms(draws).log_likelihood
        parts = parallel_map(
            lambda some: self.terms(draws.take(some)).log_likelihood, some_draws, Work.ARRAYS, self.thread_safe
        )
        return np.concatenate(parts)

    def log_density(self, normal: Array) -> Array:
        """Return the log posterior, up to a constant, at points of (draws, parameters) in normal coordinates."""
        return self.log_likelihood(self.priors.at_normal(normal)) - 0.5 * np.sum(normal**2, axis=1)

    @property
    def independent_parts(self) -> list[Likelihood | SharedError]:
        """The parts whose log-likelihoods add up to the whole. The slowest, with the most readings, come first."""

        def readings(part: Likelihood | SharedError) -> int:
            return len(part.rows) if isinstance(part, Likelihood) else sum(map(readings, part.likelihoods))

        unshared = [each for each in self.likelihoods if not each.shapes]
        return sorted([*self.shared_errors, *unshared], key=readings, reverse=True)

    def with_weights(self, draws: Draws, rng: np.random.Generator | None) -> Draws:
        """Return posterior draws with model error weights added: sampled, or the most probable if `rng` is None."""
        values = dict(draws.values)
        for shared in self.shared_errors:
            values |= shared.weights(draws, rng)
        return Draws(values, draws.count)
