"""A study without some of its tests, to show what they add.

Reweighting the posterior's draws cannot give that, as they do not reach what those tests ruled out. So it comes from a
short run on the other tests, or from the priors.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..inference.sampling.chains import Budget
from ..inference.sampling.result import sample_posterior
from ..likelihood.posterior import Posterior
from ..study.model_error import Evidence, shaped_prediction, with_error_functions
from ..study.types import Draws, Prediction, Study
from .answers import Answer
from .forecast import MAX_DRAWS, Forecast
from .marginal import Marginal, describe
from .streams import stream

_SHORT_RUN = Budget(ess=400, max_steps=2000)
_DISTINCT_DRAWS = 4000
TestNames = tuple[str, ...]


@dataclass(frozen=True)
class Refit:
    """The posterior of a study without some of its tests.

    Its draws omit the parameters that no remaining test informs, which a forecast then takes from the priors.
    """

    study: Study
    draws: Draws
    converged: bool

    def forecast(self, prediction: Prediction, rng: np.random.Generator) -> Forecast:
        """Return the prediction's draws, given only the remaining tests."""
        return Forecast.of(shaped_prediction(prediction, Evidence(self.study)), self.draws, rng)


def without_tests(names: Collection[str], study: Study) -> Study:
    """Return the study without the named tests, and without the parameters that only they inform."""
    tests = tuple(test for test in study.fitted if test.name not in names)
    informed = {each for test in tests for each in test.parameters}
    parameters = tuple(each for each in study.parameters if each in informed)
    return with_error_functions(replace(study, tests=tests, parameters=parameters))


def short_run(study: Study, seed: int) -> tuple[Draws, bool]:
    """Return a `Refit`'s draws, and whether they converged."""
    posterior = Posterior.of(study)
    sample, _ = sample_posterior(posterior, seed, _SHORT_RUN)
    draws = posterior.with_weights(sample.draws.subset(_DISTINCT_DRAWS), stream(seed, "model error before gauges"))
    # A draw serves more than once, each time with other field inputs and other errors.
    return draws.take(np.linspace(0, draws.count - 1, MAX_DRAWS).astype(int)), sample.converged


@dataclass(frozen=True)
class WithoutDerived:
    """What the measured readings alone say, where a study also fits derived ones."""

    tests: list[str]
    """The names of the tests that are left out."""
    answers: dict[str, Marginal]
    """The distribution of each prediction at its headline row."""
    converged: bool


def derived_tests(study: Study) -> TestNames:
    """Return the names of the fitted tests whose readings are derived from a published statement."""
    return tuple(test.name for test in study.fitted if test.derived)


def without_derived(
    answers: Sequence[Answer], study: Study, refits: Mapping[TestNames, Refit], seed: int
) -> WithoutDerived | None:
    """Return the predictions without the derived tests. `refits` are keyed by the tests that they leave out.

    It is None if no fitted test is derived, or there are no predictions.
    """
    names = derived_tests(study)
    if not (names and answers):
        return None
    refit, found = refits[names], {}
    for answer in answers:
        row = answer.prediction.take(np.array([answer.headline_row]))
        forecast = refit.forecast(row, stream(seed, f"{row.name}: without derived readings"))
        found[row.name] = describe(forecast.values[:, 0])
    return WithoutDerived(list(names), found, refit.converged)
