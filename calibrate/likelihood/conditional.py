"""The density of some readings, given others with which they may share a model error."""

import numpy as np

from reinforced_soil import Array

from ..study.types import Draws, Test
from .likelihood import Likelihood
from .model_error import with_prior_weights
from .posterior import Posterior
from .shared_error import shared_errors


def conditional_log_likelihood(
    test: Test, known: list[Test], posterior: Posterior, draws: Draws, rng: np.random.Generator
) -> Array:
    """Return the log-likelihood of `test`, given the `known` readings, which may include part of it.

    `draws` come from the `posterior`. The model error is integrated out where possible, and otherwise drawn from it.
    """
    others = [each for each in known if each.name != test.name]
    groups = shared_errors([Likelihood(each) for each in (*others, test)])
    linked = next((group.likelihoods for group in groups if group.likelihoods[-1].test is test), [Likelihood(test)])
    whole = [each.test for each in linked]
    if linked[-1].shapes and not all(each.gaussian for each in linked):
        draws, whole = posterior.with_weights(draws, rng), [test]
        # Where the posterior lacks the test's last specimen, that specimen's effect has the name of a weight's.
        of_weights = {each for shared in posterior.shared_errors for each in shared.effects}
        fresh = {each.name: rng.standard_normal(draws.count) for each in linked[-1].effects if each in of_weights}
        draws = Draws({**draws.values, **fresh}, draws.count)
    if not linked[-1].gaussian:
        draws = with_prior_weights(draws, linked[-1].shapes, rng)
    names = {each.name for each in whole}
    with_it = Posterior([], whole).log_likelihood(draws)
    without = Posterior([], [each for each in known if each.name in names]).log_likelihood(draws)
    return np.subtract(with_it, without, out=with_it, where=np.isfinite(without))
